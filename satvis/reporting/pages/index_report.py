"""The index of several scenarios' reports."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from satvis.reporting.blocks.document import Block, Bullets, Heading, Hyperlink, Paragraph, Report
from satvis.reporting.data.report_folder import folder_names
from satvis.reporting.pages.sections import formula_blocks
from satvis.reporting.pictures.canvas import BLUE, GREEN, RED, legend_below, picture, short
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.summary import describe
from satvis.reporting.tables.tables import Column, Columns
from satvis.results.cases import extent, grouped
from satvis.results.estimates import LONG_RUN_SPAN
from satvis.results.rows import Extent
from satvis.results.validation import Validation

_MOST_DRAWN = 48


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
        f"{v.scenario.name}: {v.scenario.description} Its window: {describe(v.scenario)}."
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
        "Each scenario checks whether the paper's figure can serve as the longest and as the "
        "typical simulated pass. Errors span the judged cases, and a positive one promises time "
        f"that is not there. They are for the long run, where one is claimed: {LONG_RUN_SPAN}."
    )
    return Report(
        "Pass durations, formula against simulation",
        [
            *formula_blocks(),
            opening,
            tables.table(validations, columns),
            *_side_by_side(validations),
            *verdicts,
        ],
    )


class _Compared(NamedTuple):
    name: str
    theta_deg: float
    paper_s: Extent
    longest_s: Extent
    mean_s: Extent


def _side_by_side(validations: Sequence[Validation]) -> Iterator[Block]:
    rows = [
        _Compared(
            validation.scenario.name,
            theta_deg,
            extent(row["analytic_s"] for row in cases),
            extent(row["long_run_longest_s"] for row in cases),
            extent(row["long_run_mean_s"] for row in cases),
        )
        for validation in validations
        for theta_deg, cases in grouped(
            validation.thresholds, lambda r: r["min_elevation_deg"]
        ).items()
    ]
    columns: Columns[_Compared] = (
        Column("scenario", lambda row: row.name, role="key"),
        Column("θ°", lambda row: row.theta_deg, "g", role="key"),
        Column("paper s", lambda row: row.paper_s, ",.2f"),
        Column("longest", lambda row: row.longest_s, ",.0f", "long run: pass, s"),
        Column("mean", lambda row: row.mean_s, ",.0f", "long run: pass, s"),
    )
    yield Heading("The orbits side by side")
    yield tables.table(rows, columns)
    drawn = [row for row in rows if row.paper_s and row.longest_s and row.mean_s][:_MOST_DRAWN]
    if drawn:
        caption = "The paper's figure and the passes of the long run. A bar spans the stations."
        yield picture("orbits", caption, _draw, drawn, size_in=(6.4, 1.3 + 0.24 * len(drawn)))


def _draw(figure: Figure, rows: list[_Compared]) -> None:
    axes = figure.add_subplot()
    places = np.arange(len(rows))
    for label, field, marker, colour, shift in (
        ("paper", "paper_s", "D", RED, 0),
        ("longest pass", "longest_s", "o", BLUE, -0.2),
        ("mean pass", "mean_s", "s", GREEN, 0.2),
    ):
        ends_min = np.array([getattr(row, field) for row in rows]).T / 60
        axes.hlines(places + shift, ends_min[0], ends_min[1], color=colour)
        axes.plot(ends_min[1], places + shift, marker, color=colour, markersize=4, label=label)
    axes.set_yticks(places, [f"{short(row.name)}, {row.theta_deg:g}°" for row in rows], fontsize=9)
    axes.set(xscale="log", xlabel="duration of a pass (min)", ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    legend_below(figure, 3)


def _ends(extents: Iterable[Extent]) -> Extent:
    return extent(end for ends in extents for end in ends or ())


def _checks_pass(validation: Validation) -> bool | str:
    judged = {check["quantity"] for check in validation.checks}
    if validation.passed and any(c.quantity not in judged for c in validation.scenario.checks):
        return "not all run"
    return validation.passed if judged else "none given"
