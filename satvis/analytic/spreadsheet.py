"""The formulas of the workbook, and the value that is stored beside each.

Each line of a list of formulas is a name, a label and an expression.

Method. On the shell of a circular orbit, the station's view is very nearly a circle, which is found
from its northern and southern edges. For each place of the node, the satellite is then in view over
one arc of its orbit, known in closed form. Over all places:

- the share of time in view is the mean length of that arc;
- as the satellite flies, the Earth turns, so each track is a straight line through places and arcs.
  A pass begins or ends wherever an end of the arc crosses a track, and the tracks crossed add up;
- the longest pass is followed from the middle of each arc, first in even steps, then by halving.

The places on the far side of the nearest one mirror these, and are left out.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.node_average import FILL_DAYS, MAX_CYCLE_DAYS, MAX_TRACKS
from satvis.analytic.one_liners import CELLS, one_liners
from satvis.base import constants as c
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.expression import Program, evaluate, parse
from satvis.results.worksheet import ABOVE, ALL, Cell, Column, Input, Worksheet

_INPUTS = {
    "altitude_km": ("Altitude of the circular orbit", limits.ALTITUDE_KM),
    "inclination_deg": ("Inclination", limits.INCLINATION_DEG),
    "latitude_deg": ("Latitude of the station", limits.LATITUDE_DEG),
    "theta_deg": ("Minimum elevation θ", limits.MIN_ELEVATION_DEG),
}
_NO_FIGURE = "n/a"
_BAD_INPUT = "An input is not a number within its limits, so there are no figures."


class Line(NamedTuple):
    name: str
    label: str
    expression: str


# The inputs, once they are within their limits. The names are those of a planner's own formulas.
PAPER = (
    Line("earth_radius_km", "the Earth's radius", f"{c.PAPER_RADIUS_KM}"),
    Line("mu_km3_s2", "the Earth's GM", f"{c.PAPER_MU_KM3_S2}"),
    Line("earth_rate_rad_s", "the Earth's rate of turn", f"{c.EARTH_RATE_RAD_S}"),
    Line("eccentricity", "the orbit is a circle", "0"),
    Line("radius_km", "the orbit's radius", "earth_radius_km + used_altitude_km"),
    Line("inclination_rad", "inclination", "RADIANS(used_inclination_deg)"),
    Line("latitude_rad", "latitude", "RADIANS(used_latitude_deg)"),
    Line("theta_rad", "minimum elevation", "RADIANS(used_theta_deg)"),
    Line("mean_motion_rad_s", "mean motion", "SQRT(mu_km3_s2 / radius_km^3)"),
    Line("period_s", "period", "2 * PI() / mean_motion_rad_s"),
    Line(
        "beta_rad",
        "half the visible arc",
        "MAX(0, ACOS(earth_radius_km / radius_km * COS(theta_rad)) - theta_rad)",
    ),
)

_SQUASH = 1 - (1 - 1 / c.WGS84_INVERSE_FLATTENING) ** 2
_PEAR_KM = -c.WGS72_J3 / c.WGS72_J2 / 2 * c.WGS72_RADIUS_KM


def _edge(side: str, sign: str) -> Iterator[Line]:
    """Seen from where the station's vertical meets the Earth's axis, the Earth is a sphere."""
    sine = f"SIN(latitude_rad {sign} beta_rad)"
    yield Line(
        f"{side}_radius_km",
        f"the radius flown at its {side}ern edge, with J3 and J2",
        f"radius_km - {_PEAR_KM:.4f} * {sine} "
        f"+ bulge * radius_km / 4 * (SIN(inclination_rad)^2 - 2 * {sine}^2)",
    )
    yield Line(
        f"{side}_reach_km",
        "from the foot of the vertical to there",
        f"SQRT({side}_radius_km^2 + 2 * {side}_radius_km * {sine} * foot_km + foot_km^2)",
    )
    yield Line(
        f"{side}_slope_rad",
        "the slope of that line",
        f"latitude_rad {sign} (ACOS(vertical_km / {side}_reach_km * COS(theta_rad)) - theta_rad)",
    )
    yield Line(
        f"{side}_edge_rad",
        f"the latitude of the {side}ern edge",
        f"{side}_slope_rad - ASIN(foot_km * COS({side}_slope_rad) / {side}_radius_km)",
    )


ORBIT = (
    Line("bulge", "J2 at this radius", f"{c.WGS72_J2} * (earth_radius_km / radius_km)^2"),
    Line(
        "orbit_rate_rad_s",
        "the satellite's rate from its node",
        "mean_motion_rad_s * (1 + 3 / 8 * bulge * (7 * COS(inclination_rad)^2 - 1))",
    ),
    Line(
        "turn",
        "how far the Earth turns under the node, for each radian of the orbit",
        "(earth_rate_rad_s + 3 / 2 * bulge * mean_motion_rad_s * COS(inclination_rad)) "
        "/ orbit_rate_rad_s",
    ),
    Line(
        "tilt_rad",
        "the inclination at the top of the orbit",
        "inclination_rad - 3 / 8 * bulge * SIN(2 * inclination_rad)",
    ),
)
VIEW = (
    Line(
        "vertical_km",
        "the station's vertical, down to the Earth's axis",
        f"{c.WGS84_RADIUS_KM} / SQRT(1 - {_SQUASH:.11f} * SIN(latitude_rad)^2)",
    ),
    Line(
        "foot_km",
        "how far its foot lies south of the centre",
        f"{_SQUASH:.11f} * vertical_km * SIN(latitude_rad)",
    ),
    *_edge("north", "+"),
    *_edge("south", "-"),
    Line(
        "centre_rad", "the latitude of the view's centre", "(north_edge_rad + south_edge_rad) / 2"
    ),
    Line(
        "view_rad",
        "the radius of the view",
        "MEDIAN(0, PI() / 2, (north_edge_rad - south_edge_rad) / 2)",
    ),
    Line(
        "off_mid",
        "the sine of the plane's distance from it: mean",
        "SIN(centre_rad) * COS(tilt_rad)",
    ),
    Line("off_swing", "and swing", "MAX(1E-12, COS(centre_rad) * SIN(tilt_rad))"),
    Line(
        "top_mid", "its part toward the top of the orbit: mean", "SIN(centre_rad) * SIN(tilt_rad)"
    ),
    Line("top_swing", "and swing", "COS(centre_rad) * COS(tilt_rad)"),
    Line(
        "first_place_rad",
        "the first place of the node with a pass",
        "ACOS(MEDIAN(-1, 1, (off_mid + SIN(view_rad)) / off_swing))",
    ),
    Line(
        "last_place_rad",
        "and the last",
        "ACOS(MEDIAN(-1, 1, (off_mid - SIN(view_rad)) / off_swing))",
    ),
    Line(
        "stride_rad",
        "a step along a pass: a sixth of half the slowest",
        "view_rad / MAX(0.1, 1 - turn) / 6",
    ),
)

# The rows. They crowd toward both ends, where the arc changes fastest.
PLACES = 60
# Of a stride. Even steps cannot jump the gap to the next pass, as halving from the start could.
_STEPS = (*[1.0] * 9, *(0.5**k for k in range(1, 10)))


def _march(way: str, sign: str) -> Iterator[Line]:
    reached = "0"
    for number, share in enumerate(_STEPS, start=1):
        tried = f"({reached} + {share:g} * stride_rad)"
        place = f"place {sign} turn * {tried}"
        along = f"middle {sign} {tried}"
        nearness = (
            f"(top_mid + top_swing * COS({place})) * COS({along}) "
            f"+ COS(centre_rad) * SIN({place}) * SIN({along})"
        )
        expression = f"IF({nearness} > COS(view_rad), {tried}, {reached})"
        reached = f"{way}_{number}"
        yield Line(reached, f"{way}, step {number} (rad)", expression)


COLUMNS = (
    Line(
        "place",
        "place of the node, from the nearest (rad)",
        "first_place_rad + (last_place_rad - first_place_rad) "
        f"* (1 - COS(PI() * number / {PLACES})) / 2",
    ),
    Line(
        "nearness",
        "cosine of the plane's distance",
        "SQRT(MAX(1E-12, 1 - (off_mid - off_swing * COS(place))^2))",
    ),
    Line(
        "middle",
        "middle of the arc in view (rad)",
        "ACOS(MEDIAN(-1, 1, (top_mid + top_swing * COS(place)) / nearness))",
    ),
    Line("half_arc", "half that arc (rad)", "ACOS(MIN(1, COS(view_rad) / nearness))"),
    Line(
        "area",
        "arc times places since the row above (rad²)",
        "(half_arc + above_half_arc) * (place - above_place)",
    ),
    Line("early", "track at the arc's start (rad)", "place - turn * (middle - half_arc)"),
    Line("late", "track at its end (rad)", "place - turn * (middle + half_arc)"),
    Line(
        "crossed",
        "tracks crossed since the row above (rad)",
        "ABS(early - above_early) + ABS(late - above_late)",
    ),
    *_march("forward", "+"),
    *_march("back", "-"),
    Line(
        "length",
        "the pass through the middle (rad)",
        # Each edge lies, on average, half of the last step further out.
        f"forward_{len(_STEPS)} + back_{len(_STEPS)} + {_STEPS[-1]:g} * stride_rad",
    ),
)
# By name: its label, and the function that sums up a column.
TOTALS = {
    "total_area": ("arc times places", "SUM", "area"),
    "total_crossed": ("tracks crossed", "SUM", "crossed"),
    "most_length": ("the longest pass, rad", "MAX", "length"),
}
RESULTS = (
    Line("seen", "1 if the station ever sees the satellite", "IF(total_area > 1E-12, 1, 0)"),
    Line("daily_contact", "contact, s a day", "seen * 86400 * total_area / (2 * PI()^2)"),
    Line(
        "daily_passes",
        "passes a day",
        "seen * 86400 * orbit_rate_rad_s * total_crossed / (4 * PI()^2)",
    ),
)
OUTPUTS = (
    Line("overhead_s", "The paper's figure", "period_s * beta_rad / PI()"),
    Line("longest_s", "Longest pass", "seen * most_length / orbit_rate_rad_s"),
    Line("mean_s", "Mean pass", "daily_contact / MAX(1E-12, daily_passes)"),
    Line("passes_per_day", "Passes a day", "daily_passes"),
    Line("contact_s_per_day", "Contact a day", "daily_contact"),
)

# Where it has been held against the estimate.
LOWEST_KM = 200
HIGHEST_KM = 22_000
# The rule by which satvis itself warns, in `repeat_cycle`.
CYCLES = tuple(
    Line(
        f"cycle_of_{days}",
        f"1 if the track nearly repeats in {days} days",
        f"IF(ROUND({days} / turn, 0) <= {MAX_TRACKS}, "
        f"IF(ABS({days} / turn - ROUND({days} / turn, 0)) < 1 / {FILL_DAYS}, 1, 0), 0)",
    )
    for days in range(1, MAX_CYCLE_DAYS + 1)
)
# Each label is the note's text, and each expression is 1 where it applies.
NOTES = (
    Line(
        "range_note",
        f"The altitude is outside this sheet's range of {LOWEST_KM} to {HIGHEST_KM:,} km. Do not "
        "plan on these figures: use satvis estimate.",
        f"IF(used_altitude_km < {LOWEST_KM}, 1, IF(used_altitude_km > {HIGHEST_KM}, 1, 0))",
    ),
    Line("reach_note", "The station never sees the satellite.", "1 - seen"),
    Line(
        "edge_note",
        "The station is at the edge of the orbit's reach, where every pass grazes. These figures "
        "can be far off: use satvis passes --summary.",
        "seen * IF(most_length < view_rad / 2, 1, 0)",
    ),
    Line(
        "repeat_note",
        "The ground track repeats, or nearly does. These figures are the average over all "
        "longitudes, and your station can be far from it: use satvis estimate.",
        f"seen * MAX({', '.join(line.name for line in CYCLES)}) "
        "* IF(SIN(inclination_rad) > SIN(RADIANS(1)), 1, 0)",
    ),
)


def worksheet(given: Mapping[str, float]) -> Worksheet:
    """`given` has the four inputs."""
    inputs = [Input(name, *about, given[name]) for name, about in _INPUTS.items()]
    known = _Known()
    steps = {
        "The inputs, within their limits": known.limited(inputs),
        "The paper": known.cells(PAPER),
        "The orbit": known.cells(ORBIT),
        "The station's view": known.cells(VIEW),
    }
    columns = known.columns(COLUMNS)
    steps["Over all places of the node"] = [*known.totals(), *known.cells(RESULTS)]
    steps["Repeating tracks"] = known.cells(CYCLES)
    steps["The one-liners, for low orbits"] = known.cells(_one_liner_lines())

    good = bool(known.values["inputs_good"])
    outputs = [
        cell._replace(
            formula=f'IF(inputs_good = 1, {cell.formula}, "{_NO_FIGURE}")',
            value=cell.value if good else _NO_FIGURE,
        )
        for cell in known.cells(OUTPUTS)
    ]
    notes = [_note("input_note", _BAD_INPUT, "inputs_good = 0", not good)]
    for cell in known.cells(NOTES):
        test = f"inputs_good * ({cell.formula}) = 1"
        notes.append(_note(cell.name, cell.label, test, good and bool(cell.value)))
    formula = " & ".join(remark.formula for remark in notes)
    note = Cell("note", "", formula, "".join(str(remark.value) for remark in notes))
    return Worksheet(inputs, outputs, note, steps, columns)


def _note(name: str, text: str, test: str, applies: bool) -> Cell:
    return Cell(name, "", f'IF({test}, "{text} ", "")', f"{text} " if applies else "")


def _one_liner_lines() -> list[Line]:
    lines = [Line(name, "a step that they share", text) for name, text in CELLS.items()]
    for formula in one_liners():
        quantity, text = formula.cells[-1]
        lines.append(Line(formula.name.replace("-", "_"), quantity, text))
    return lines


@cache
def _program(expression: str, names: tuple[str, ...]) -> Program:
    return parse(expression, names)


class _Known:
    """The values so far, by name."""

    def __init__(self) -> None:
        self.values: dict[str, Floats] = {}

    def _work_out(self, line: Line) -> Floats:
        with np.errstate(all="ignore"):
            value = evaluate(_program(line.expression, tuple(self.values)), self.values)
        self.values[line.name] = value
        return value

    def _kept(self, cell: Cell) -> Cell:
        self.values[cell.name] = np.array(cell.value, float)
        return cell

    def limited(self, inputs: list[Input]) -> list[Cell]:
        """Whatever is typed, the working has numbers that it can use."""
        cells = []
        tests = []
        for name, label, (low, high, _), value in inputs:
            formula = f"IF(ISNUMBER({name}), MEDIAN({low}, {high}, {name}), {low})"
            cells.append(Cell(f"used_{name}", label, formula, min(max(value, low), high)))
            tests.append(f"IF(ISNUMBER({name}), IF({name} = used_{name}, 1, 0), 0)")
        good = all(cell.value == given.value for cell, given in zip(cells, inputs, strict=True))
        cells.append(Cell("inputs_good", "1 if none was changed", " * ".join(tests), float(good)))
        return [self._kept(cell) for cell in cells]

    def cells(self, lines: Iterable[Line]) -> list[Cell]:
        return [Cell(*line, float(self._work_out(line))) for line in lines]

    def columns(self, lines: Iterable[Line]) -> list[Column]:
        self.values["number"] = np.arange(PLACES + 1.0)
        columns = [Column("number", "row", None, self.values["number"])]
        for line in lines:
            values = self._work_out(line)
            self.values[ABOVE + line.name] = np.append(values[0], values[:-1])
            columns.append(Column(*line, values))
        return columns

    def totals(self) -> list[Cell]:
        cells = []
        for name, (label, function, column) in TOTALS.items():
            values = self.values[column]
            total = values.sum() if function == "SUM" else values.max()
            cells.append(self._kept(Cell(name, label, f"{function}({ALL}{column})", float(total))))
        return cells
