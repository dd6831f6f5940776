"""A radio's link budget, which is a way to make a table of rates by range.

Method. In decibels, C/N0 = EIRP + G/T − losses − 20 log10(4π d f / c) − 10 log10(k). A rate R needs
a C/N0 of its required Eb/N0 + 10 log10(R). The link closes with the required margin besides.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.values.station import RateTable

LIGHT_KM_S = 299_792.458
BOLTZMANN_DB = 10 * math.log10(1.380649e-23)
DEFAULT_MARGIN_DB = 3.0
# ETSI EN 302 307-1, Table 13: for each modulation and code rate of normal frames with no pilots,
# the ideal Es/N0 in dB and the bits in a symbol.
_DVB_S2 = {
    "QPSK": {
        **{"1/4": (-2.35, 0.490243), "1/3": (-1.24, 0.656448), "2/5": (-0.30, 0.789412)},
        **{"1/2": (1.00, 0.988858), "3/5": (2.23, 1.188304), "2/3": (3.10, 1.322253)},
        **{"3/4": (4.03, 1.487473), "4/5": (4.68, 1.587196), "5/6": (5.18, 1.654663)},
        **{"8/9": (6.20, 1.766451), "9/10": (6.42, 1.788612)},
    },
    "8PSK": {
        **{"3/5": (5.50, 1.779991), "2/3": (6.62, 1.980636), "3/4": (7.91, 2.228124)},
        **{"5/6": (9.35, 2.478562), "8/9": (10.69, 2.646012), "9/10": (10.98, 2.679207)},
    },
    "16APSK": {
        **{"2/3": (8.97, 2.637201), "3/4": (10.21, 2.966728), "4/5": (11.03, 3.165623)},
        **{"5/6": (11.61, 3.300184), "8/9": (12.89, 3.523143), "9/10": (13.13, 3.567342)},
    },
    "32APSK": {
        **{"3/4": (12.73, 3.703295), "4/5": (13.64, 3.951571), "5/6": (14.28, 4.119540)},
        **{"8/9": (15.69, 4.397854), "9/10": (16.05, 4.453027)},
    },
}


class Mode(NamedTuple):
    rate_mbit_s: float
    required_ebn0_db: float

    @property
    def rate_dbhz(self) -> float:
        return 10 * math.log10(1e6 * self.rate_mbit_s)

    @property
    def required_cn0_dbhz(self) -> float:
        return self.required_ebn0_db + self.rate_dbhz


def dvb_s2_modes(symbol_rate_mbaud: float) -> tuple[Mode, ...]:
    """List the modes by their rate, but for those that a faster one needs less power than."""
    every = sorted(pair for by_code in _DVB_S2.values() for pair in by_code.values())
    modes: list[Mode] = []
    for esn0_db, bits in every:
        if not modes or bits * symbol_rate_mbaud > modes[-1].rate_mbit_s:
            modes.append(Mode(bits * symbol_rate_mbaud, esn0_db - 10 * math.log10(bits)))
    return tuple(modes)


@dataclass(frozen=True)
class Radio:
    """A satellite's transmitter and one station's receiver."""

    frequency_mhz: float
    eirp_dbw: float
    gt_db_k: float
    losses_db: float
    required_margin_db: float
    # From the lowest rate up.
    modes: tuple[Mode, ...]

    def path_loss_db(self, range_km: Floats | float) -> Floats:
        waves = np.multiply(range_km, 1e6 * self.frequency_mhz / LIGHT_KM_S)
        return np.asarray(20 * np.log10(4 * math.pi * waves))

    def cn0_dbhz(self, range_km: Floats | float) -> Floats:
        gains_db = self.eirp_dbw + self.gt_db_k - self.losses_db - BOLTZMANN_DB
        return gains_db - self.path_loss_db(range_km)

    def margin_db(self, range_km: Floats | float) -> Floats:
        """Give Eb/N0 less the required Eb/N0, at the lowest rate."""
        return self.cn0_dbhz(range_km) - self.modes[0].required_cn0_dbhz

    def reach_km(self, mode: Mode) -> float:
        """Give the range out to which a mode closes."""
        spare_db = float(self.cn0_dbhz(1.0)) - mode.required_cn0_dbhz - self.required_margin_db
        return math.pow(10, spare_db / 20)

    def highest_rate_mbit_s(self, range_km: Floats | float) -> Floats:
        """Of several rates, give the highest that closes. One rate could be set to any value."""
        if len(self.modes) == 1:
            (mode,) = self.modes
            return np.asarray(mode.rate_mbit_s * np.divide(self.reach_km(mode), range_km) ** 2)
        closing = np.greater_equal.outer(list(map(self.reach_km, self.modes)), range_km).sum(axis=0)
        return np.asarray(np.take([0.0, *(mode.rate_mbit_s for mode in self.modes)], closing))

    def rate_table(self) -> RateTable:
        rates_mbit_s = tuple(mode.rate_mbit_s for mode in self.modes)
        return RateTable("range_km", tuple(map(self.reach_km, self.modes)), rates_mbit_s)
