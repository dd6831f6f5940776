"""Formulas that fit a few spreadsheet cells and improve on the paper's.

docs/formulas.md derives them.
"""

import re
from functools import cache

from satvis.analytic.ranges import CIRCULAR_AND_MOVING
from satvis.expression import parse
from satvis.values.formula import VARIABLES, Formula, Quantity

ONE_LINER_RANGE = CIRCULAR_AND_MOVING


def _half_arc(share: float) -> str:
    """Of the pass whose node lies this share of the way from the first to the last."""
    sine = f"plane_mid - plane_swing * COS({1 - share:g} * node_lo + {share:g} * node_hi)"
    return f"ACOS(MEDIAN(-1, 1, COS(beta_rad) / SQRT(MAX(1E-12, 1 - ({sine})^2))))"


# The cells that the formulas share, each after those that it uses. No divisor can reach zero.
CELLS = {
    # The cosine of how far the station lies beyond the orbit's latitudes.
    "cos_beyond": "MAX(1E-12, COS(MAX(0, ABS(latitude_rad) - ASIN(SIN(inclination_rad)))))",
    # The satellite's rate along its plane, less the station's.
    "track_rate": "mean_motion_rad_s - earth_rate_rad_s * "
    "MEDIAN(-COS(latitude_rad), COS(latitude_rad), COS(inclination_rad)) / cos_beyond",
    # With its node x from the nearest place, the plane passes ASIN(mid - swing * COS(x)) from the
    # station. It comes within β for x from lo to hi.
    "plane_mid": "SIN(latitude_rad) * COS(inclination_rad)",
    "plane_swing": "MAX(1E-12, COS(latitude_rad) * SIN(inclination_rad))",
    "node_lo": "ACOS(MEDIAN(-1, 1, (plane_mid + SIN(beta_rad)) / plane_swing))",
    "node_hi": "ACOS(MEDIAN(-1, 1, (plane_mid - SIN(beta_rad)) / plane_swing))",
    # Two half arcs, at the nodes where their mean is exact for the chords of a circle.
    "mean_arc": f"{_half_arc(0.19)} + {_half_arc(0.81)}",
}
_RATE = "(mean_motion_rad_s - earth_rate_rad_s * COS(inclination_rad))"
_NODES_A_DAY = "86400 / (2 * PI()^2) * (node_hi - node_lo)"

# For each quantity, the simplest first.
_ONE_LINERS: tuple[tuple[str, Quantity, str], ...] = (
    ("simple-longest", "longest_s", f"2 * beta_rad / {_RATE}"),
    (
        "general-longest",
        "longest_s",
        "2 * ACOS(MEDIAN(-1, 1, COS(beta_rad) / cos_beyond)) / track_rate",
    ),
    ("simple-mean", "mean_s", f"PI() / 2 * beta_rad / {_RATE}"),
    ("general-mean", "mean_s", "mean_arc / track_rate"),
    ("general-passes", "passes_per_day", f"{_NODES_A_DAY} * track_rate"),
    ("simple-contact", "contact_s_per_day", "21600 / PI() * (node_hi - node_lo) * beta_rad"),
    ("general-contact", "contact_s_per_day", f"{_NODES_A_DAY} * mean_arc"),
)
_CELL = re.compile("|".join(CELLS))


def _in_one_cell(text: str) -> str:
    return _CELL.sub(lambda match: f"({_in_one_cell(CELLS[match[0]])})", text)


def _cells_of(text: str) -> set[str]:
    return {cell for name in _CELL.findall(text) for cell in (name, *_cells_of(CELLS[name]))}


@cache
def one_liners() -> tuple[Formula, ...]:
    """Each expression stands alone; `cells` is the same in shorter steps."""
    formulas = []
    for name, quantity, text in _ONE_LINERS:
        expression = _in_one_cell(text)
        cells = [(cell, CELLS[cell]) for cell in CELLS if cell in _cells_of(text)]
        program = parse(expression, VARIABLES)
        formulas.append(
            Formula(name, quantity, expression, program, cells=(*cells, (quantity, text)))
        )
    return tuple(formulas)
