"""Pictures of single passes: how long they last, and how a station sees them."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satvis.reporting.pictures.canvas import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    legend_below,
    short,
)
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.pictures import Closeup, Curve, Histogram, PictureData, SkyView, Stages

THETA = "minimum elevation θ (°)"
# Models take these in the order of their list.
_MODEL_COLOURS = INK, ORANGE, GREEN, RED, PINK, BLUE
_MODEL_LINES = "-", "--", "-.", ":"


def _curve(axes: Axes, curve: Curve, unit: TimeUnit) -> None:
    axes.plot(curve.theta_deg, curve.duration_s / unit.seconds, color=INK, label="paper's figure")
    if curve.fit and curve.fitted_s is not None:
        law = f"fit: {curve.fit['amplitude_s']:.5g} s · exp(−{curve.fit['decay_per_deg']:.4f} θ)"
        axes.plot(curve.theta_deg, curve.fitted_s / unit.seconds, "--", color=RED, label=law)
    axes.set(xlabel=THETA, ylabel=f"pass duration ({unit.name})")


def formula_curves(figure: Figure, curves: Sequence[Curve]) -> None:
    """One panel for each altitude, in two columns when there are several."""
    columns = min(len(curves), 2)
    for index, curve in enumerate(curves, start=1):
        axes = figure.add_subplot(-(-len(curves) // columns), columns, index)
        unit = TimeUnit.suiting(curve.marked_s)
        _curve(axes, curve, unit)
        marked = curve.marked_deg, curve.marked_s / unit.seconds
        axes.plot(*marked, "o", color=BLUE, markersize=4, label="listed θ")
        axes.set(title=f"Overhead pass at {curve.altitude_km:,g} km", ylim=(0, None))
        axes.legend()


def against_theta(figure: Figure, curve: Curve, shown: PictureData, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    _curve(axes, curve, unit)
    ideal = {r["limit_deg"]: r["ideal_s"] / unit.seconds for r in shown.thresholds if r["ideal_s"]}
    label = "simulated, ideal world"
    axes.plot(list(ideal), list(ideal.values()), "o", color=INK, mfc="white", zorder=4, label=label)
    gap_deg = min(np.ptp(curve.theta_deg) / 45, *np.diff(np.sort([*curve.marked_deg, 999])) / 4)
    styles = zip(shown.spreads.items(), (BLUE, ORANGE, GREEN), "sD^", strict=False)
    for index, ((name, (theta_deg, spread_s)), colour, marker) in enumerate(styles):
        x = theta_deg + (index - (len(shown.spreads) - 1) / 2) * gap_deg
        least, low, median, high, most = spread_s / unit.seconds
        axes.vlines(x, least, most, colour, linewidth=1)
        axes.vlines(x, low, high, colour, linewidth=4)
        axes.plot(x, median, marker, color=colour, mec="white", markersize=7, label=short(name))
    axes.set_ylim(0, None)
    legend_below(figure, 2)


def against_peak(figure: Figure, case: Closeup, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    points = case.simulated.peak_elevation_deg, case.simulated.duration_s / unit.seconds
    axes.plot(*points, "o", color=SKY, markersize=8, mec="none", zorder=1.6, label="simulated")
    styles = zip(cycle(_MODEL_COLOURS), cycle(_MODEL_LINES), case.models.items())
    for colour, line, (model, (peak_deg, duration_s, scattered)) in styles:
        points = peak_deg, duration_s / unit.seconds
        if scattered:
            axes.plot(*points, "+", color=colour, zorder=1.8, mew=0.8, label=model)
        else:
            axes.plot(*points, line, color=colour, label=model)
    axes.set(xlabel="peak elevation (°)", ylabel=f"pass duration ({unit.name})")
    axes.set_ylim(0, 1.03 * axes.get_ylim()[1])
    legend_below(figure, 5)


def by_stage(figure: Figure, stages: Stages, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    x = stages.altitude_km
    axes.plot(x, stages.analytic_s / unit.seconds, color=INK, label="paper's figure")
    axes.plot(x, stages.longest_s / unit.seconds, "o", color=BLUE, label="longest pass")
    axes.plot(x, stages.mean_s / unit.seconds, "s", color=RED, label="mean pass")
    axes.set(xlabel="mean altitude (km)", ylabel=f"pass duration ({unit.name})", ylim=(0, None))
    axes.xaxis.set_inverted(bool(x[-1] < x[0]))
    legend_below(figure, 3)


def distribution(figure: Figure, histogram: Histogram) -> None:
    axes = figure.add_subplot()
    edges_pct = histogram.edges_pct
    axes.stairs(histogram.simulated_share_pct, edges_pct, fill=True, color=SKY, label="simulated")
    if histogram.estimated_share_pct is not None:
        label = "estimate, all nodes"
        axes.stairs(histogram.estimated_share_pct, edges_pct, color=INK, linewidth=1.5, label=label)
    axes.axvline(100, color=RED, linestyle="--", label="paper's figure")
    axes.set(xlabel="pass duration (% of the paper's figure)", ylabel="share of passes (%)")
    legend_below(figure, 3)


def _limit_label(sky: SkyView) -> tuple[float, str]:
    limit_deg = sky.station.limit_deg(sky.min_elevation_deg)
    name = "θ =" if limit_deg == sky.min_elevation_deg else "own minimum,"
    return limit_deg, f"{name} {limit_deg:g}°"


def sky_plot(figure: Figure, sky: SkyView) -> None:
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    limit_deg, limit_label = _limit_label(sky)
    around_deg = np.linspace(0, 360, 1441)
    around_rad = np.radians(around_deg)
    rim_deg = min(limit_deg, 0) - 4
    if mask := sky.station.horizon:
        top_deg = np.interp(around_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
        style = {"color": PINK, "alpha": 0.5, "linewidth": 0, "label": "horizon mask"}
        axes.fill_between(around_rad, rim_deg, np.maximum(top_deg, rim_deg), **style)
    label = f"first {len(sky.tracks)} passes" if len(sky.tracks) > 1 else "pass"
    for index, track in enumerate(sky.tracks):
        path = np.radians(track.azimuth_deg), track.elevation_deg
        axes.plot(*path, color=SKY, linewidth=0.8, label=label if index == 0 else None)
    path = np.radians(sky.longest.azimuth_deg), sky.longest.elevation_deg
    axes.plot(*path, color=BLUE, linewidth=2.5, label="longest pass")
    axes.plot(around_rad, np.full_like(around_deg, limit_deg), "--", color=RED, label=limit_label)
    axes.set_rlim(90, rim_deg)
    axes.set_rgrids([30, 60], ["30°", "60°"])
    axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
    axes.grid(color="#c5cbd1")
    figure.legend(loc="outside right center")


def elevation_profile(figure: Figure, case: Closeup, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    longest = case.sky.longest
    ideal_s, ideal_deg = case.ideal
    time = longest.time_s / unit.seconds
    axes.plot(time, longest.elevation_deg, color=BLUE, linewidth=2.5, label="longest pass")
    axes.plot(
        ideal_s / unit.seconds, ideal_deg, color=INK, linewidth=1.2, label="ideal overhead pass"
    )
    limit_deg, label = _limit_label(case.sky)
    axes.axhline(limit_deg, color=RED, linestyle="--", label=label)
    axes.set(xlabel=f"time from the middle of the pass ({unit.name})", ylabel="elevation (°)")
    legend_below(figure, 3)
