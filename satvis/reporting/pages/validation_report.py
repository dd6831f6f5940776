"""What a validation report says, in the order that a reviewer needs it."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from satvis.base.wording import counted
from satvis.reporting.blocks.document import Block, Bullets, Heading, Paragraph, Report
from satvis.reporting.data.workbook import workbook
from satvis.reporting.pages.sections import (
    failure_notice,
    formula_blocks,
    life_blocks,
    record_blocks,
)
from satvis.reporting.pictures import durations, errors
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.tables import columns, summary, tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.plan_table import lone_decay, plan_table
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.results.cases import can_judge, grouped, orbit_of
from satvis.results.decay import decay_sentences
from satvis.results.estimates import LONG_RUN_SPAN, brief_long_run_sentence
from satvis.results.pictures import PictureData
from satvis.results.rows import CaseKeys, Row
from satvis.results.validation import GRAZING_DEG, STEPS, Validation, formula_rows
from satvis.results.worksheet import Worksheet

_MOST_ROWS = 24

CaseRow = TypeVar("CaseRow", bound=CaseKeys)


def validation_report(validation: Validation, shown: PictureData) -> Report:
    sections = _answer, _findings, _against_theta, _budget, _distribution, _formulas, _models, _sky
    blocks = [block for section in sections for block in section(validation, shown)]
    warnings = summary.unsaid(validation.warnings, blocks)
    blocks += record_blocks(validation.run, validation.checks, warnings, "validate")
    if any(formula.function for formula in validation.staged.formulas):
        blocks.append(Paragraph("Formulas given as Python functions are not in that scenario."))
    return Report(f"Pass durations, formula against simulation: {validation.staged.name}", blocks)


def _answer(validation: Validation, shown: PictureData) -> Iterator[Block]:
    """Open with the formula, the verdict, the figures to plan on and the main picture."""
    scenario = validation.scenario
    yield from formula_blocks()
    yield Paragraph(
        f"It is checked over {counted(len(scenario.stations), 'station')}. The window is: "
        f"{summary.describe(scenario)}."
    )
    verdict = *_headlines(validation), *decay_sentences(scenario)
    yield Bullets((*failure_notice(validation.passed), *verdict), prominent=True)
    if meaning := brief_long_run_sentence(validation.thresholds):
        yield Paragraph(meaning.replace("These are", "The figures of this table are", 1))
    yield plan_table(validation, _MOST_ROWS)
    yield from life_blocks(shown.life, scenario) if shown.life else _main_picture(validation, shown)


def _headlines(validation: Validation) -> list[str]:
    """Give those sentences of the short verdict that the full one has too, or else all of it."""
    verdict = validation.verdict
    return [text for text in verdict.summary if text in verdict.sentences or lone_decay(validation)]


def _findings(validation: Validation, shown: PictureData) -> Iterator[Block]:
    scenario = validation.staged
    yield Heading("The findings in full")
    headlines = _headlines(validation)
    if more := tuple(text for text in validation.verdict.sentences if text not in headlines):
        yield Bullets(more)
    yield Paragraph("The passes of the window:")
    yield summary.durations_table(validation, _MOST_ROWS, in_full=True)
    yield Paragraph(
        "Each error is (paper − simulated) / simulated, so a positive one promises time that is "
        f"not there. 'Long run' is the same error over {LONG_RUN_SPAN}. "
        "The findings rest on it. Passes cut by the window are left out."
    )
    if len(validation.thresholds) > _MOST_ROWS and shown.worst:
        yield Paragraph(
            "The table spans the cases with enough passes to judge. The run has "
            f"{len(validation.thresholds):,} cases (an orbit, a station and a θ), all in "
            "result.json. These are furthest off as the longest pass:"
        )
        in_full = columns.thresholds(summary.time_unit(validation), in_full=True)
        yield tables.case_table(shown.worst, in_full, len(scenario.orbits()) > 1)


def _against_theta(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if not (shown.curve and (shown.error_bands or shown.stages or shown.life)):
        return
    yield Heading("The error against θ")
    if shown.error_bands:
        caption = f"{_span(validation)}: the median of the judged cases at each θ, and their range."
        tolerance_pct = validation.staged.tolerance_pct
        bands = shown.error_bands, tolerance_pct, _error_label(validation)
        yield picture("error", caption, errors.against_theta, *bands)
    if shown.stages:
        caption = (
            f"{shown.stages.name}: a point for each stage of the window, with the luck of its "
            "few days."
        )
        yield picture(
            "stages", caption, durations.by_stage, shown.stages, summary.time_unit(validation)
        )
    if len(validation.staged.orbits()) > 1:
        yield Paragraph(
            f"Where one orbit is shown, it is {shown.satellite}, whose error is typical."
        )
    if shown.life:
        yield from _main_picture(validation, shown)


def _main_picture(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if shown.curve is None:
        return
    caption = "The formula and its ideal world. The window holds no complete pass to compare."
    if shown.spreads:
        caption = (
            f"The window's passes{_pooling(shown)} run from the shortest to the longest "
            "(bar: middle half, marker: median)."
        )
    data = shown.curve, shown, summary.time_unit(validation)
    yield picture("duration", caption, durations.against_theta, *data, size_in=(6.4, 4.4))


def _error_label(validation: Validation) -> str:
    claimed = any(not row["long_run_note"] for row in validation.thresholds if can_judge(row))
    return "long-run error (%)" if claimed else "error in the window (%)"


def _span(validation: Validation) -> str:
    return "In the long run" if "long" in _error_label(validation) else "In the window"


def _pooling(shown: PictureData) -> str:
    return f" of {shown.pooled_orbits:,} like orbits" if shown.pooled_orbits > 1 else ""


def _formulas(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if not (totals := validation.formula_totals):
        return
    yield Heading("Formulas that fit a spreadsheet cell")
    caption = (
        f"{_span(validation)}: each formula's median error over the judged cases, and its range. "
        "The grey band is the tolerance."
    )
    size_in = 6.4, 1 + 0.3 * len(totals)
    tolerance_pct = validation.staged.tolerance_pct
    data = totals, tolerance_pct, _error_label(validation)
    yield picture("formulas", caption, errors.of_formulas, *data, size_in=size_in)
    yield tables.table(totals, columns.FORMULA_TOTALS)
    if len(validation.thresholds) <= _MOST_ROWS:
        yield from summary.own_formula_blocks(validation, _MOST_ROWS)
    yield from summary.expressions(validation)


def _featured(rows: Iterable[CaseRow], shown: PictureData) -> list[CaseRow]:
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


def _budget(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    unit = summary.time_unit(validation)
    yield Heading("Where the error of the window comes from")
    yield Paragraph(
        "Each step drops one assumption and measures the change by simulation. A negative step "
        "shortens the pass, and so makes the paper's error more positive. Up to the luck of the "
        "window, the figure is the longest pass that the orbit could give the station. The steps "
        "add up to the whole difference, but the split depends on their order."
    )
    caption = f"{shown.closeup.name}: from the paper's figure to the mean pass of the window."
    yield picture("budget", caption, errors.waterfall, shown.closeup, unit)
    steps: Columns[str] = (
        Column("step", lambda step: STEPS[step].label),
        Column("drops the assumption that", lambda step: STEPS[step].assumption),
    )
    yield tables.table([row["step"] for row in shown.closeup.budget], steps)
    if rows := _featured(validation.budget_rows, shown):
        yield summary.budget_table(rows, unit)


def _distribution(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if shown.histogram is None:
        return
    yield Heading("How long passes really last")
    caption = (
        f"All {counted(shown.histogram.passes, 'complete pass', 'complete passes')} of the window."
    )
    yield picture(
        "distribution", caption, durations.distribution, shown.histogram, size_in=(6.4, 3.4)
    )
    if rows := _featured(shown.thresholds, shown):
        yield Paragraph(
            "With no propagation, satvis estimate gives each figure for this window and for the "
            "long run. They are for one satellite."
        )
        day = TimeUnit.everyday(row["contact_s_per_day"] for row in rows)
        yield tables.case_table(rows, columns.against_estimate(summary.time_unit(validation), day))


def _models(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("Models of a single pass, in the window")
    yield Paragraph(" ".join(shown.model_notes))
    beside = ", and what each model gives" if shown.closeup.models else ""
    caption = f"{shown.closeup.name}: the window's passes{_pooling(shown)}{beside}."
    yield picture(
        "peak", caption, durations.against_peak, shown.closeup, summary.time_unit(validation)
    )
    if lines := summary.inapplicable_lines(validation):
        yield Bullets(lines)
    totals = [row for row in validation.model_totals if not row["note"]]
    tolerance_pct = validation.staged.tolerance_pct
    if scored := [row for row in totals if row["p95_abs_error_pct"] is not None]:
        caption = "Each model's error on single passes of the window, over all cases."
        yield picture(
            "models", caption, errors.of_models, scored, tolerance_pct, size_in=(6.4, 2.7)
        )
    if not any(row["matched"] for row in totals):
        return
    yield from summary.model_tables(validation)
    if any(len(part.age_days) for part in validation.ageing):
        caption = "SGP4 less the ephemeris, on the window's passes that do not graze."
        yield picture("age", caption, errors.against_age, validation.ageing, size_in=(6.4, 4.4))
    yield Paragraph(
        f"A grazing pass peaks less than {GRAZING_DEG:g}° above its limit. Its relative error has "
        "no bound, so it is in the counts above but is scored here, in seconds."
    )
    yield tables.table(totals, columns.GRAZING)
    if rows := _featured(validation.model_rows, shown):
        if simplest := validation.verdict.simplest_model:
            yield Paragraph(
                f"'{simplest}' is the simplest model whose 95th-percentile error is within "
                f"{tolerance_pct:g}% in every judged case."
            )
        yield tables.pivot_table(
            rows, lambda row: (row["model"], row["p95_abs_error_pct"]), ".3f", "p95 error, %"
        )


def _sky(validation: Validation, shown: PictureData) -> Iterator[Block]:
    if shown.closeup is None:
        return
    yield Heading("The passes in the sky")
    for number, view in enumerate([shown.closeup.sky, *shown.masked_skies], start=1):
        caption = f"{view.name}, in the window: the centre is the zenith, and rings mark elevation."
        yield picture(
            f"sky-{number}" if number > 1 else "sky",
            caption,
            durations.sky_plot,
            view,
            size_in=(6.4, 4.2),
        )
    caption = f"{shown.closeup.name}: the longest pass of the window beside the paper's ideal one."
    data = shown.closeup, summary.time_unit(validation)
    yield picture("profile", caption, durations.elevation_profile, *data, size_in=(6.4, 3.4))


def run_workbook(validation: Validation, live: Worksheet) -> bytes:
    """Put the run's verdict and tables beside the live calculation."""
    verdict = [
        summary.describe(validation.staged),
        *validation.verdict.sentences,
        *decay_sentences(validation.scenario),
        *map(check_line, validation.checks),
        *summary.warning_lines(validation.warnings),
    ]
    lists: dict[str, Iterable[Row]] = {
        "thresholds": validation.thresholds,
        "models": validation.model_rows,
        "budget": validation.budget_rows,
        "formulas": formula_rows(validation.formula_scores, validation.thresholds),
        "decay": validation.decay,
    }
    return workbook(live, f"'{validation.scenario.name}'", verdict, lists)
