"""Telling from one revolution that a pass has no end, as under a geostationary satellite.

Method. At each moment, the longitudes that see the satellite are an interval. Those that lie in all
the intervals of a revolution see it throughout. Each later revolution shifts them by the track's
drift, so the best of them keeps it in view for their width over that drift.
"""

import math

import numpy as np

from satvis.base.arrays import Bools, Floats

# Over the weeks of a search, the Sun and the Moon move the edges of the view by less than this.
_MARGIN_RAD = math.radians(1)


def outlasts(path_km: Floats, need_km: Floats, revolutions: float) -> Bools:
    """Whether some longitude sees the satellite for so long, for each row of `need_km`.

    `path_km` is one whole revolution, Earth-fixed. The longitude λ sees the satellite while
    x cos λ + y sin λ exceeds the need.
    """
    x_km, y_km, _ = path_km
    centre_rad = np.unwrap(np.arctan2(y_km, x_km))
    half_width_rad = np.arccos(np.clip(need_km / np.maximum(np.hypot(x_km, y_km), 1e-9), -1, 1))
    common_rad = (centre_rad + half_width_rad).min(axis=1) - (centre_rad - half_width_rad).max(
        axis=1
    )
    drift_rad = abs(centre_rad[-1] - centre_rad[0])
    return np.asarray(common_rad > _MARGIN_RAD + drift_rad * revolutions)
