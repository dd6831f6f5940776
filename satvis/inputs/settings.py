"""Every option, declared once. A TOML file, flags and Python keywords all pass through here.

The order of the fields is that of the keys in a recorded scenario.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any, get_args

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.base.wording import short_time
from satvis.inputs.formulas import read_formulas
from satvis.inputs.ground.position import split_station
from satvis.inputs.option import (
    NAME,
    NAMES,
    PATH,
    PATHS,
    REQUIRED,
    SWITCH,
    TEXT,
    Group,
    Label,
    Value,
    choice,
    listed,
    number,
    of_type,
    option,
    options_of,
    read_keys,
    whole_number,
)
from satvis.inputs.orbits import orbit_values
from satvis.inputs.orbits.ephemerides.frame_names import FRAMES, frame_named
from satvis.inputs.orbits.history import ElementChoice
from satvis.inputs.text import times, values
from satvis.inputs.uncertainty import uncertainty_keys
from satvis.values.decay import FLUX_SFU
from satvis.values.formula import Formula
from satvis.values.orbit import DESIGN_EPOCH_S, Frame
from satvis.values.scenario import (
    DEFAULT_TOLERANCE_PCT,
    SCENARIO_VERSION,
    WORLDS,
    EngineName,
    ScheduleAim,
    Uncertainty,
    WorldName,
)

_OVER_STATIONS = "validate", "passes", "track", "estimate", "trade", "link"
_DESIGNED = Group((*_OVER_STATIONS, "coverage"), "More on a designed orbit, by its mean elements")
_LAUNCHED = Group(_DESIGNED.commands, "An orbit as launched")
_REAL = Group(_DESIGNED.commands, "More on real satellites")
_DRAG = Group(_DESIGNED.commands, "Drag")
_GROUND = Group(_OVER_STATIONS, "More on the stations")
_RUN = Group(_DESIGNED.commands, "Simulation")
_MISSION = Group(("validate", "passes", "estimate", "trade", "coverage", "link"), "The mission")
_FILTERS = Group(("passes", "track", "trade", "link"))
_ANTENNAS = Group(("validate", "passes", "track", "trade"), "Antennas")
_LOSSES = Group((*_ANTENNAS.commands, "link"), "Losses")
_DATA = Group(("passes", "trade"))
_RADIO = Group(("validate", "passes", "trade", "link"), "The radio")
_GRID = Group(("coverage", "trade"))
_TRACK = Group(("track",))

_WORD = Value(lambda value: values.name(value).lower(), "a name")
_ANGLE = number(limits.ANGLE_DEG)
_THETA = number(limits.MIN_ELEVATION_DEG)
_LATITUDE = Value(values.latitude_deg, "a latitude")
_LONGITUDE = Value(values.longitude_deg, "a longitude", numbers=limits.LONGITUDE_DEG)
_TIME = Value(times.time_s, "a time", is_time=True)
_LOCAL_TIME = Value(orbit_values.local_time, '"HH:MM"')


def _bound(least: float) -> Value:
    """One with a unit stays text, until the unit of the check's quantity is known."""
    plain = number(Range(least, limits.BOUND))
    return Value(
        lambda value: value if values.unit_of(value) else plain.parse(value),
        f"{plain.allowed}, or text with a unit",
    )


_BOUND = _bound(-limits.BOUND)


@dataclass(frozen=True, kw_only=True)
class StationSettings:
    name: str = option(NAME, default="")
    latitude_deg: float = option(_LATITUDE, default=REQUIRED)
    longitude_deg: float = option(_LONGITUDE, default=REQUIRED)
    height_m: float = option(number(limits.HEIGHT_M), default=0.0)
    min_elevation_deg: float | None = option(_THETA)
    horizon: str | None = option(PATH)
    antennas: int | None = option(whole_number(limits.ANTENNAS))
    setup_s: float | None = option(number(limits.SETUP_S))
    data_rate_mbit_s: float | None = option(number(limits.DATA_RATE_MBIT_S))
    rate_table: str | None = option(PATH)
    acquisition_s: float | None = option(number(limits.ACQUISITION_S))
    availability_pct: float | None = option(number(limits.AVAILABILITY_PCT))
    gt_db_k: float | None = option(number(limits.GT_DB_K))
    losses_db: float | None = option(number(limits.LOSSES_DB))


@dataclass(frozen=True, kw_only=True)
class OutageSettings:
    station: str = option(NAME, default=REQUIRED)
    start: float = option(_TIME, default=REQUIRED)
    end: float = option(_TIME, default=REQUIRED)

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise InputError(
                f"end: {short_time(self.end)} is not after the start; allowed: a time after "
                f"{short_time(self.start)}"
            )


@dataclass(frozen=True, kw_only=True)
class CheckSettings:
    quantity: str = option(_WORD, default=REQUIRED)
    tolerance: float | str | None = option(_bound(0))
    expected: float | str = option(_BOUND, default=0.0)
    station: str | None = option(NAME)
    min_elevation_deg: float | None = option(_THETA)
    model: str | None = option(_WORD)
    formula: str | None = option(TEXT)
    at_least: float | str | None = option(_BOUND)
    at_most: float | str | None = option(_BOUND)
    name: str | None = option(NAME)
    confidence_pct: float | None = option(number(limits.CONFIDENCE_PCT))

    def __post_init__(self) -> None:
        bounded = self.at_least is not None or self.at_most is not None
        if self.tolerance is None and not bounded:
            raise InputError("tolerance: this key is required, or else at_least or at_most")
        if bounded and (self.tolerance is not None or self.expected):
            raise InputError("at_least and at_most exclude tolerance and expected; give one kind")


_designed = partial(option, group=_DESIGNED)


@dataclass(frozen=True, kw_only=True)
class OrbitKeys:
    altitude_km: float | None = _designed(
        number(limits.ALTITUDE_KM), "--altitude KM", "The mean radius flown, less 6378.137 km."
    )
    semi_major_axis_km: float | None = _designed(
        number(limits.SEMI_MAJOR_AXIS_KM),
        "--semi-major-axis KM",
        "Or Brouwer's mean axis, as mission documents give it.",
    )
    repeat: str | None = _designed(
        Value(orbit_values.repeat_cycle, '"REVS/DAYS"'),
        "--repeat REVS/DAYS",
        "Or the ground track's cycle, as in 143/10.",
    )
    perigee_altitude_km: float | None = _designed(
        number(limits.APSIS_ALTITUDE_KM),
        "--perigee-altitude KM",
        "Or the lowest point of an ellipse.",
    )
    apogee_altitude_km: float | None = _designed(
        number(limits.APSIS_ALTITUDE_KM),
        "--apogee-altitude KM",
        "The highest point of that ellipse.",
    )
    eccentricity: float | None = _designed(
        number(limits.ECCENTRICITY), "--eccentricity E", "Default 0."
    )
    argument_of_perigee_deg: float | None = _designed(
        _ANGLE, "--argument-of-perigee DEG", "Default 0."
    )
    inclination_deg: float | str | None = _designed(
        Value(
            orbit_values.inclination_or_sso,
            f'{limits.INCLINATION_DEG}, or "sso"',
            numbers=limits.INCLINATION_DEG,
        ),
        "--inclination DEG|sso",
        "sso means sun-synchronous.",
    )
    node_deg: float = _designed(
        _ANGLE, "--node DEG", "Right ascension of the ascending node. Default 0.", default=0.0
    )
    ltan: str | None = _designed(
        _LOCAL_TIME, "--ltan HH:MM", "Or the mean local time of the ascending node."
    )
    ltdn: str | None = _designed(
        _LOCAL_TIME, "--ltdn HH:MM", "Or the local time of the descending node."
    )
    node_longitude_deg: float | None = _designed(
        _LONGITUDE, "--node-longitude DEG", "Or the longitude under the ascending node."
    )
    phase_deg: float = _designed(
        _ANGLE, "--phase DEG", "The mean angle from the node. Default 0.", default=0.0
    )
    epoch: float = _designed(
        Value(lambda value: round(times.time_s(value), 3), "a time", is_time=True),
        "--epoch TIME",
        "When the angles hold. Default 2026-01-01.",
        default=DESIGN_EPOCH_S,
    )
    walker: str | None = _designed(
        Value(orbit_values.walker_pattern, '"T/P/F"'),
        "--walker T/P/F",
        "T satellites in P planes, with phasing F.",
    )
    star: bool = _designed(
        SWITCH, "--star", "Spread the planes over 180 degrees of node, not 360.", default=False
    )
    node_spread_deg: float | None = _designed(
        number(limits.NODE_SPREAD_DEG),
        "--node-spread DEG",
        "Or spread the planes over this many degrees.",
    )
    bstar_per_radius: float | None = _designed(
        number(limits.BSTAR_PER_RADIUS), "--bstar B", "SGP4's drag term, as in a TLE. Default 0."
    )
    osculating: bool = option(
        SWITCH,
        "--osculating",
        "Take a designed orbit's flags as osculating, as a launch provider gives them.",
        _LAUNCHED,
        default=False,
    )
    true_anomaly_deg: float | None = option(
        _ANGLE, "--true-anomaly DEG", "With --osculating, in place of --phase.", _LAUNCHED
    )


@dataclass(frozen=True, kw_only=True)
class OrbitSettings(OrbitKeys):
    name: str = option(NAME, default="")


def _version(value: object) -> int:
    if str(value) != str(SCENARIO_VERSION):
        raise InputError(
            f"{quoted(value)} is not a version that this satvis reads; allowed: {SCENARIO_VERSION}"
        )
    return SCENARIO_VERSION


def _keys(table: type[Any], raw: object) -> dict[str, Any]:
    given = of_type(raw, Mapping, "a table")
    keys = read_keys(table, given, outer=list(OPTIONS))
    require_one_way(keys, str)
    return keys


def _table(table: type[Any], raw: object) -> Any:
    return table(**_keys(table, raw))


def _stations(value: object) -> list[Any]:
    return [s if isinstance(s, dict) else split_station(s) for s in listed(value, limits.STATIONS)]


def _radio_rates(value: object) -> tuple[float, ...]:
    values.require_units_on_all(list(values.list_items(value)))
    rates_mbit_s = values.typed_list(value, limits.DATA_RATE_MBIT_S)
    limits.require_at_most(len(rates_mbit_s), limits.RATE_ROWS, "the number of rates", "use fewer")
    return rates_mbit_s


_TABLES = "a table for each; see below"


@dataclass(frozen=True, kw_only=True)
class Settings(OrbitKeys):
    version: int = option(Value(_version, "1; required in a file"), default=SCENARIO_VERSION)
    name: str = option(NAME, default="custom")
    description: str = option(TEXT, default="")
    # Read as plain keys, since an orbit's default epoch depends on the rest of the scenario.
    orbits: tuple[OrbitSettings, ...] = option(
        Value(partial(_keys, OrbitSettings), _TABLES, listed), default=()
    )

    state: tuple[float, ...] | None = option(
        Value(orbit_values.state_vector, "six numbers, in km and km/s"),
        "--state X,Y,Z,VX,VY,VZ",
        "Or a state in km and km/s, with --frame and --epoch.",
        _LAUNCHED,
    )
    frame: Frame | None = option(
        Value(lambda value: frame_named(values.name(value)), FRAMES),
        "--frame NAME",
        "Of a state, or of a table that names none: ITRF, EME2000, GCRF, TEME or TOD.",
        _LAUNCHED,
    )

    elements: tuple[str, ...] = option(
        PATHS,
        "--elements FILE",
        "Element sets or states: TLE, OMM, OPM or SpaceX's YAML.",
        _REAL,
        default=(),
        repeats=True,
    )
    element_choice: ElementChoice = option(
        choice(get_args(ElementChoice)),
        "--element-choice RULE",
        "Of a satellite's sets: nearest (default), latest or single.",
        _REAL,
        default="nearest",
    )
    ephemeris: tuple[str, ...] = option(
        PATHS,
        "--ephemeris FILE",
        "An orbit as flown: OEM, SP3, STK, Starlink, Horizons, GMAT or a table.",
        _REAL,
        default=(),
        repeats=True,
    )
    satellites: tuple[str, ...] = option(
        NAMES,
        "--satellite NAME|NUMBER",
        "Pick from the files; * and ? are wildcards.",
        _REAL,
        default=(),
        repeats=True,
    )
    ignore_checksum: bool = option(
        SWITCH, "--ignore-checksum", "Accept TLEs edited by hand.", _REAL, default=False
    )

    mass_kg: float | None = option(
        number(limits.MASS_KG), "--mass KG", "With an area, the orbit decays.", _DRAG
    )
    area_m2: float | None = option(
        number(limits.AREA_M2), "--area M2", "The mean area that faces the air.", _DRAG
    )
    drag_coefficient: float | None = option(
        number(limits.DRAG_COEFFICIENT), "--drag-coefficient CD", "Default 2.2.", _DRAG
    )
    ballistic_coefficient_kg_m2: float | None = option(
        number(limits.BALLISTIC_COEFFICIENT_KG_M2),
        "--ballistic-coefficient KG_M2",
        "Or the three in one: mass / (CD x area).",
        _DRAG,
    )
    solar_flux: str | float | None = option(
        Value(orbit_values.solar_flux, orbit_values.SOLAR_FLUX, numbers=limits.SOLAR_FLUX_SFU),
        "--solar-flux LEVEL",
        "low, mean (default), high, or F10.7 in sfu.",
        _DRAG,
    )
    space_weather: str | None = option(
        PATH,
        "--space-weather FILE",
        "CelesTrak's indices as text or CSV, NASA's MSAFE table, or NOAA's JSON.",
        _DRAG,
    )
    forecast_curve: str | None = option(
        Value(partial(values.choice, choices=tuple(FLUX_SFU)), "low, mean or high"),
        "--forecast-curve LEVEL",
        "Keep to a forecast's low, mean or high curve.",
        _DRAG,
    )

    min_elevation_deg: tuple[float, ...] = option(
        Value(
            partial(values.number_list, allowed=limits.MIN_ELEVATION_DEG),
            f'{limits.MIN_ELEVATION_DEG}: one, a list, or text such as "0:30:5"',
            numbers=limits.MIN_ELEVATION_DEG,
        ),
        "--min-elevation LIST",
        "Minimum elevations in degrees. Default 0; in validate and estimate 0,5,15.",
        _RUN,
        default=(0.0,),
        repeats=True,
    )
    start: float | None = option(
        Value(times.start_s, 'a time, or "now"', is_time=True),
        "--start TIME|now",
        "UTC. Default: the newest epoch, or an ephemeris's start.",
        _RUN,
    )
    end: float | None = option(
        _TIME, "--end TIME", "The end of the window, in place of --days.", _RUN
    )
    days: float = option(
        number(limits.DAYS),
        "--days N",
        "The length of the window. Default: 7, or to an ephemeris's end.",
        _RUN,
        default=7.0,
    )
    world: WorldName = option(
        choice(WORLDS),
        "--world NAME",
        "ideal, rotating, oblate, j2 or sgp4 (default).",
        _RUN,
        default="sgp4",
    )
    engine: EngineName | None = option(
        choice(get_args(EngineName)),
        "--engine NAME",
        "skyfield (default in validate) or fast. They give the same passes.",
        _RUN,
    )
    refraction: bool = option(
        SWITCH, "--refraction", "Take elevations as bent by the air.", _RUN, default=False
    )
    tolerance_pct: float = option(
        number(limits.TOLERANCE_PCT),
        "--tolerance PCT",
        "The error that you can accept. Default 5.",
        Group(("validate", "coverage", "sweep", "link")),
        default=DEFAULT_TOLERANCE_PCT,
    )

    stations: tuple[StationSettings, ...] = option(
        Value(partial(_table, StationSettings), _TABLES, _stations),
        "--station LAT,LON[,HEIGHT_M]",
        "A station.",
        _GROUND,
        default=(),
        repeats=True,
    )
    horizon: str | None = option(
        PATH, "--horizon FILE", "A mask for every station: a table, STK, GMAT or PVGIS.", _GROUND
    )
    stations_file: tuple[str, ...] = option(
        PATHS,
        "--stations FILE",
        "Stations: a table, xlsx, JSON, GeoJSON, KML or Gpredict.",
        _GROUND,
        default=(),
        repeats=True,
    )
    select_stations: tuple[str, ...] = option(
        NAMES,
        "--select-station NAME",
        "Pick stations by name; * and ? are wildcards.",
        _GROUND,
        default=(),
        repeats=True,
    )

    antennas: int | None = option(
        whole_number(limits.ANTENNAS),
        "--antennas N",
        "At each station with no count of its own. Satellites then share them.",
        _ANTENNAS,
    )
    setup_s: float | None = option(
        number(limits.SETUP_S),
        "--setup SECONDS",
        "The time between two contacts on one antenna. Default 0.",
        _ANTENNAS,
    )
    priority: tuple[str, ...] = option(
        NAMES,
        "--priority NAME",
        "Serve this satellite before those named later, and the rest.",
        _ANTENNAS,
        default=(),
        repeats=True,
    )
    schedule_for: ScheduleAim | None = option(
        choice(get_args(ScheduleAim)),
        "--schedule-for AIM",
        "data (default), or latency: the oldest data goes first.",
        _ANTENNAS,
    )

    acquisition_s: float | None = option(
        number(limits.ACQUISITION_S),
        "--acquisition SECONDS",
        "A contact begins this long after its pass rises. Default 0.",
        _LOSSES,
    )
    availability_pct: float | None = option(
        number(limits.AVAILABILITY_PCT),
        "--availability PCT",
        "The chance that a pass is flown. Each check then gives its risk.",
        Group(("validate", "passes", "trade"), _LOSSES.heading),
    )
    outages: tuple[OutageSettings, ...] = option(
        Value(partial(_table, OutageSettings), _TABLES, listed), default=()
    )

    min_duration_s: float | None = option(
        number(limits.MIN_DURATION_S),
        "--min-duration S",
        "Keep only passes that last this long.",
        _FILTERS,
    )
    min_peak_deg: float | None = option(
        _THETA, "--min-peak DEG", "Keep only passes that reach this high.", _FILTERS
    )
    data_rate_mbit_s: float | None = option(
        number(limits.DATA_RATE_MBIT_S),
        "--data-rate MBIT_S",
        "Also give the data a day.",
        Group(("validate", "passes", "estimate", "trade", "link")),
    )
    rate_table: str | None = option(
        PATH, "--rate-table FILE", "A table or xlsx of the rate by elevation or by range.", _DATA
    )
    generation_rate_mbit_s: float | None = option(
        number(limits.DATA_RATE_MBIT_S),
        "--generation-rate MBIT_S",
        "Fill a store at this rate: gives the storage and the latency.",
        _DATA,
    )
    keep_stations: tuple[str, ...] = option(
        NAMES,
        "--keep-station NAME",
        "Rank it first, as one that you own.",
        Group(("passes",)),
        default=(),
        repeats=True,
    )
    mission_days: float | None = option(
        number(limits.MISSION_DAYS),
        "--mission-days DAYS",
        "Judge checks on the worst case of a mission this long.",
        _MISSION,
    )
    station_keeping: bool = option(
        SWITCH,
        "--station-keeping",
        "The altitude, and a geostationary longitude, are kept.",
        Group(_DESIGNED.commands, _MISSION.heading),
        default=False,
    )
    # Read as plain keys, so that a flag can replace one range of a file and leave the others.
    uncertainty: Uncertainty = option(
        Value(uncertainty_keys, "a table of ranges; see below"),
        "--uncertainty KEY=VALUE",
        "As in altitude_km=15. The keys are altitude_km, inclination_deg, eccentricity, "
        "ballistic_coefficient_pct, solar_flux, missed_passes and outage_s.",
        _MISSION,
        default=Uncertainty(),
        repeats=True,
    )
    timezone: str | None = option(
        Value(values.timezone, "the name of a time zone"),
        "--timezone NAME",
        "The zone of the times in tables, as in Europe/Oslo.",
        Group(("passes", "track")),
    )
    grid_deg: float | None = option(
        Value(values.grid_deg, f"{limits.GRID_DEG}, dividing 180"),
        "--grid DEG",
        "The size of a cell. Default 5.",
        _GRID,
    )
    latitude_deg: tuple[float, float] | None = option(
        Value(values.latitude_band, "two latitudes"),
        "--latitude FROM:TO",
        "Only the cells centred in this band.",
        _GRID,
    )
    fold: int | None = option(
        whole_number(limits.FOLD),
        "--fold N",
        "How many satellites cover a point. Default 1.",
        _GRID,
    )
    step_s: float | None = option(
        number(limits.STEP_S), "--step S", "The time between samples. Default 10.", _TRACK
    )
    frequency_mhz: float | None = option(
        number(limits.FREQUENCY_MHZ),
        "--frequency MHZ",
        "For the Doppler shift and the radio.",
        Group((*_RADIO.commands, "track"), _RADIO.heading),
    )
    eirp_dbw: float | None = option(
        Value(values.power_dbw, f"{limits.EIRP_DBW}, or in dBm or W", numbers=limits.EIRP_DBW),
        "--eirp DBW",
        "The satellite's power with its antenna's gain, also in W or dBm.",
        _RADIO,
    )
    gt_db_k: float | None = option(number(limits.GT_DB_K), "--gt DB_K", "A station's G/T.", _RADIO)
    losses_db: float | None = option(
        number(limits.LOSSES_DB),
        "--losses DB",
        "All but the path loss, at the lowest θ. Default 0.",
        _RADIO,
    )
    required_ebn0_db: float | None = option(
        number(limits.RATIO_DB), "--required-ebn0 DB", "The Eb/N0 that the receiver needs.", _RADIO
    )
    required_margin_db: float | None = option(
        number(limits.RATIO_DB),
        "--required-margin DB",
        "The margin at which the link closes. Default 3.",
        _RADIO,
    )
    radio_rates_mbit_s: tuple[float, ...] | None = option(
        Value(_radio_rates, f"a list of up to {limits.RATE_ROWS} rates"),
        "--radio-rates LIST",
        "The radio's rates in Mbit/s, in place of one --data-rate.",
        _RADIO,
    )
    symbol_rate_mbaud: float | None = option(
        number(limits.SYMBOL_RATE_MBAUD),
        "--symbol-rate MBAUD",
        "Or the symbol rate of DVB-S2's modes.",
        _RADIO,
    )
    formulas: tuple[Formula, ...] = option(
        Value(read_formulas, _TABLES),
        "--formula TEXT",
        "Your own, as in 'mean_s = 0.8 * overhead_s'.",
        Group(("validate", "sweep", "link")),
        default=(),
        repeats=True,
    )
    checks: tuple[CheckSettings, ...] = option(
        Value(partial(_table, CheckSettings), _TABLES, listed), default=()
    )


OPTIONS = options_of(Settings)
DESIGNED_KEYS = tuple(options_of(OrbitKeys))
# A state takes the place of these.
ELLIPSE_KEYS = tuple(key for key in DESIGNED_KEYS if key != "epoch")
APSES = "perigee_altitude_km", "apogee_altitude_km"
SIZE_KEYS = "altitude_km", "semi_major_axis_km", "repeat", *APSES
BODY_KEYS = "mass_kg", "area_m2", "drag_coefficient", "ballistic_coefficient_kg_m2"
# Any of these says that there is a radio.
RADIO_KEYS = (
    *("eirp_dbw", "gt_db_k", "losses_db", "required_ebn0_db", "required_margin_db"),
    *("radio_rates_mbit_s", "symbol_rate_mbaud"),
)
# Ways to say one thing. A file or a call may use one, and a flag for one cancels the others.
_WAYS: tuple[tuple[Collection[str], ...], ...] = (
    (DESIGNED_KEYS, ("elements", "ephemeris", "satellites")),
    (DESIGNED_KEYS, ("orbits",)),
    (("state",), (*ELLIPSE_KEYS, "orbits", "elements", "ephemeris", "satellites")),
    (("phase_deg",), ("true_anomaly_deg",)),
    (("altitude_km",), ("semi_major_axis_km",), ("repeat",), APSES),
    (("eccentricity",), APSES),
    (("node_deg",), ("ltan",), ("ltdn",), ("node_longitude_deg",)),
    (("star",), ("node_spread_deg",)),
    (("mass_kg", "area_m2", "drag_coefficient"), ("ballistic_coefficient_kg_m2",)),
    (("bstar_per_radius",), ("osculating", *BODY_KEYS)),
    (("solar_flux",), ("space_weather", "forecast_curve")),
    (("stations",), ("stations_file",)),
    (("data_rate_mbit_s",), ("rate_table",), ("radio_rates_mbit_s",), ("symbol_rate_mbaud",)),
    (("required_ebn0_db",), ("symbol_rate_mbaud",)),
    (("end",), ("days",)),
)
RIVALS = [pair for ways in _WAYS for pair in combinations(ways, 2)]


def require_one_way(keys: Mapping[str, object], label: Label) -> None:
    given = {key for key, value in keys.items() if value is not False and value != ()}
    for rivals in RIVALS:
        one, other = ([key for key in way if key in given] for way in rivals)
        if one and other:
            raise InputError(f"{label(one[0])} and {label(other[0])} exclude each other; give one")
