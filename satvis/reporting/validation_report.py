"""What a validation report says, in the order that a reviewer needs it."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from satvis.reporting import figures, tables
from satvis.reporting.canvas import render
from satvis.reporting.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Paragraph,
    Picture,
    Report,
    Table,
)
from satvis.reporting.summary import check_line, describe, durations_table, inapplicable_lines
from satvis.reporting.tables import Column, Columns
from satvis.reporting.toml_text import toml_text
from satvis.results.budget_steps import ASSUMPTIONS
from satvis.results.cases import grouped, orbit_of
from satvis.results.figures import FigureData
from satvis.results.rows import CaseKeys, ViewKeys
from satvis.results.validation import GRAZING_DEG, Validation
from satvis.text import counted, folded

_MOST_ROWS = 24

CaseRow = TypeVar("CaseRow", bound=CaseKeys)


class _Pivot(ViewKeys):
    figures: dict[str, float | None]


def validation_report(validation: Validation, shown: FigureData) -> Report:
    sections = _answer, _against_theta, _models, _budget, _distribution, _sky, _record
    blocks = [block for section in sections for block in section(validation, shown)]
    return Report(f"Pass durations, formula against simulation: {validation.scenario.name}", blocks)


def _picture(
    stem: str, caption: str, draw: Callable[..., None], *data: Any, height_in: float = 3.8
) -> Picture:
    return Picture(
        f"{stem}.png", caption, lambda: render(lambda f: draw(f, *data), (6.4, height_in))
    )


def _answer(validation: Validation, shown: FigureData) -> Iterator[Block]:
    scenario = validation.scenario
    yield Paragraph(
        "The paper's figure (Udofia, 2022) is how long a satellite stays above a minimum "
        "elevation θ if it passes straight overhead on an Earth that does not turn. Here it is "
        f"checked against simulated passes over {counted(len(scenario.stations), 'station')}: "
        f"{describe(scenario)}."
    )
    failed = () if validation.passed else ("A check FAILED: see Checks and warnings.",)
    yield Bullets((*failed, *validation.verdict.sentences), prominent=True)
    yield durations_table(validation, _MOST_ROWS)
    yield Paragraph(
        "Each error is the formula against the figure to its left, (formula − simulated) / "
        "simulated: a positive error promises time that is not there. 'Ideal' is the overhead "
        "pass simulated under the paper's own assumptions. Passes cut by the window are left out."
    )
    if len(validation.thresholds) > _MOST_ROWS and shown.worst:
        yield Paragraph(
            f"The run has {len(validation.thresholds):,} cases (an orbit, a station and a θ); "
            "result.json has them all. Of those with enough passes to judge, these are furthest "
            "off as the longest pass:"
        )
        yield tables.case_table(shown.worst, tables.THRESHOLDS, len(scenario.orbits()) > 1)


def _against_theta(validation: Validation, shown: FigureData) -> Iterator[Block]:
    if shown.curve is None:
        return
    yield Heading("Duration against θ")
    if len(validation.scenario.orbits()) > 1 or len(validation.scenario.stations) > 3:
        yield Paragraph(
            f"From here on, figures and tables by station show {shown.satellite}, the orbit with "
            "the most passes, from up to three stations spread in latitude."
        )
    caption = (
        "Ideal-world points lie on the formula; real passes spread from shortest to longest "
        "(bar: middle half, marker: median)."
        if shown.spreads
        else "The formula and its ideal world. The window holds no complete pass to compare."
    )
    yield _picture("duration", caption, figures.duration_against_theta, shown, height_in=4.4)


def _featured(rows: list[CaseRow], shown: FigureData) -> list[CaseRow]:
    """The rows of the orbit and stations on show, at as many thresholds as fit a page."""
    orbit = orbit_of(shown.thresholds[0])
    thetas_deg = list(grouped(shown.thresholds, lambda row: row["min_elevation_deg"]))
    thetas_deg = thetas_deg[:: len(thetas_deg) // 6 + 1]
    return [
        row
        for row in rows
        if orbit_of(row) == orbit
        and row["station"] in shown.spreads
        and row["min_elevation_deg"] in thetas_deg
    ]


def _pivot_table(
    rows: list[CaseRow], cell: Callable[[CaseRow], tuple[str, float | None]], spec: str
) -> Table:
    """One row for each station and θ. `cell` gives a row's column header and its figure."""
    views = grouped(rows, lambda row: (row["station"], row["min_elevation_deg"]))
    wide: list[_Pivot] = [
        {"station": station, "min_elevation_deg": theta_deg, "figures": dict(map(cell, mine))}
        for (station, theta_deg), mine in views.items()
    ]

    def column(header: str) -> Column[_Pivot]:
        return Column(header, lambda row: row["figures"][header], spec)

    return tables.case_table(wide, [column(header) for header in wide[0]["figures"]])


def _models(validation: Validation, shown: FigureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("Better models")
    yield Paragraph(" ".join(shown.model_notes))
    caption = f"{shown.closeup.name}: the closer a model lies to the simulated passes, the better."
    yield _picture("peak", caption, figures.duration_against_peak, shown.closeup)
    if lines := inapplicable_lines(validation):
        yield Bullets(lines)
    totals, tolerance_pct = validation.model_totals, validation.scenario.tolerance_pct
    if scored := [row for row in totals if row["p95_abs_error_pct"] is not None]:
        caption = (
            "All cases together: a diamond left of the dashed line means 95% of passes are "
            "within the tolerance."
        )
        yield _picture(
            "models", caption, figures.model_errors, scored, tolerance_pct, height_in=2.7
        )
    if not any(row["matched"] for row in totals):
        return
    yield tables.table(totals, tables.MODEL_ERRORS)
    yield Paragraph(
        f"A grazing pass peaks less than {GRAZING_DEG:g}° above θ. Its relative error has no "
        "bound, so it is in the counts above but is scored here, in seconds."
    )
    yield tables.table(totals, tables.GRAZING_IN_FULL)
    if rows := _featured(validation.models, shown):
        yield Paragraph(
            "The verdict holds a model to its 95th-percentile error in each case, in percent:"
        )
        yield _pivot_table(rows, lambda row: (row["model"], row["p95_abs_error_pct"]), ".3f")


def _budget(validation: Validation, shown: FigureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("Where the error comes from")
    yield Paragraph(
        "Each step drops one assumption and measures the change by simulation. Until 'window', "
        "the figure is the longest pass that the orbit could give the station. The steps add up "
        "to the whole error, but the split depends on their order."
    )
    caption = (
        f"{shown.closeup.name}: from the paper's figure to the mean pass; the longest step costs "
        "most."
    )
    yield _picture("budget", caption, figures.waterfall, shown.closeup)
    columns: Columns[str] = (
        Column("step", lambda step: step),
        Column("drops the assumption that", lambda step: ASSUMPTIONS[step]),
    )
    yield tables.table([row["step"] for row in shown.closeup.budget], columns)
    rows = _featured(validation.budget, shown)
    yield _pivot_table(rows, lambda row: (f"{row['step']} s", row["delta_s"]), "+z.1f")


def _distribution(validation: Validation, shown: FigureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("How long passes really last")
    yield Paragraph(
        "The estimate ('est.') is what satvis estimate gives with no propagation: the long-run "
        "average for one satellite. A short window scatters around it, most where the ground "
        "track nearly repeats."
    )
    caption = (
        f"{shown.closeup.name}: see how many passes fall short of the paper's figure, and how "
        "the estimate follows them."
    )
    yield _picture("distribution", caption, figures.distribution, shown.closeup, height_in=3.4)
    yield tables.case_table(_featured(shown.thresholds, shown), tables.AGAINST_ESTIMATE)


def _sky(validation: Validation, shown: FigureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("The passes in the sky")
    caption = (
        f"{shown.closeup.name}: the formula assumes a track through the centre, the zenith. "
        "Rings mark elevation."
    )
    yield _picture("sky", caption, figures.sky_plot, shown.closeup, height_in=4.2)
    caption = (
        f"{shown.closeup.name}: the gap between the curves at θ is the formula's error on the "
        "longest pass."
    )
    yield _picture("profile", caption, figures.elevation_profile, shown.closeup, height_in=3.4)


def _record(validation: Validation, shown: FigureData) -> Iterator[Block]:
    yield Heading("Checks and warnings")
    warnings = [f"Warning: {text}." for text in folded(validation.warnings)] or ["No warnings."]
    yield Bullets((*map(check_line, validation.checks), *warnings))
    record = validation.run
    yield Heading("To repeat this run")
    yield Paragraph(
        "Save this as a file, beside any input that it names, and pass it to satvis validate."
    )
    yield Code(toml_text(record["settings"]))
    if record["inputs"]:
        yield tables.table(record["inputs"], tables.INPUTS)
    for title, values in (("Constants", record["constants"]), ("Versions", record["versions"])):
        yield Paragraph(f"{title}: " + ", ".join(f"{k} {v}" for k, v in values.items()) + ".")
