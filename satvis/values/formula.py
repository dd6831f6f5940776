"""A formula for one of the four figures that a planner needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from satvis.expression import Program

Quantity = Literal["longest_s", "mean_s", "passes_per_day", "contact_s_per_day"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
QUANTITY_WORDS: dict[Quantity, str] = {
    "longest_s": "the longest pass",
    "mean_s": "the mean pass",
    "passes_per_day": "passes a day",
    "contact_s_per_day": "contact time a day",
}
VARIABLES = (
    "altitude_km",
    "radius_km",
    "earth_radius_km",
    "mu_km3_s2",
    "period_s",
    "mean_motion_rad_s",
    "earth_rate_rad_s",
    "eccentricity",
    "beta_rad",
    "overhead_s",
    "theta_deg",
    "theta_rad",
    "inclination_deg",
    "inclination_rad",
    "latitude_deg",
    "latitude_rad",
)


@dataclass(frozen=True, slots=True)
class Formula:
    """An expression and its program, or else a Python function and the variables it takes."""

    name: str
    quantity: Quantity
    expression: str | None = None
    program: Program = ()
    function: Callable[..., object] | None = None
    parameters: tuple[str, ...] = ()
    # Of a one-liner: names and their expressions, the last of which is the quantity.
    cells: tuple[tuple[str, str], ...] = ()
