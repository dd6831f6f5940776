"""The validity map: where in a sweep each formula holds."""

import shlex

import numpy as np

from satvis.base.arrays import Floats
from satvis.reporting.blocks.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Paragraph,
    Picture,
    Report,
)
from satvis.reporting.pages.sections import named_values
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.maps import Axis, heat_maps
from satvis.reporting.tables.summary import warning_lines
from satvis.reporting.tables.sweep_tables import sweep_answer
from satvis.results.sweep import Grid, Sweep

_MOST_PANELS = 5
_MOST_MAPS = 6
_SIDE_BY_SIDE = 3


def sweep_report(sweep: Sweep) -> Report:
    grid = sweep.grid
    rows = sweep.rows
    errors_pct = {
        "paper against the longest pass": np.array([r["longest_error_pct"] for r in rows], float),
        "paper against the mean pass": np.array([r["mean_error_pct"] for r in rows], float),
        "estimate against the mean pass": np.array(
            [r["window_mean_error_pct"] for r in rows], float
        ),
    }
    errors_pct |= {f.name: f.error_pct for f in sweep.formula_scores if not f.built_in}
    maps = _maps(sweep, errors_pct)
    first = next(block for block in maps if isinstance(block, Picture))
    # Without the first picture, and without its heading if it stood there alone.
    place = maps.index(first)
    alone = place + 1 == len(maps) or isinstance(maps[place + 1], Heading)
    del maps[place - alone : place + 1]
    blocks: list[Block] = [
        Bullets(sweep_answer(sweep), prominent=True),
        first,
        *maps,
        Heading("Method"),
        Paragraph(
            f"Each of {len(rows):,} cells is one satellite, simulated with SGP4 for {grid.days:g} "
            "days over a sea-level station on the Greenwich meridian. The paper's figure (Udofia, "
            "2022) is the duration of an overhead pass above the minimum elevation θ; the estimate "
            "is that of satvis estimate for the same days. Error = (model − simulated) / "
            "simulated."
        ),
    ]
    if sweep.warnings:
        blocks.append(Bullets(tuple(warning_lines(sweep.warnings))))
    blocks += [Heading("To repeat this run"), Code(_command(grid), "sh")]
    if any(formula.function for formula in grid.formulas):
        blocks.append(Paragraph("That leaves out the formulas that are Python functions."))
    return Report("Where the formula holds", [*blocks, named_values("Versions", sweep.versions)])


def _command(grid: Grid) -> str:
    lists = {
        "--altitude": grid.altitude_km,
        "--inclination": grid.inclination_deg,
        "--eccentricity": grid.eccentricity,
        "--argument-of-perigee": [grid.perigee_deg],
        "--latitude": grid.latitude_deg,
        "--min-elevation": grid.min_elevation_deg,
        "--days": [grid.days],
        "--tolerance": [grid.tolerance_pct],
    }
    words = ["satvis", "sweep"]
    for flag, values in lists.items():
        words += flag, ",".join(str(value).removesuffix(".0") for value in values)
    for formula in grid.formulas:
        if formula.expression:
            words += "--formula", f"{formula.quantity} = {formula.expression}"
    return shlex.join(words)


def _maps(sweep: Sweep, errors_pct: dict[str, Floats]) -> list[Block]:
    """The longest list runs along the maps, the next gives their rows, and the rest a page each."""
    axes = [Axis(*entry) for entry in sweep.grid.axes()]
    up, *others, theta = range(len(axes))
    across, down, *rest = sorted(others, key=lambda k: -len(axes[k].values))
    pages = [*rest, theta]
    page_count = int(np.prod([len(axes[k].values) for k in pages]))
    panels = axes[down].sample(_MOST_PANELS)
    blocks: list[Block] = []
    if len(panels) < len(axes[down].values) or page_count > _MOST_MAPS:
        blocks.append(
            Paragraph("The maps show an even sample of the grid; sweep.csv has every cell.")
        )
    cubes = {
        name: error_pct.reshape([len(axis.values) for axis in axes]).transpose(
            *pages, down, up, across
        )
        for name, error_pct in errors_pct.items()
    }
    names = list(cubes)
    number = 0
    for page in np.unique(np.rint(np.linspace(0, page_count - 1, _MOST_MAPS)).astype(int)):
        place = np.unravel_index(page, [len(axes[k].values) for k in pages])
        title = ", ".join(axes[k].at(int(index)) for k, index in zip(pages, place, strict=True))
        blocks.append(Heading(title))
        for first in range(0, len(names), _SIDE_BY_SIDE):
            shown = {name: cubes[name][place] for name in names[first : first + _SIDE_BY_SIDE]}
            number += 1
            caption = (
                f"{title}: a dot marks each cell within {sweep.grid.tolerance_pct:g}%, and red "
                "promises time that is not there."
            )
            data = shown, axes[across], axes[up], axes[down], panels, sweep.grid.tolerance_pct
            size_in = max(6.4, 2.2 + 2.6 * len(shown)), 1.4 + 2.3 * len(panels)
            blocks.append(picture(f"map-{number}", caption, heat_maps, *data, size_in=size_in))
    return blocks
