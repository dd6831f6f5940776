"""The figures of a validation report and of `satvis time`."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from satvis.reporting.canvas import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SKY, short
from satvis.results.figures import Closeup, Curve, FigureData
from satvis.results.rows import ModelFigures

_THETA = "minimum elevation θ (°)"
_DURATION = "pass duration (s)"
# Models take these in the order of their list.
_MODEL_COLOURS = INK, ORANGE, GREEN, RED, PINK, BLUE
_MODEL_LINES = "-", "--", "-.", ":"


def _legend(figure: Figure, columns: int) -> None:
    figure.legend(loc="outside lower center", ncols=columns, columnspacing=1.2)


def _curve(axes: Axes, curve: Curve) -> None:
    axes.plot(curve.theta_deg, curve.duration_s, color=INK, label="formula")
    if curve.fit and curve.fitted_s is not None:
        law = f"fit: {curve.fit['amplitude_s']:.5g} exp(−{curve.fit['decay_per_deg']:.4f} θ)"
        axes.plot(curve.theta_deg, curve.fitted_s, "--", color=RED, label=law)
    axes.set(xlabel=_THETA, ylabel=_DURATION)


def formula_curves(figure: Figure, curves: Sequence[Curve]) -> None:
    """One panel for each altitude, in two columns when there are several."""
    columns = min(len(curves), 2)
    for index, curve in enumerate(curves, start=1):
        axes = figure.add_subplot(-(-len(curves) // columns), columns, index)
        _curve(axes, curve)
        axes.plot(curve.marked_deg, curve.marked_s, "o", color=BLUE, markersize=4, label="listed θ")
        axes.set(title=f"Overhead pass at {curve.altitude_km:,g} km", ylim=(0, None))
        axes.legend()


def duration_against_theta(figure: Figure, shown: FigureData) -> None:
    assert shown.curve
    axes = figure.add_subplot()
    _curve(axes, shown.curve)
    ideal = {row["limit_deg"]: row["ideal_s"] for row in shown.thresholds if row["ideal_s"]}
    axes.plot(
        list(ideal),
        list(ideal.values()),
        "o",
        color=INK,
        mfc="white",
        zorder=4,
        label="simulated, ideal world",
    )
    gap_deg = min(
        np.ptp(shown.curve.theta_deg) / 45, *np.diff(np.sort([*shown.curve.marked_deg, 999])) / 4
    )
    styles = zip(shown.spreads.items(), (BLUE, ORANGE, GREEN), "sD^", strict=False)
    for index, ((name, (theta_deg, spread_s)), colour, marker) in enumerate(styles):
        x = theta_deg + (index - (len(shown.spreads) - 1) / 2) * gap_deg
        axes.vlines(x, spread_s[0], spread_s[4], colour, linewidth=1)
        axes.vlines(x, spread_s[1], spread_s[3], colour, linewidth=4)
        axes.plot(
            x, spread_s[2], marker, color=colour, mec="white", markersize=7, label=short(name)
        )
    axes.set_ylim(0, None)
    _legend(figure, 2)


def duration_against_peak(figure: Figure, case: Closeup) -> None:
    axes = figure.add_subplot()
    axes.plot(
        *case.simulated[:2], "o", color=SKY, markersize=8, mec="none", zorder=1.6, label="simulated"
    )
    styles = zip(cycle(_MODEL_COLOURS), cycle(_MODEL_LINES), case.models.items())
    for colour, line, (model, (peak_deg, duration_s, scattered)) in styles:
        if scattered:
            axes.plot(peak_deg, duration_s, "+", color=colour, zorder=1.8, mew=0.8, label=model)
        else:
            axes.plot(peak_deg, duration_s, line, color=colour, label=model)
    axes.set(xlabel="peak elevation (°)", ylabel=_DURATION, ylim=(0, 1.03 * axes.get_ylim()[1]))
    _legend(figure, 5)


def model_errors(figure: Figure, totals: list[ModelFigures], tolerance_pct: float) -> None:
    axes = figure.add_subplot()
    marks = (
        ([row["median_abs_error_pct"] for row in totals], "median", "o", BLUE),
        ([row["p95_abs_error_pct"] for row in totals], "95th percentile", "D", ORANGE),
        ([row["max_abs_error_pct"] for row in totals], "worst", "x", INK),
    )
    for sizes_pct, name, marker, colour in marks:
        # A log axis has no room for an exact model.
        errors_pct = np.maximum(np.array(sizes_pct, float), 1e-4)
        axes.plot(errors_pct, [row["model"] for row in totals], marker, color=colour, label=name)
    if tolerance_pct:
        axes.axvline(
            tolerance_pct, color=RED, linestyle="--", label=f"tolerance, {tolerance_pct:g}%"
        )
    axes.set(
        xscale="log", xlabel="size of the error in duration (%)", ylim=(len(totals) - 0.5, -0.5)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    _legend(figure, 4)


def waterfall(figure: Figure, case: Closeup) -> None:
    axes = figure.add_subplot()
    ends_s = [case.analytic_s]
    bars = [("paper's figure", 0.0, ends_s[0], GREY, f"{ends_s[0]:,.1f}")]
    for row in case.budget:
        if (delta_s := row["delta_s"]) is not None:
            colour = BLUE if delta_s > 0 else RED
            bars.append((row["step"], ends_s[-1], delta_s, colour, f"{delta_s:+z,.1f}"))
            ends_s.append(ends_s[-1] + delta_s)
    bars.append(("mean pass", 0.0, ends_s[-1], GREY, f"{ends_s[-1]:,.1f}"))
    for index, (_, left_s, width_s, colour, text) in enumerate(bars):
        axes.barh(index, width_s, 0.6, left_s, color=colour)
        tip = max(left_s, left_s + width_s), index
        axes.annotate(text, tip, (5, 0), textcoords="offset points", va="center")
    axes.vlines(
        ends_s, np.arange(len(ends_s)) - 0.3, np.arange(len(ends_s)) + 1.3, INK, linewidth=0.6
    )
    axes.set_yticks(range(len(bars)), [bar[0] for bar in bars])
    axes.set(xlabel=_DURATION, xlim=(0, 1.2 * max(ends_s)), ylim=(len(bars) - 0.5, -0.5))
    axes.grid(False, axis="y")


def distribution(figure: Figure, case: Closeup) -> None:
    axes = figure.add_subplot()
    axes.stairs(case.simulated_share_pct, case.bin_edges_s, fill=True, color=SKY, label="simulated")
    if case.estimated_share_pct is not None:
        axes.stairs(
            case.estimated_share_pct, case.bin_edges_s, color=INK, linewidth=1.5, label="estimated"
        )
    axes.axvline(case.analytic_s, color=RED, linestyle="--", label="paper's figure")
    axes.set(xlabel=_DURATION, ylabel="share of passes (%)")
    _legend(figure, 3)


def sky_plot(figure: Figure, case: Closeup) -> None:
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    theta_deg, station = case.threshold["min_elevation_deg"], case.station
    around_deg, rim_deg = np.linspace(0, 360, 1441), min(theta_deg, 0) - 4
    if station.horizon or station.min_elevation_deg is not None:
        top_deg = np.full_like(around_deg, station.limit_deg(rim_deg))
        if mask := station.horizon:
            top_deg = np.maximum(
                top_deg, np.interp(around_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
            )
        axes.fill_between(
            np.radians(around_deg),
            rim_deg,
            top_deg,
            color=PINK,
            alpha=0.5,
            linewidth=0,
            label="horizon mask",
        )
    label = f"first {len(case.tracks)} passes" if len(case.tracks) > 1 else "pass"
    for index, track in enumerate(case.tracks):
        axes.plot(
            np.radians(track.azimuth_deg),
            track.elevation_deg,
            color=SKY,
            linewidth=0.8,
            label=label if index == 0 else None,
        )
    axes.plot(
        np.radians(case.longest.azimuth_deg),
        case.longest.elevation_deg,
        color=BLUE,
        linewidth=2.5,
        label="longest pass",
    )
    axes.plot(
        np.radians(around_deg),
        np.full_like(around_deg, theta_deg),
        "--",
        color=RED,
        label=f"θ = {theta_deg:g}°",
    )
    axes.set_rlim(90, rim_deg)
    axes.set_rgrids([30, 60], ["30°", "60°"])
    axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
    axes.grid(color="#c5cbd1")
    figure.legend(loc="outside right center")


def elevation_profile(figure: Figure, case: Closeup) -> None:
    axes = figure.add_subplot()
    axes.plot(
        case.longest.time_s,
        case.longest.elevation_deg,
        color=BLUE,
        linewidth=2.5,
        label="longest pass",
    )
    axes.plot(*case.ideal, color=INK, linewidth=1.2, label="ideal overhead pass")
    theta_deg = case.threshold["min_elevation_deg"]
    axes.axhline(theta_deg, color=RED, linestyle="--", label=f"θ = {theta_deg:g}°")
    axes.set(xlabel="time from the middle of the pass (s)", ylabel="elevation (°)")
    _legend(figure, 3)
