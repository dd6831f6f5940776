"""What satvis accepts. docs/limits.md lists the same figures for users."""

from typing import NamedTuple

from satvis.base.errors import InputError, quoted


class Range(NamedTuple):
    """A closed range of allowed values."""

    low: float
    high: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.low:,.12g} to {self.high:,.12g} {self.unit}".rstrip()

    def check(self, value: float) -> float:
        """`value` if it lies in the range; NaN never does."""
        if not self.low <= value <= self.high:
            raise InputError(f"{quoted(value)} is out of range; allowed: {self}")
        return value


FORMULA_ALTITUDE_KM = Range(0.001, 1_000_000, "km")
ALTITUDE_KM = Range(100, 200_000, "km")
APSIS_ALTITUDE_KM = Range(100, 400_000, "km")
SEMI_MAJOR_AXIS_KM = Range(6478, 206_378, "km")
ECCENTRICITY = Range(0, 0.97)
NODE_SPREAD_DEG = Range(0, 360, "degrees")
# Below zero serves mountain and airborne stations, whose horizon dips.
MIN_ELEVATION_DEG = Range(-10, 90, "degrees")
MASK_ELEVATION_DEG = Range(-90, 90, "degrees")
INCLINATION_DEG = Range(0, 180, "degrees")
ANGLE_DEG = Range(-360, 360, "degrees")
LATITUDE_DEG = Range(-90, 90, "degrees")
LONGITUDE_DEG = Range(-180, 360, "degrees")
HEIGHT_M = Range(-500, 50_000, "m")
DAYS = Range(0.00001, 11_000, "days")
MISSION_DAYS = Range(1, DAYS.high, "days")
ALTITUDE_UNCERTAINTY_KM = Range(0, 10_000, "km")
INCLINATION_UNCERTAINTY_DEG = Range(0, 90, "degrees")
COEFFICIENT_UNCERTAINTY_PCT = Range(0, 99, "%")
YEARS = (1957, 2100)
TOLERANCE_PCT = Range(0, 1000, "%")
DATA_RATE_MBIT_S = Range(0.000001, 10_000_000, "Mbit/s")
MASS_KG = Range(0.001, 10_000_000, "kg")
AREA_M2 = Range(0.0001, 100_000, "m²")
DRAG_COEFFICIENT = Range(0.1, 10)
# From a drag sail to a lump of lead.
BALLISTIC_COEFFICIENT_KG_M2 = Range(0.01, 10_000, "kg/m²")
BSTAR_PER_RADIUS = Range(-10, 10)
SOLAR_FLUX_SFU = Range(60, 300, "sfu")
# A record or a forecast can dip a little lower than any steady level.
MEAN_FLUX_SFU = Range(50, 300, "sfu")
AP = Range(0, 400)
# A longer ellipse is moved more by the Sun and the Moon, which the decay leaves out.
DECAYING_ECCENTRICITY = 0.2
MIN_DURATION_S = Range(0, 1e9, "s")
# In one file. Each takes a few milliseconds to convert to mean elements.
STATES = 1000
ANTENNAS = Range(1, 100_000)
SETUP_S = Range(0, 86_400, "s")
ACQUISITION_S = Range(0, 3600, "s")
MISSED_PASSES = Range(0, 3)
OUTAGE_S = Range(0, 365.25 * 86_400, "s")
# A smaller one is more likely a share, such as 0.95, than a percentage.
AVAILABILITY_PCT = Range(2, 100, "%")
CONFIDENCE_PCT = Range(50, 99.99, "%")
EIRP_DBW = Range(-100, 150, "dBW")
GT_DB_K = Range(-100, 100, "dB/K")
LOSSES_DB = Range(0, 200, "dB")
RATIO_DB = Range(-50, 100, "dB")
SYMBOL_RATE_MBAUD = Range(0.000001, 1_000_000, "Mbaud")
GRID_DEG = Range(0.5, 180, "degrees")
FOLD = Range(1, 1000)
STEP_S = Range(0.01, 86_400, "s")
FREQUENCY_MHZ = Range(0.001, 1e9, "MHz")
WORKERS = Range(1, 256)

SCENARIO_BYTES = 1 << 20
TABLE_BYTES = 16 << 20
ELEMENTS_BYTES = 128 << 20
RESULT_BYTES = 256 << 20
EPHEMERIS_BYTES = 512 << 20
EPHEMERIS_STATES = 4_000_000
EPHEMERIS_TABLE_LINES = 1_000_000
EPHEMERIS_ARCS = 20_000
# Far above the speed of any orbit in km/s, and far below it in m/s.
FASTEST_KM_S = 200.0
# From the Earth's centre.
RADIUS_KM = Range(6300, 2_000_000, "km")
# A cell of an ephemeris table, before its unit is known.
ANY_NUMBER = Range(-1e18, 1e18)
BOUND = 1e12
NESTING = 32
NAME_CHARACTERS = 200
# How much of a table's comment is searched for units, clocks and frames, to keep the search quick.
COMMENT_CHARACTERS = 500
# What a spreadsheet cell holds.
EXPRESSION_CHARACTERS = 8192
FORMULAS = 20

LIST_VALUES = 1000
SATELLITES = 200_000
# Each takes up to a second to work out; a constellation is one.
DECAYING_ORBITS = 500
DECAYING_SETS = 2_000_000
STATIONS = 5000
MASK_POINTS = 10_000
RATE_ROWS = 200

LINKS = 10_000_000
STREAMED_LINK_DAYS = 200_000_000
# `validate` and `find_passes` keep every pass in memory.
STORED_LINK_DAYS = 5_000_000
STORED_SAMPLES = 20_000_000
RANKED_STATIONS = 256
# Satellites x thresholds x days, of which `passes --summary` keeps the contact time.
NETWORK_DAYS = 20_000_000
# In the lists of `validate` and `link`.
LISTED_ORBITS = 200
CASES = 200_000
SWEEP_CELLS = 100_000
POINTS = 1_000_000
# Each is held in memory, ready to run.
DESIGNS = 5000
DESIGNED_SATELLITES = 1_000_000


def require_at_most(count: float, limit: int, what: str, advice: str) -> None:
    """Refuse work past a limit, before anything is allocated for it."""
    if count > limit:
        raise InputError(f"{what} is {count:,.0f}, over the limit of {limit:,}; {advice}")
