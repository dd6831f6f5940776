"""Which files go into an output folder."""

import re
from collections.abc import Iterable, Mapping, Sequence

from satvis.reporting.blocks.document import Block, Bullets, Heading, Link, Paragraph, Report
from satvis.reporting.blocks.markup import report_files
from satvis.reporting.data.folder import Files
from satvis.reporting.data.pass_list import passes_csv
from satvis.reporting.data.results import (
    contact_lists,
    coverage_lists,
    result_json,
    trade_answer,
    trade_lists,
    with_own_formulas,
)
from satvis.reporting.data.serialize import csv_texts, json_texts
from satvis.reporting.data.toml_text import toml_text
from satvis.reporting.data.workbook import workbook
from satvis.reporting.pages.contact_report import contact_report
from satvis.reporting.pages.coverage_report import coverage_report
from satvis.reporting.pages.sweep_report import sweep_report
from satvis.reporting.pages.trade_report import trade_report
from satvis.reporting.pages.validation_report import validation_report
from satvis.reporting.tables import tables
from satvis.reporting.tables.summary import check_line, describe, warning_lines
from satvis.reporting.tables.tables import Column, Columns
from satvis.results.cases import extent
from satvis.results.contacts import ContactPlotData, Contacts
from satvis.results.coverage import Coverage
from satvis.results.decay import decay_sentences
from satvis.results.long_run import LONG_RUN_SPAN
from satvis.results.pictures import PictureData
from satvis.results.rows import Extent, Row
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation, formula_rows
from satvis.results.worksheet import Worksheet
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_IN_EVERY_REPORT = "report.html", "report.md", "result.json"
_TABLES = {
    "validate": ("passes.csv", "visibility.xlsx"),
    "passes": ("summary.csv", "network.csv", "passes.csv"),
    "coverage": ("points.csv", "latitudes.csv"),
    "trade": ("designs.csv", "best.toml"),
}


def text_file_names(command: str, scenarios: Sequence[Scenario]) -> list[str]:
    """All that a command will write but its pictures, which depend on its results."""
    names = [*_IN_EVERY_REPORT, *_TABLES[command]]
    if len(scenarios) == 1:
        return names
    below = (f"{folder}/{name}" for folder in folder_names(scenarios) for name in names)
    return ["index.html", "index.md", *below]


def validation_files(validations: Sequence[Validation], own_files: Sequence[Files]) -> Files:
    """One scenario fills the folder itself; several get a folder each, and an index."""
    if len(validations) == 1:
        return own_files[0]
    files = {
        f"{folder}/{name}": content
        for folder, own in zip(
            folder_names([v.scenario for v in validations]), own_files, strict=True
        )
        for name, content in own.items()
    }
    return files | report_files(index_report(validations), "index")


def one_validation(validation: Validation, shown: PictureData, live: Worksheet) -> Files:
    return {
        **report_files(validation_report(validation, shown)),
        "visibility.xlsx": run_workbook(validation, live),
        "result.json": result_json([validation]),
        "passes.csv": passes_csv(validation.scenario, [validation.pass_table]),
    }


def run_workbook(validation: Validation, live: Worksheet) -> bytes:
    verdict = [
        describe(validation.scenario),
        *validation.verdict.sentences,
        *decay_sentences(validation.given),
        *map(check_line, validation.checks),
        *warning_lines(validation.warnings),
    ]
    lists: dict[str, Iterable[Row]] = {
        "thresholds": validation.thresholds,
        "models": validation.model_rows,
        "budget": validation.budget_rows,
        "formulas": formula_rows(validation.formula_scores, validation.thresholds),
        "decay": validation.decay,
    }
    return workbook(live, f"'{validation.scenario.name}'", verdict, lists)


def sweep_files(sweep: Sweep) -> Files:
    return {
        **report_files(sweep_report(sweep)),
        "sweep.json": json_texts(
            sweep.warnings, {"rows": sweep.rows, "formulas": sweep.formula_rows()}
        ),
        "sweep.csv": csv_texts(with_own_formulas(sweep.rows, sweep.formula_scores)),
    }


def contact_files(contacts: Contacts, shown: ContactPlotData, blocks: Iterable[Passes]) -> Files:
    return {
        **report_files(contact_report(contacts, shown)),
        "result.json": json_texts(contacts.warnings, contact_lists(contacts)),
        "summary.csv": csv_texts(contacts.summary),
        "network.csv": csv_texts(contacts.network),
        "passes.csv": passes_csv(contacts.scenario, blocks),
    }


def coverage_files(coverage: Coverage) -> Files:
    return {
        **report_files(coverage_report(coverage)),
        "result.json": json_texts(coverage.warnings, coverage_lists(coverage)),
        "points.csv": csv_texts(coverage.points),
        "latitudes.csv": csv_texts(coverage.latitudes),
    }


def trade_files(trade: Trade, settings: Mapping[str, object]) -> Files:
    """`settings` are those of its scenario, with paths that start from the folder."""
    return {
        **report_files(trade_report(trade)),
        "result.json": json_texts(trade.warnings, trade_lists(trade), trade_answer(trade)),
        "designs.csv": csv_texts(trade.designs),
        **({"best.toml": [toml_text(settings)]} if trade.passed else {}),
    }


def folder_names(scenarios: Sequence[Scenario]) -> list[str]:
    """A safe and distinct folder for each scenario, whatever it is called."""
    names: list[str] = []
    for scenario in scenarios:
        stem = re.sub(r"[^a-z0-9]+", "-", scenario.name.lower())[:60].strip("-")
        name = stem = stem or "scenario"
        count = 1
        while name in names or _WINDOWS_DEVICE.fullmatch(name):
            count += 1
            name = f"{stem}-{count}"
        names.append(name)
    return names


def index_report(validations: Sequence[Validation]) -> Report:
    names = folder_names([validation.scenario for validation in validations])
    folders = dict(zip(map(id, validations), names, strict=True))
    longest = "as the longest pass"
    typical = "as the typical pass"
    columns: Columns[Validation] = (
        Column("scenario", lambda v: Link(v.scenario.name, folders[id(v)])),
        Column("serves", lambda v: v.verdict.holds_as_longest, group=longest),
        Column(
            "error %",
            lambda v: _ends(r["long_run_longest_error_pct"] for r in v.overview),
            "+z.1f",
            longest,
        ),
        Column("serves", lambda v: v.verdict.holds_as_typical, group=typical),
        Column(
            "error %",
            lambda v: _ends(r["long_run_mean_error_pct"] for r in v.overview),
            "+z.1f",
            typical,
        ),
        Column("for contact time, use", lambda v: v.verdict.advice[-1]["use"]),
        Column("tolerance %", lambda v: v.verdict.tolerance_pct, "g"),
        Column("checks pass", lambda v: v.passed),
    )
    verdicts: list[Block] = []
    for validation in validations:
        scenario = validation.scenario
        verdict = validation.verdict
        about = f"{scenario.description} Simulated: {describe(scenario)}.".lstrip()
        verdicts += [Heading(scenario.name), Paragraph(about), Bullets(verdict.sentences)]
    opening = Paragraph(
        "The paper's figure (Udofia, 2022) is the duration of an overhead pass on an Earth that "
        "does not turn. Each scenario checks whether it can serve as the longest and as the "
        "typical simulated pass. Errors span the judged cases, and a positive one promises time "
        f"that is not there. They are for the long run, where one is claimed: {LONG_RUN_SPAN}."
    )
    return Report(
        "Pass durations, formula against simulation",
        [opening, tables.table(validations, columns), *verdicts],
    )


def _ends(extents: Iterable[Extent]) -> Extent:
    return extent(end for ends in extents for end in ends or ())
