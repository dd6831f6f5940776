"""The validity map: heat maps of a sweep, with the tolerance drawn on them."""

from functools import partial
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from satvis.arrays import Bools, Floats
from satvis.reporting.canvas import GREY, INK, render
from satvis.reporting.document import Block, Bullets, Heading, Paragraph, Picture, Report
from satvis.results.rows import SweepRow
from satvis.results.sweep import Grid, Sweep

_ErrorKey = Literal["longest_error_pct", "mean_error_pct", "estimated_mean_error_pct"]
_Axis = Literal["inclination_deg", "latitude_deg"]
_AXES: tuple[_Axis, _Axis] = "inclination_deg", "latitude_deg"
_ERRORS: dict[_ErrorKey, str] = {
    "longest_error_pct": "formula against the longest pass",
    "mean_error_pct": "formula against the mean pass",
    "estimated_mean_error_pct": "estimate against the mean pass",
}
_LEVELS_PCT = [-50, -20, -10, -5, -2, -1, 1, 2, 5, 10, 20, 50]
_MOST_PANELS = 5
_MOST_MAPS = 6
_MOST_TICKS = 12
_HATCH: dict[str, Any] = {
    "facecolor": "#d9dde1",
    "edgecolor": GREY,
    "hatch": "////",
    "linewidth": 0,
}


def sweep_report(sweep: Sweep) -> Report:
    grid, rows, warnings = sweep.grid, sweep.rows, sweep.warnings
    blocks: list[Block] = [
        Paragraph(
            f"Each of {len(rows):,} cells is one satellite on a circular orbit, simulated with "
            "SGP4 "
            f"for {grid.days:g} days over a sea-level station on the Greenwich meridian. The "
            "formula (Udofia, 2022) gives the duration of an overhead pass above the minimum "
            "elevation θ; the estimate is that of satvis estimate. Error = (model − simulated) / "
            "simulated, so red promises time that is not there."
        ),
        Bullets(tuple(_tally(rows, key, grid.tolerance_pct) for key in _ERRORS), prominent=True),
    ]
    if warnings:
        blocks.append(Bullets(tuple(f"Warning: {text}." for text in warnings)))
    panels = min(len(grid.inclination_deg), len(grid.latitude_deg))
    if panels > _MOST_PANELS or len(grid.min_elevation_deg) > _MOST_MAPS:
        blocks.append(
            Paragraph("The maps show an even sample of the grid; sweep.csv has every cell.")
        )
    size_in = 10, 1.4 + 2.3 * min(panels, _MOST_PANELS)
    for number, theta_deg in enumerate(_sample(grid.min_elevation_deg, _MOST_MAPS), start=1):
        draw = partial(
            _map, grid=grid, rows=[r for r in rows if r["min_elevation_deg"] == theta_deg]
        )
        caption = (
            f"θ = {theta_deg:g}°: the black contour parts the cells within "
            f"{grid.tolerance_pct:g}%, "
            "which have a dot, from the rest."
        )
        blocks += [
            Heading(f"θ = {theta_deg:g}°"),
            Picture(f"map-{number}.png", caption, partial(render, draw, size_in)),
        ]
    return Report("Where the formula holds", blocks)


def _tally(rows: list[SweepRow], key: _ErrorKey, tolerance_pct: float) -> str:
    errors_pct = [abs(error) for row in rows if (error := row[key]) is not None]
    within = sum(error <= tolerance_pct for error in errors_pct)
    return (
        f"The {_ERRORS[key]} is within {tolerance_pct:g}% in {within:,} of the "
        f"{len(errors_pct):,} cells that have a complete pass."
    )


def _sample(values: tuple[float, ...], most: int) -> list[float]:
    picks = np.unique(np.rint(np.linspace(0, len(values) - 1, most)).astype(int))
    return [sorted(values)[k] for k in picks]


def _map(figure: Figure, grid: Grid, rows: list[SweepRow]) -> None:
    # The longer list runs along the axis; the other gives the rows of panels.
    across, down = sorted(_AXES, key=lambda k: -len(getattr(grid, k)))
    xs, ys = sorted(getattr(grid, across)), sorted(grid.altitude_km)
    panels = _sample(getattr(grid, down), _MOST_PANELS)
    cells = {(row[down], row["altitude_km"], row[across]): row for row in rows}
    all_axes = figure.subplots(len(panels), len(_ERRORS), sharex=True, sharey=True, squeeze=False)
    for line, panel in zip(all_axes, panels, strict=True):
        for axes, key in zip(line, _ERRORS, strict=True):
            error_pct = np.array([[cells[panel, y, x][key] for x in xs] for y in ys], float)
            mesh = _panel(axes, error_pct, grid.tolerance_pct)
        line[0].set_ylabel(f"{down.removesuffix('_deg')} {panel:g}°\naltitude (km)")
    for top, bottom, title in zip(all_axes[0], all_axes[-1], _ERRORS.values(), strict=True):
        top.set_title(title, fontsize=10)
        bottom.set_xlabel(f"{across.removesuffix('_deg')} (°)")
    for axis, values, most in ((axes.xaxis, xs, 7), (axes.yaxis, ys, _MOST_TICKS)):
        ticks = range(0, len(values), -(-len(values) // most))
        axis.set_ticks(ticks, [f"{values[k]:,g}" for k in ticks])
    for axes in all_axes.flat:
        axes.tick_params(labelsize=9)
    figure.colorbar(
        mesh,
        ax=all_axes,
        label="error (%)",
        ticks=_LEVELS_PCT,
        aspect=12 * len(panels) + 6,
        pad=0.02,
    )
    within = Line2D(
        [], [], color=INK, marker=".", label=f"within {grid.tolerance_pct:g}%, and its contour"
    )
    figure.legend(
        handles=[within, Patch(label="no complete pass", **_HATCH)],
        loc="outside lower center",
        ncols=2,
    )


def _panel(axes: Axes, error_pct: Floats, tolerance_pct: float) -> Any:
    height, width = error_pct.shape
    axes.grid(False)
    axes.fill_between([-0.5, width - 0.5], -0.5, height - 0.5, zorder=0, **_HATCH)
    colours = colormaps["RdBu_r"]
    norm = BoundaryNorm(_LEVELS_PCT, colours.N, extend="both")
    edges = np.arange(width + 1) - 0.5, np.arange(height + 1) - 0.5
    mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(error_pct), cmap=colours, norm=norm)
    within = np.abs(error_pct) <= tolerance_pct
    axes.plot(*np.nonzero(within)[::-1], ".", color=INK, markersize=2)
    _outline(axes, within)
    axes.set(xlim=(-0.5, width - 0.5), ylim=(-0.5, height - 0.5))
    return mesh


def _outline(axes: Axes, inside: Bools) -> None:
    """Along cell edges: a smooth contour would claim to know what lies between the cells."""
    y, x = np.nonzero(inside[:, 1:] != inside[:, :-1])
    axes.vlines(x + 0.5, y - 0.5, y + 0.5, INK, linewidth=1.4, capstyle="projecting")
    y, x = np.nonzero(inside[1:] != inside[:-1])
    axes.hlines(y + 0.5, x - 0.5, x + 0.5, INK, linewidth=1.4, capstyle="projecting")
