"""The sections that several reports have: a decay, the checks, and what repeats the run."""

from collections.abc import Iterator, Mapping, Sequence

from satvis.base.constants import PAPER_MU_KM3_S2, PAPER_RADIUS_KM
from satvis.base.toml_text import toml_text
from satvis.base.wording import counted, listed_words
from satvis.reporting.blocks.document import Block, Bullets, Code, Heading, Paragraph, Report
from satvis.reporting.pictures import contacts
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.geometry import geometry
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.check_lines import check_line, checks_table, noted_lines
from satvis.reporting.tables.summary import warning_lines
from satvis.results.checked import Checks
from satvis.results.contacts import ContactPlotData
from satvis.results.rows import CheckRow, RunRow
from satvis.values.scenario import Scenario

_CITATION = (
    'K. M. Udofia, "Determination of Visibility Time of LEO and MEO Satellites with Circular '
    'Orbits", University of Uyo, vol. 1, issue 3, September 2022'
)


def failure_notice(passed: bool) -> list[str]:
    """For the top of a report."""
    return [] if passed else ["A check FAILED: see Checks and warnings."]


def formula_blocks() -> Iterator[Block]:
    """State the formula that a comparison report is about."""
    yield Paragraph(
        "The formula gives the time T for which an overhead pass stays above a minimum elevation "
        "θ: T = P·β/π, with β = acos(Re/Rs·cos θ) − θ and P = 2π·√(Rs³/μ). P is the period, and β "
        f"is half the visible arc. Re = {PAPER_RADIUS_KM:,} km is the Earth's radius, Rs = Re + h "
        f"is the orbit's radius at the altitude h, and μ = {PAPER_MU_KM3_S2:,.0f} km³/s². It is "
        f"from {_CITATION}, which this report calls the paper."
    )
    caption = "A station at the point P sees the satellite from W to X. φ is 90° − θ."
    yield picture("geometry", caption, geometry, size_in=(6.9, 2.5))


def checks_blocks(checks: Sequence[CheckRow]) -> Iterator[Block]:
    """Say whether the plan holds, and list its checks."""
    failed = sum(not check["passed"] for check in checks)
    total = counted(len(checks), "check")
    verdict = (
        f"The plan FAILS {failed:,} of its {total}."
        if failed
        else f"The plan holds: {total} passed."
    )
    spans = {
        "the worst case" if check["judged_on"] == "mission" else "the window" for check in checks
    }
    yield Bullets((f"{verdict} The figures are of {listed_words(sorted(spans))}.",), prominent=True)
    yield checks_table(checks)


def checks_report(result: Checks, examples: Sequence[str]) -> Report:
    """Give what `check --out` writes. `examples` says which file shows which failure."""
    blocks: list[Block] = [Bullets((result.tally(),), prominent=True)]
    blocks += [checks_table(result.checks)] if result.checks else []
    sections = {
        "Broken files": [row["message"] for row in result.errors],
        "Failures and notes": [*noted_lines(result), *examples],
        "Passed over": [f"{row['path']}, as {row['message']}." for row in result.skipped],
        "Warnings": warning_lines(result.warnings),
    }
    for heading, lines in sections.items():
        blocks += [Heading(heading), Bullets(tuple(lines))] if lines else []
    return Report("Checks", blocks)


def record_blocks(
    run: RunRow, checks: Sequence[CheckRow], warnings: Sequence[str], command: str
) -> Iterator[Block]:
    yield Heading("Checks and warnings")
    lines = warning_lines(warnings) or ["No warnings."]
    yield Bullets((*map(check_line, checks), *lines))
    if examples := sum(bool(check["counterexample"]) for check in checks):
        last = f" to counterexample-{examples}.toml" if examples > 1 else ""
        yield Paragraph(
            f"To see a failure of the worst case, pass counterexample-1.toml{last} to satvis "
            "passes --summary. The files are in the order of the failed checks."
        )
    yield Heading("To repeat this run")
    yield Paragraph(
        f"Save this as a file, beside any input that it names, and pass it to satvis {command}."
    )
    yield Code(toml_text(run["settings"]), "toml")
    if run["inputs"]:
        yield tables.table(run["inputs"], columns.INPUTS)
    yield named_values("Constants", run["constants"])
    yield named_values("Versions", run["versions"])


def named_values(title: str, values: Mapping[str, object]) -> Paragraph:
    return Paragraph(f"{title}: " + ", ".join(f"{k} {v}" for k, v in values.items()) + ".")


def life_blocks(shown: ContactPlotData | None, scenario: Scenario) -> Iterator[Block]:
    if shown is None or shown.decay is None:
        return
    caption = (
        f"{shown.satellite} with {shown.decay.given.activity.words}: its altitude, and its "
        f"contact with any station at θ = {shown.min_elevation_deg:g}° in each whole UTC day. Use "
        "it to plan contacts. It does not predict a re-entry, or prove that a disposal rule is met."
    )
    window_s = scenario.start_s, scenario.end_s
    yield picture("life", caption, contacts.life, shown, shown.decay, window_s, size_in=(6.4, 5.0))
