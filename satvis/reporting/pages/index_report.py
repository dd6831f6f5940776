"""The index of several scenarios' reports."""

from collections.abc import Iterable, Sequence

from satvis.reporting.blocks.document import Block, Bullets, Heading, Hyperlink, Paragraph, Report
from satvis.reporting.data.report_folder import folder_names
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.summary import describe
from satvis.reporting.tables.tables import Column, Columns
from satvis.results.cases import extent
from satvis.results.estimates import LONG_RUN_SPAN
from satvis.results.rows import Extent
from satvis.results.validation import Validation


def index_report(validations: Sequence[Validation]) -> Report:
    names = folder_names([validation.staged for validation in validations])
    folders = dict(zip(map(id, validations), names, strict=True))
    longest = "as the longest pass"
    typical = "as the typical pass"
    columns: Columns[Validation] = (
        Column("scenario", lambda v: Hyperlink(v.scenario.name, folders[id(v)])),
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
        Column("checks pass", _checks_pass),
    )
    about = [
        f"{v.scenario.name}: {v.scenario.description} Simulated: {describe(v.scenario)}."
        for v in validations
    ]
    failed = [
        f"{v.scenario.name}: {check_line(check)}"
        for v in validations
        for check in v.checks
        if not check["passed"]
    ]
    verdicts: list[Block] = [Bullets(tuple(failed), prominent=True)] if failed else []
    verdicts += [Heading("The scenarios"), Bullets(tuple(" ".join(text.split()) for text in about))]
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


def _checks_pass(validation: Validation) -> bool | str:
    judged = {check["quantity"] for check in validation.checks}
    if validation.passed and any(c.quantity not in judged for c in validation.scenario.checks):
        return "not all run"
    return validation.passed if judged else "none given"
