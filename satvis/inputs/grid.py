"""The grid of a sweep, from flags or keywords."""

from collections.abc import Mapping

from satvis.base import limits
from satvis.base.errors import located
from satvis.base.limits import Range
from satvis.inputs.formulas import read_formulas
from satvis.inputs.option import Label
from satvis.inputs.orbits.orbit_values import inclination_list
from satvis.inputs.text import values
from satvis.results.sweep import Grid
from satvis.values.formula import QUANTITIES
from satvis.values.scenario import DEFAULT_TOLERANCE_PCT


def read_grid(keys: Mapping[str, object], label: Label = str) -> Grid:
    """A key that is None has its default."""

    def given(key: str, default: object = None) -> object:
        return default if keys.get(key) is None else keys[key]

    def numbers(key: str, allowed: Range, default: object = None) -> tuple[float, ...]:
        with located(label(key)):
            return values.typed_list(given(key, default), allowed)

    def number(key: str, allowed: Range, default: float) -> float:
        with located(label(key)):
            return values.number(given(key, default), allowed)

    with located(label("formulas")):
        formulas = read_formulas(given("formulas", []))
        for formula in formulas:
            values.choice(formula.quantity, QUANTITIES)
    with located(label("inclination_deg")):
        inclinations = inclination_list(given("inclination_deg"))
    return Grid(
        altitude_km=numbers("altitude_km", limits.ALTITUDE_KM),
        inclination_deg=inclinations,
        latitude_deg=numbers("latitude_deg", limits.LATITUDE_DEG),
        min_elevation_deg=numbers("min_elevation_deg", limits.MIN_ELEVATION_DEG, 0),
        days=number("days", limits.DAYS, 30),
        tolerance_pct=number("tolerance_pct", limits.TOLERANCE_PCT, DEFAULT_TOLERANCE_PCT),
        formulas=formulas,
        eccentricity=numbers("eccentricity", limits.ECCENTRICITY, 0),
        perigee_deg=number("argument_of_perigee_deg", limits.ANGLE_DEG, 0),
    )
