"""A trade's checked quantity, against one varied key or over two."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satvis.base.arrays import Floats
from satvis.reporting.pictures import maps
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, ORANGE, RED, legend_below
from satvis.reporting.pictures.maps import Axis
from satvis.reporting.tables.trade_tables import Scale, scale_of, spoken
from satvis.results.rows import DesignCheckRow
from satvis.results.trade import DesignRow, Trade
from satvis.values.checks import Check

_STAR: dict[str, Any] = {"markersize": 16, "color": ORANGE, "markeredgecolor": INK, "zorder": 5}
_NUMBERS = "{x:,.10g}"


def against_key(figure: Figure, trade: Trade, check: DesignCheckRow, key: str) -> None:
    axes = figure.add_subplot()
    rows = trade.designs
    across = _places(axes, Axis(spoken(key), "", [row[key] for row in rows]))
    scale = _scale(rows, check)
    values = np.array([row[check["column"]] for row in rows], float) / scale.size
    passed = np.array([row["passed"] for row in rows])
    if not any(isinstance(row[key], str) for row in rows):
        order = np.argsort(across)
        axes.plot(across[order], values[order], color=GREY, linewidth=1)
    axes.plot(across[passed], values[passed], "o", color=BLUE, label="passes every check")
    axes.plot(across[~passed], values[~passed], "x", color=INK, label="fails one or more")
    if (lacking := np.isnan(values)).any():
        top: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        marks = across[lacking], np.ones(lacking.sum())
        axes.plot(*marks, "^", color=GREY, label="a backlog, or no value", **top)
    for k, bound in enumerate(filter(np.isfinite, _bounds(check))):
        axes.axhline(bound / scale.size, color=RED, linestyle="--", label=None if k else "bound")
    named = rows.index(trade.named)
    _star(axes, trade, across[named], values[named])
    axes.set_ylabel(scale.label)
    axes.yaxis.set_major_formatter(_NUMBERS)
    legend_below(figure, 3)


def _places(axes: Axes, axis: Axis) -> Floats:
    """Where each design stands along the picture, whose axis is labelled to match."""
    axes.set_xlabel(axis.name)
    if axis.name == "walker":
        axes.set_xlabel("satellites; a mark for each Walker pattern")
        axes.locator_params("x", integer=True)
        return np.array([str(pattern).partition("/")[0] for pattern in axis.values], float)
    if any(isinstance(value, str) for value in axis.values):
        maps.set_ticks(axes.xaxis, axis, maps.TICKS_ACROSS)
        return np.argsort(axis.order()).astype(float)
    return np.array(axis.values, float)


def design_map(
    figure: Figure, trade: Trade, rows: Sequence[DesignRow], check: DesignCheckRow, *keys: str
) -> None:
    """`rows` are every combination of the two keys, the first varying slowest."""
    axes = figure.add_subplot()
    across, up = (Axis(spoken(key), "", trade.lists[key]) for key in keys)
    cells = (
        np.arange(len(rows)).reshape(len(across.values), -1).T[np.ix_(up.order(), across.order())]
    )
    values = np.array([row[check["column"]] for row in rows], float)[cells]
    passed = np.array([row["passed"] for row in rows])[cells]
    height, width = cells.shape

    axes.grid(False)
    label = "a backlog, or no value" if np.isnan(values).any() else None
    axes.fill_between([-0.5, width - 0.5], -0.5, height - 0.5, zorder=0, label=label, **maps.HATCH)
    edges = np.arange(width + 1) - 0.5, np.arange(height + 1) - 0.5
    scale = _scale(rows, check)
    mesh = axes.pcolormesh(*edges, np.ma.masked_invalid(values / scale.size), cmap="YlGnBu_r")
    figure.colorbar(mesh, label=scale.label, format=_NUMBERS)
    least, most = _bounds(check)
    maps.outline(axes, (values >= least) & (values <= most), RED)
    axes.plot([], [], color=RED, label="bound")
    dots = np.nonzero(passed)[::-1]
    dot: dict[str, Any] = {"color": "white", "markeredgecolor": INK, "markersize": 5}
    axes.plot(*dots, "o", label="passes every check", **dot)
    ((row, column),) = np.argwhere(cells == rows.index(trade.named))
    _star(axes, trade, column, row)

    axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]], xlabel=across.name, ylabel=up.name)
    maps.set_ticks(axes.xaxis, across, maps.TICKS_ACROSS)
    maps.set_ticks(axes.yaxis, up, maps.TICKS_UP)
    legend_below(figure, 2 if label else 3)


def _scale(rows: Sequence[DesignRow], check: DesignCheckRow) -> Scale:
    return scale_of(check["quantity"], max(row[check["column"]] or 0 for row in rows))


def _bounds(check: DesignCheckRow) -> tuple[float, float]:
    return Check(
        check["quantity"],
        check["tolerance"],
        check["expected"],
        at_least=check["at_least"],
        at_most=check["at_most"],
    ).bounds()


def _star(axes: Axes, trade: Trade, across: float, up: float) -> None:
    axes.plot(across, up, "*", label="best" if trade.passed else "nearest miss", **_STAR)
