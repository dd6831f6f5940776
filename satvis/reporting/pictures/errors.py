"""Pictures of how far off the formulas and models are, and why."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from satvis.reporting.pictures.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    legend_below,
    short,
)
from satvis.reporting.pictures.durations import THETA
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.pictures import Ageing, Closeup, ErrorBand
from satvis.results.rows import FormulaTotal, ModelFigures
from satvis.results.validation import STEPS

_WITHIN = "#dfe5ea"
_MOST_POINTS = 3000


def against_theta(
    figure: Figure, bands: list[ErrorBand], tolerance_pct: float, error_label: str
) -> None:
    axes = figure.add_subplot()
    thetas_deg = np.unique(np.concatenate([band.theta_deg for band in bands]))
    gap_deg = min([max(np.ptp(thetas_deg), 5) / 60, *np.diff(thetas_deg) / (len(bands) + 1)])
    styles = zip(bands, (BLUE, RED, GREEN, PINK, ORANGE, SKY), "osD^vP", strict=False)
    for index, (band, colour, marker) in enumerate(styles):
        x = band.theta_deg + (index - (len(bands) - 1) / 2) * gap_deg
        least, median, most = band.error_pct
        axes.vlines(x, least, most, colour, linewidth=1.5)
        axes.plot(x, median, marker=marker, color=colour, linewidth=1, label=short(band.name))
    axes.axhspan(
        -tolerance_pct, tolerance_pct, color=_WITHIN, zorder=0, label=f"within {tolerance_pct:g}%"
    )
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.set(xlabel=THETA, ylabel=error_label, xlim=(thetas_deg[0] - 2, thetas_deg[-1] + 2))
    if len(thetas_deg) <= 10:
        axes.set_xticks(thetas_deg, [f"{theta_deg:g}" for theta_deg in thetas_deg])
    legend_below(figure, 3 if len(bands) == 2 else 2)


def of_formulas(
    figure: Figure, totals: list[FormulaTotal], tolerance_pct: float, error_label: str
) -> None:
    axes = figure.add_subplot()
    axes.axvspan(-tolerance_pct, tolerance_pct, color=_WITHIN, zorder=0)
    axes.axvline(0, color=INK, linewidth=0.6)
    for index, row in enumerate(totals):
        colour = BLUE if row["built_in"] else RED
        axes.hlines(index, row["least_error_pct"], row["most_error_pct"], colour, linewidth=2)
        axes.plot(row["median_error_pct"], index, "o" if row["built_in"] else "D", color=colour)
    axes.set_yticks(range(len(totals)), [short(row["formula"]) for row in totals])
    axes.set(xlabel=error_label, ylim=(len(totals) - 0.5, -0.5))


def of_models(figure: Figure, totals: list[ModelFigures], tolerance_pct: float) -> None:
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
    legend_below(figure, 4)


def against_age(figure: Figure, parts: list[Ageing]) -> None:
    columns = np.hstack(parts)
    age_days, *errors = columns[:, :: columns.shape[1] // _MOST_POINTS + 1]
    labels = "error in rise (s)", "in duration (%)"
    for axes, error, label in zip(figure.subplots(2, sharex=True), errors, labels, strict=True):
        axes.plot(age_days, error, ".", color=BLUE, markersize=3)
        axes.axhline(0, color=INK, linewidth=0.6)
        axes.set_ylabel(label)
    axes.set_xlabel("time from the element set's epoch (days)")


def waterfall(figure: Figure, case: Closeup, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    plain = unit.spec(1)
    signed = unit.spec(1, "+")
    ends = [case.analytic_s / unit.seconds]
    bars = [("paper's figure", 0.0, ends[0], GREY, format(ends[0], plain))]
    for row in case.budget:
        if row["delta_s"] is not None:
            change = row["delta_s"] / unit.seconds
            colour = BLUE if change > 0 else RED
            bars.append(
                (STEPS[row["step"]].label, ends[-1], change, colour, format(change, signed))
            )
            ends.append(ends[-1] + change)
    bars.append(("mean pass", 0.0, ends[-1], GREY, format(ends[-1], plain)))
    for index, (_, left, width, colour, text) in enumerate(bars):
        axes.barh(index, width, 0.6, left, color=colour)
        tip = max(left, left + width), index
        axes.annotate(text, tip, (5, 0), textcoords="offset points", va="center")
    axes.vlines(ends, np.arange(len(ends)) - 0.3, np.arange(len(ends)) + 1.3, INK, linewidth=0.6)
    axes.set_yticks(range(len(bars)), [bar[0] for bar in bars])
    axes.set(xlabel=f"pass duration ({unit.name})", xlim=(0, 1.2 * max(ends)))
    axes.set_ylim(len(bars) - 0.5, -0.5)
    axes.grid(False, axis="y")
