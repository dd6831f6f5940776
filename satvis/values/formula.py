"""A formula for one of the figures that a planner needs, of passes or of a link."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from satvis.expression import Program

Quantity = Literal["longest_s", "mean_s", "passes_per_day", "contact_s_per_day"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
QUANTITY_WORDS: dict[Quantity, str] = {
    "longest_s": "the longest pass",
    "mean_s": "the mean pass",
    "passes_per_day": "passes a day",
    "contact_s_per_day": "contact time a day",
}


class LinkQuantity(NamedTuple):
    # What the key of its error begins with.
    stem: str
    unit: str
    words: str
    # How a table for people heads it, and what it multiplies it by.
    heading: str
    scale: float = 1


LINK_QUANTITIES = {
    "max_range_km": LinkQuantity("range", "km", "the range", "range km"),
    "max_delay_s": LinkQuantity("delay", "s", "the delay", "delay ms", 1000),
    "max_doppler_hz": LinkQuantity("doppler", "Hz", "the Doppler shift", "Doppler kHz", 0.001),
    "max_doppler_rate_hz_s": LinkQuantity(
        "doppler_rate", "Hz/s", "the Doppler rate", "its rate Hz/s"
    ),
    "max_angular_rate_deg_s": LinkQuantity("angular_rate", "deg/s", "the angular rate", "turn °/s"),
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
LINK_VARIABLES = *VARIABLES, "frequency_mhz", "light_km_s"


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
