"""Where to point an antenna."""

from typing import NamedTuple

from satvis.base.arrays import Floats, Ints


class Samples(NamedTuple):
    """Pass by pass. `satellite` and `station` index the scenario's lists."""

    satellite: Ints
    station: Ints
    time_s: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    range_rate_km_s: Floats
    # NaN with no frequency.
    doppler_hz: Floats
