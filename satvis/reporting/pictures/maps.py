"""Maps: a sweep's errors with the tolerance drawn on them, and a constellation's coverage."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from satvis.base.arrays import Bools, Floats
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, RED, SKY, legend_below, short
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.rows import LatitudeRow, PointRow

_LEVELS_PCT = [-50, -20, -10, -5, -2, -1, 1, 2, 5, 10, 20, 50]
TICKS_ACROSS = 7
TICKS_UP = 12
HATCH: dict[str, Any] = {
    "facecolor": "#d9dde1",
    "edgecolor": GREY,
    "hatch": "////",
    "linewidth": 0,
}


class Axis(NamedTuple):
    name: str
    unit: str
    values: Sequence[float | str]

    def order(self) -> list[int]:
        """Ascending. Words such as sso come last, as they are listed."""
        keys = [math.inf if isinstance(value, str) else value for value in self.values]
        return sorted(range(len(keys)), key=keys.__getitem__)

    def sample(self, most: int) -> list[int]:
        picks = np.unique(np.rint(np.linspace(0, len(self.values) - 1, most)).astype(int))
        return [self.order()[k] for k in picks]

    def tick(self, index: int) -> str:
        value = self.values[index]
        return value if isinstance(value, str) else f"{value:,g}"

    def at(self, index: int) -> str:
        unit = "" if isinstance(self.values[index], str) else self.unit
        return f"{self.name} = {self.tick(index)}{unit}"

    def label(self) -> str:
        return f"{self.name} ({self.unit.strip()})" if self.unit else self.name


def heat_maps(
    figure: Figure,
    errors_pct: dict[str, Floats],
    across: Axis,
    up: Axis,
    down: Axis,
    panels: list[int],
    tolerance_pct: float,
) -> None:
    """A column for each of `errors_pct`, whose dimensions are down, up and across."""
    all_axes = figure.subplots(
        len(panels), len(errors_pct), sharex=True, sharey=True, squeeze=False
    )
    for line, panel in zip(all_axes, panels, strict=True):
        for axes, error_pct in zip(line, errors_pct.values(), strict=True):
            mesh = _panel(axes, error_pct[panel][np.ix_(up.order(), across.order())], tolerance_pct)
            axes.tick_params(labelsize=9)
        line[0].set_ylabel(f"{down.at(panel)}\n{up.label()}")
    for top, bottom, title in zip(all_axes[0], all_axes[-1], errors_pct, strict=True):
        top.set_title(short(title), fontsize=10)
        bottom.set_xlabel(across.label())
    set_ticks(axes.xaxis, across, TICKS_ACROSS)
    set_ticks(axes.yaxis, up, TICKS_UP)
    aspect = 12 * len(panels) + 6
    figure.colorbar(
        mesh, ax=all_axes, label="error (%)", ticks=_LEVELS_PCT, aspect=aspect, pad=0.02
    )
    within = Line2D(
        [], [], color=INK, marker=".", label=f"within {tolerance_pct:g}%, and its contour"
    )
    handles = [within, Patch(label="no pass, or no value", **HATCH)]
    figure.legend(handles=handles, loc="outside lower center", ncols=2)


def set_ticks(drawn: DrawnAxis, axis: Axis, most: int) -> None:
    order = axis.order()
    ticks = range(0, len(order), math.ceil(len(order) / most))
    drawn.set_ticks(ticks, [axis.tick(order[k]) for k in ticks])


def _panel(axes: Axes, error_pct: Floats, tolerance_pct: float) -> Any:
    height, width = error_pct.shape
    axes.grid(False)
    axes.fill_between([-0.5, width - 0.5], -0.5, height - 0.5, zorder=0, **HATCH)
    colours = colormaps["RdBu_r"]
    norm = BoundaryNorm(_LEVELS_PCT, colours.N, extend="both")
    edges = np.arange(width + 1) - 0.5, np.arange(height + 1) - 0.5
    mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(error_pct), cmap=colours, norm=norm)
    within = np.abs(error_pct) <= tolerance_pct
    axes.plot(*np.nonzero(within)[::-1], ".", color=INK, markersize=2)
    outline(axes, within)
    axes.set(xlim=(-0.5, width - 0.5), ylim=(-0.5, height - 0.5))
    return mesh


def outline(axes: Axes, inside: Bools, colour: str = INK) -> None:
    """Along cell edges: a smooth contour would claim to know what lies between the cells."""
    y, x = np.nonzero(inside[:, 1:] != inside[:, :-1])
    axes.vlines(x + 0.5, y - 0.5, y + 0.5, colour, linewidth=1.4, capstyle="projecting")
    y, x = np.nonzero(inside[1:] != inside[:-1])
    axes.hlines(y + 0.5, x - 0.5, x + 0.5, colour, linewidth=1.4, capstyle="projecting")


def world_map(figure: Figure, points: list[PointRow], grid_deg: float) -> None:
    """On a graticule, with no coastlines."""
    latitude_deg = np.unique([row["latitude_deg"] for row in points])
    south_deg, north_deg = np.clip(latitude_deg[[0, -1]] + [-grid_deg / 2, grid_deg / 2], -90, 90)
    gaps_s = [row["longest_gap_s"] or 0 for row in points]
    gap = TimeUnit.everyday(gaps_s)
    panels = (
        ("covered (% of the time)", [row["coverage_pct"] for row in points], "viridis"),
        (f"longest gap ({gap.name})", [gap_s / gap.seconds for gap_s in gaps_s], "viridis_r"),
        ("mean number in view", [row["mean_in_view"] for row in points], "viridis"),
    )
    for axes, (label, values, colours) in zip(figure.subplots(3, sharex=True), panels, strict=True):
        cells: Floats = np.reshape(values, (len(latitude_deg), -1))
        low, high = cells.min(), cells.max()
        if high - low < 1e-6:  # One colour, on a scale that stays within what can be.
            low, high = (low - 1, low) if low >= 1 else (0, 1)
        extent = -180, 180, south_deg, north_deg
        style = {"origin": "lower", "aspect": "auto", "interpolation": "none"}
        image = axes.imshow(cells, colours, vmin=low, vmax=high, extent=extent, **style)
        figure.colorbar(image, ax=axes, label=label, pad=0.02, aspect=14)
        axes.grid(color="white", alpha=0.4, linewidth=0.5)
        axes.set(xticks=range(-180, 181, 60), ylabel="latitude (°)")
        if north_deg - south_deg == 180:
            axes.set_yticks(range(-90, 91, 30))
    axes.set_xlabel("longitude (° east)")


def by_latitude(figure: Figure, rows: list[LatitudeRow]) -> None:
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    x = [row["latitude_deg"] for row in rows]
    top.plot(x, [row["mean_in_view"] for row in rows], "o", color=SKY, label="simulated")
    if rows[0]["formula_in_view"] is not None:
        top.plot(
            x,
            [row["estimated_in_view"] for row in rows],
            ".-",
            color=INK,
            markersize=2,
            label="estimate",
        )
        top.axhline(rows[0]["formula_in_view"], color=RED, linestyle="--", label="cap formula")
    top.set(ylabel="mean number in view", ylim=(0, 1.04 * top.get_ylim()[1]))
    bottom.plot(x, [row["coverage_pct"] for row in rows], ".-", color=BLUE)
    bottom.set(xlabel="latitude (°)", ylabel="covered (%)")
    legend_below(figure, 3)
