"""Formulas that fit a spreadsheet cell and improve on the paper's. docs/models.md derives them."""

from functools import cache

from satvis.analytic.ranges import CIRCULAR_AND_MOVING
from satvis.expression.parser import parse
from satvis.values.formula import VARIABLES, Formula, Quantity

ONE_LINER_RANGE = CIRCULAR_AND_MOVING

_RATE = "(mean_motion_rad_s - earth_rate_rad_s * COS(inclination_rad))"
# With its node x from the nearest place, the orbit's plane passes ASIN(a - b COS(x)) from the
# station. It comes within β for x from lo to hi. b is kept from 0, as it divides.
_PLANE = (
    "a, SIN(latitude_rad) * COS(inclination_rad), "
    "b, MAX(COS(latitude_rad) * SIN(inclination_rad), 1E-12), "
    "lo, ACOS(MEDIAN(-1, 1, (a + SIN(beta_rad)) / b)), "
    "hi, ACOS(MEDIAN(-1, 1, (a - SIN(beta_rad)) / b))"
)
_NEAREST = "MAX(0, ABS(latitude_rad) - ASIN(SIN(inclination_rad)))"
# Two half arcs, at the nodes where their mean is exact for the chords of a circle.
_MEAN_ARC = " + ".join(
    f"ACOS(COS(beta_rad) / SQRT(1 - (a - b * COS({near} * lo + {far} * hi))^2))"
    for near, far in ((0.81, 0.19), (0.19, 0.81))
)
_DAY = "86400 / (2 * PI()^2)"

# For each quantity, the simplest first.
_ONE_LINERS: tuple[tuple[str, Quantity, str], ...] = (
    ("simple-longest", "longest_s", f"2 * beta_rad / {_RATE}"),
    ("general-longest", "longest_s", f"2 * ACOS(COS(beta_rad) / COS({_NEAREST})) / {_RATE}"),
    ("simple-mean", "mean_s", f"PI() / 2 * beta_rad / {_RATE}"),
    ("general-mean", "mean_s", f"LET({_PLANE}, ({_MEAN_ARC}) / {_RATE})"),
    ("general-passes", "passes_per_day", f"LET({_PLANE}, {_DAY} * (hi - lo) * {_RATE})"),
    ("simple-contact", "contact_s_per_day", f"LET({_PLANE}, 21600 / PI() * (hi - lo) * beta_rad)"),
    ("general-contact", "contact_s_per_day", f"LET({_PLANE}, {_DAY} * (hi - lo) * ({_MEAN_ARC}))"),
)


@cache
def one_liners() -> tuple[Formula, ...]:
    return tuple(Formula(*entry, parse(entry[2], VARIABLES)) for entry in _ONE_LINERS)
