"""The sections that several reports have: a decay, the checks, and what repeats the run."""

from collections.abc import Iterator, Mapping, Sequence

from satvis.reporting.blocks.document import Block, Bullets, Code, Heading, Paragraph
from satvis.reporting.data.serialize import toml_text
from satvis.reporting.pictures import contacts
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.summary import warning_lines
from satvis.results.contacts import ContactPlotData
from satvis.results.rows import CheckRow, RunRow
from satvis.values.scenario import Scenario


def failure_notice(passed: bool) -> list[str]:
    """For the top of a report."""
    return [] if passed else ["A check FAILED: see Checks and warnings."]


def record_blocks(
    run: RunRow, checks: Sequence[CheckRow], warnings: Sequence[str], command: str
) -> Iterator[Block]:
    yield Heading("Checks and warnings")
    lines = warning_lines(warnings) or ["No warnings."]
    yield Bullets((*map(check_line, checks), *lines))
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
        f"{shown.satellite} with {shown.decay.activity}: its altitude, and its contact with any "
        f"station at θ = {shown.min_elevation_deg:g}° in each whole UTC day. This is for sizing "
        "contacts. It is no prediction of a re-entry, and no proof that a disposal rule is met."
    )
    window_s = scenario.start_s, scenario.end_s
    yield picture("life", caption, contacts.life, shown, shown.decay, window_s, size_in=(6.4, 5.0))
