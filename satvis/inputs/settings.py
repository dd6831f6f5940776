"""The scenario keys. A TOML file, command-line flags and Python keywords all pass through here."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    StrictBool,
    ValidationError,
    model_validator,
)
from pydantic import PlainValidator as Parsed

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.inputs import command_values
from satvis.inputs.formulas import read_formulas
from satvis.inputs.ground.stations import split_station
from satvis.inputs.orbits import orbit_values
from satvis.inputs.orbits.history import ElementChoice
from satvis.inputs.text import times, values
from satvis.values.orbit import DESIGN_EPOCH_S
from satvis.values.scenario import (
    CONTACT_QUANTITIES,
    DEFAULT_TOLERANCE_PCT,
    FORMULA_QUANTITIES,
    MODEL_QUANTITIES,
    SCENARIO_VERSION,
    THRESHOLD_QUANTITIES,
    WORLDS,
    EngineName,
    WorldName,
)


def _number(allowed: Range) -> Parsed:
    return Parsed(lambda value: values.number(value, allowed))


def _choice(choices: Sequence[str]) -> Parsed:
    return Parsed(lambda value: values.choice(value, choices))


def _path(value: object) -> str:
    if not isinstance(value, str | os.PathLike) or not str(value) or "\0" in str(value):
        raise InputError(f"{quoted(value)} is not a path; allowed: the name of a file")
    return str(value)


def _version(value: object) -> int:
    if str(value) != str(SCENARIO_VERSION):
        raise InputError(
            f"{quoted(value)} is not a version that this satvis reads; allowed: {SCENARIO_VERSION}"
        )
    return SCENARIO_VERSION


def _listed(value: object, limit: int = limits.LIST_VALUES) -> list[Any]:
    items = list(value) if isinstance(value, list | tuple) else [value]
    limits.require_at_most(len(items), limit, "the length of the list", "use fewer")
    return items


def _stations(value: object) -> list[Any]:
    return [s if isinstance(s, dict) else split_station(s) for s in _listed(value, limits.STATIONS)]


_Name = Annotated[str, Parsed(values.name)]
_Path = Annotated[str | None, Parsed(_path)]
_Paths = Annotated[
    tuple[str, ...], Parsed(lambda value: tuple(dict.fromkeys(map(_path, _listed(value)))))
]
_Theta = Annotated[float | None, _number(limits.MIN_ELEVATION_DEG)]


_Names = Annotated[list[_Name], BeforeValidator(lambda value: _listed(value))]
_QUANTITIES = THRESHOLD_QUANTITIES + MODEL_QUANTITIES + FORMULA_QUANTITIES + CONTACT_QUANTITIES


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class StationSettings(_Table):
    name: _Name = ""
    latitude_deg: Annotated[float, Parsed(values.latitude_deg)]
    longitude_deg: Annotated[float, Parsed(values.longitude_deg)]
    height_m: Annotated[float, _number(limits.HEIGHT_M)] = 0.0
    min_elevation_deg: _Theta = None
    horizon: _Path = None


class CheckSettings(_Table):
    quantity: Annotated[str, _choice(_QUANTITIES)]
    tolerance: Annotated[float | None, _number(Range(0, 1e12))] = None
    expected: Annotated[float, _number(Range(-1e12, 1e12))] = 0.0
    station: Annotated[str | None, Parsed(values.name)] = None
    min_elevation_deg: _Theta = None
    model: Annotated[str | None, Parsed(lambda value: values.name(value).lower())] = None
    formula: Annotated[str | None, AfterValidator(printable)] = None
    at_least: Annotated[float | None, _number(Range(-1e12, 1e12))] = None
    at_most: Annotated[float | None, _number(Range(-1e12, 1e12))] = None

    @model_validator(mode="after")
    def _one_kind_of_bound(self) -> Self:
        bounded = self.at_least is not None or self.at_most is not None
        if self.tolerance is None and not bounded:
            raise InputError("tolerance: this key is required, or else at_least or at_most")
        if bounded and (self.tolerance is not None or self.expected):
            raise InputError("at_least and at_most exclude tolerance and expected; give one kind")
        return self


class OrbitKeys(_Table):
    altitude_km: Annotated[float | None, _number(limits.ALTITUDE_KM)] = None
    semi_major_axis_km: Annotated[float | None, _number(limits.SEMI_MAJOR_AXIS_KM)] = None
    repeat: Annotated[str | None, Parsed(orbit_values.repeat_cycle)] = None
    perigee_altitude_km: Annotated[float | None, _number(limits.APSIS_ALTITUDE_KM)] = None
    apogee_altitude_km: Annotated[float | None, _number(limits.APSIS_ALTITUDE_KM)] = None
    eccentricity: Annotated[float | None, _number(limits.ECCENTRICITY)] = None
    argument_of_perigee_deg: Annotated[float | None, _number(limits.ANGLE_DEG)] = None
    inclination_deg: Annotated[float | str | None, Parsed(orbit_values.inclination_or_sso)] = None
    node_deg: Annotated[float, _number(limits.ANGLE_DEG)] = 0.0
    ltan: Annotated[str | None, Parsed(orbit_values.local_time)] = None
    ltdn: Annotated[str | None, Parsed(orbit_values.local_time)] = None
    node_longitude_deg: Annotated[float | None, Parsed(values.longitude_deg)] = None
    phase_deg: Annotated[float, _number(limits.ANGLE_DEG)] = 0.0
    epoch: Annotated[float, Parsed(lambda value: round(times.time_s(value), 3))] = DESIGN_EPOCH_S
    walker: Annotated[str | None, Parsed(orbit_values.walker_pattern)] = None
    star: StrictBool = False
    node_spread_deg: Annotated[float | None, _number(limits.NODE_SPREAD_DEG)] = None


DESIGNED_KEYS = tuple(OrbitKeys.model_fields)
SIZE_KEYS, NODE_KEYS = DESIGNED_KEYS[:5], ("node_deg", "ltan", "ltdn", "node_longitude_deg")


class OrbitSettings(OrbitKeys):
    name: _Name = ""


class Settings(OrbitKeys):
    version: Annotated[int, Parsed(_version)] = SCENARIO_VERSION
    name: _Name = "custom"
    description: Annotated[str, AfterValidator(printable)] = ""

    orbits: Annotated[list[OrbitSettings], BeforeValidator(lambda value: _listed(value))] = []
    elements: _Paths = ()
    element_choice: Annotated[ElementChoice, _choice(get_args(ElementChoice))] = "nearest"
    ephemeris: _Paths = ()
    satellites: _Names = []
    ignore_checksum: StrictBool = False

    min_elevation_deg: Annotated[
        tuple[float, ...], Parsed(lambda value: values.number_list(value, limits.MIN_ELEVATION_DEG))
    ] = (0.0,)
    start: Annotated[float | None, Parsed(times.start_s)] = None
    end: Annotated[float | None, Parsed(times.time_s)] = None
    days: Annotated[float, _number(limits.DAYS)] = 7.0
    world: Annotated[WorldName, _choice(WORLDS)] = "sgp4"
    engine: Annotated[EngineName | None, _choice(get_args(EngineName))] = None
    refraction: StrictBool = False
    tolerance_pct: Annotated[float, _number(limits.TOLERANCE_PCT)] = DEFAULT_TOLERANCE_PCT

    horizon: _Path = None
    stations_file: _Paths = ()
    select_stations: _Names = []

    min_duration_s: Annotated[float | None, _number(limits.MIN_DURATION_S)] = None
    min_peak_deg: _Theta = None
    data_rate_mbit_s: Annotated[float | None, _number(limits.DATA_RATE_MBIT_S)] = None
    timezone: Annotated[str | None, Parsed(command_values.timezone)] = None
    grid_deg: Annotated[float | None, Parsed(command_values.grid_deg)] = None
    latitude_deg: Annotated[tuple[float, float] | None, Parsed(command_values.latitude_band)] = None
    fold: Annotated[int | None, Parsed(lambda value: values.whole_number(value, limits.FOLD))] = (
        None
    )
    step_s: Annotated[float | None, _number(limits.STEP_S)] = None
    frequency_mhz: Annotated[float | None, _number(limits.FREQUENCY_MHZ)] = None
    formulas: Annotated[tuple[Any, ...], Parsed(read_formulas)] = ()
    stations: Annotated[list[StationSettings], BeforeValidator(_stations)] = []
    checks: Annotated[list[CheckSettings], BeforeValidator(lambda value: _listed(value))] = []


_TABLES: dict[object, type[_Table]] = {
    "orbits": OrbitSettings,
    "stations": StationSettings,
    "checks": CheckSettings,
}
_EXPECTED = {"bool_type": "true or false", "string_type": "text", "model_type": "a table"}


def parse_settings(raw: Mapping[str, object], label: Callable[[str], str]) -> Settings:
    """`label` gives a key's name as the user knows it: a flag, or a file and its key."""
    try:
        return Settings.model_validate(raw)
    except ValidationError as failure:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        error = min(failure.errors(), key=lambda e: e["type"] != "extra_forbidden")
    key, *inner = error["loc"]
    where = label(str(key)) + "".join(
        f" #{p + 1}" if isinstance(p, int) else f": {p}" for p in inner
    )
    if error["type"] == "extra_forbidden":
        known = (_TABLES[key] if inner else Settings).model_fields
        unknown = str(error["loc"][-1])
        hint = suggestion(unknown, known)
        if inner and unknown in Settings.model_fields:
            hint = " Top-level keys go above the first [[table]]."
        raise InputError(f"{where}: unknown key.{hint} Allowed: {', '.join(known)}")
    if error["type"] == "missing":
        raise InputError(f"{where}: this key is required")
    if error["type"] == "value_error":
        raise InputError(f"{where}: {error['ctx']['error']}")
    allowed = _EXPECTED.get(error["type"], error["msg"])
    raise InputError(f"{where}: {quoted(error['input'])} has the wrong type; allowed: {allowed}")
