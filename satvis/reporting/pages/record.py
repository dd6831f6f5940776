"""How every report ends: its checks and warnings, and what repeats the run."""

from collections.abc import Iterator, Mapping, Sequence

from satvis.reporting.blocks.document import Block, Bullets, Code, Heading, Paragraph
from satvis.reporting.data.toml_text import toml_text
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.summary import check_line, warning_lines
from satvis.results.rows import CheckRow, RunRow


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
