"""Pictures of a constellation's coverage."""

import numpy as np
from matplotlib.figure import Figure

from satvis.base.arrays import Floats
from satvis.reporting.pictures.canvas import BLUE, INK, RED, SKY, legend_below
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.rows import LatitudeRow, PointRow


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
