"""Which files go into an output folder."""

import re
from collections.abc import Sequence
from dataclasses import asdict

from satvis.comparison.harness import Validation
from satvis.comparison.sweep import Grid
from satvis.reporting import tables
from satvis.reporting.document import Block, Bullets, Heading, Link, Paragraph, Report
from satvis.reporting.folder import Files
from satvis.reporting.machine import csv_pieces, json_pieces
from satvis.reporting.markup import report_files
from satvis.reporting.pass_list import passes_csv
from satvis.reporting.results import result_json
from satvis.reporting.summary import describe
from satvis.reporting.sweep_report import sweep_report
from satvis.reporting.tables import Column
from satvis.reporting.validation_report import validation_report
from satvis.results.rows import Row, present

_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_INDEX = (
    Column("scenario", "link"),
    Column("serves as longest", "holds_as_longest"),
    Column("error %", "longest_error_pct", "+z.1f"),
    Column("serves as typical", "holds_as_typical"),
    Column("error %", "mean_error_pct", "+z.1f"),
    Column("costliest step", "costliest_step"),
    Column("simplest model", "simplest_model"),
    Column("tolerance %", "tolerance_pct", "g"),
    Column("checks pass", "passed"),
)


def validation_files(validations: Sequence[Validation]) -> Files:
    """One scenario fills the folder itself; several get a folder each, and an index."""
    if len(validations) == 1:
        (validation,) = validations
        return {
            **report_files(validation_report(validation)),
            "result.json": result_json(validations),
            "passes.csv": passes_csv(validation.scenario, [validation.pass_table]),
        }
    files = {
        f"{folder}/{name}": content
        for folder, validation in zip(folder_names(validations), validations, strict=True)
        for name, content in validation_files([validation]).items()
    }
    return files | report_files(index_report(validations), "index")


def sweep_files(grid: Grid, rows: list[Row], warnings: list[str]) -> Files:
    return {
        **report_files(sweep_report(grid, rows, warnings)),
        "sweep.json": json_pieces(warnings, {"rows": rows}),
        "sweep.csv": csv_pieces(rows),
    }


def folder_names(validations: Sequence[Validation]) -> list[str]:
    """A safe and distinct folder for each scenario, whatever it is called."""
    names: list[str] = []
    for validation in validations:
        stem = re.sub(r"[^a-z0-9]+", "-", validation.scenario.name.lower())[:60].strip("-")
        name = stem = stem or "scenario"
        count = 1
        while name in names or _WINDOWS_DEVICE.fullmatch(name):
            count += 1
            name = f"{stem}-{count}"
        names.append(name)
    return names


def index_report(validations: Sequence[Validation]) -> Report:
    rows: list[Row] = []
    verdicts: list[Block] = []
    for folder, validation in zip(folder_names(validations), validations, strict=True):
        scenario, verdict = validation.scenario, validation.verdict
        row = asdict(verdict) | {"link": Link(scenario.name, folder), "passed": validation.passed}
        if verdict.holds_as_longest is not None:
            row["simplest_model"] = verdict.simplest_model or "none"
        for key in ("longest_error_pct", "mean_error_pct"):
            errors_pct = present(validation.thresholds, key)
            row[key] = (min(errors_pct), max(errors_pct)) if errors_pct else None
        rows.append(row)
        about = f"{scenario.description} Simulated: {describe(scenario)}.".lstrip()
        verdicts += [Heading(scenario.name), Paragraph(about), Bullets(verdict.sentences)]
    opening = Paragraph(
        "The paper's figure (Udofia, 2022) is the duration of an overhead pass on an Earth that "
        "does not turn. Each scenario checks whether it can serve as the longest and as the "
        "typical simulated pass. Errors span all stations and thresholds; a positive one promises "
        "time that is not there."
    )
    return Report(
        "Pass durations, formula against simulation",
        [opening, tables.table(rows, _INDEX), *verdicts],
    )
