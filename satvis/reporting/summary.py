"""The short form of a validation: what the terminal shows, and what a report opens with."""

from satvis.orbit import label
from satvis.reporting import tables
from satvis.reporting.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import Columns
from satvis.results.rows import CheckRow, ThresholdRow
from satvis.results.validation import Validation
from satvis.scenario import Scenario
from satvis.text import counted, iso_time

_SCREEN_ROWS = 20


def describe(scenario: Scenario) -> str:
    return f"{_satellites(scenario)}, {describe_window(scenario)}, {scenario.world} world"


def describe_window(scenario: Scenario) -> str:
    days = "1 day" if scenario.days == 1 else f"{scenario.days:g} days"
    return f"{days} from {iso_time(scenario.start_s)}"


def _satellites(scenario: Scenario) -> str:
    parts, real = [], []
    for orbit in scenario.orbits():
        first = scenario.satellites[orbit.start]
        if first.design:
            parts.append(f"{counted(len(orbit), 'satellite')} at {first.design}")
        else:
            real.append(first)
    if real:
        parts.append(label(real[0]) if len(real) == 1 else counted(len(real), "satellite"))
    return "; ".join(parts)


def durations_table(
    validation: Validation, most_rows: int, extra: Columns[ThresholdRow] = ()
) -> Table:
    """Every case where that fits, and otherwise the range over the cases for each θ."""
    if len(validation.thresholds) <= max(most_rows, len(validation.overview)):
        return tables.case_table(validation.thresholds, [*tables.THRESHOLDS, *extra])
    return tables.table(validation.overview, tables.OVERVIEW)


def check_line(check: CheckRow) -> str:
    scope = [name for name in (check["model"], check["station"]) if name is not None]
    if check["min_elevation_deg"] is not None:
        scope.append(f"θ = {check['min_elevation_deg']:g}°")
    where = f" ({', '.join(scope)})" if scope else ""
    found = "nothing to measure" if check["worst"] is None else f"worst {check['worst']:z.4f}"
    return (
        f"Check {'passed' if check['passed'] else 'FAILED'}: {check['quantity']}{where} within "
        f"{check['tolerance']:g} of {check['expected']:.10g}; {found}."
    )


def inapplicable_lines(validation: Validation) -> tuple[str, ...]:
    models: dict[str, dict[str, None]] = {}
    for row in validation.models:
        if row["note"]:
            models.setdefault(row["note"], {})[row["model"]] = None
    scope = " on some orbits" if len(validation.scenario.orbits()) > 1 else ""
    every = len(validation.model_totals)
    return tuple(
        f"{'Every model' if len(names) == every else ' and '.join(names)}{scope}: {note}."
        for note, names in models.items()
    )


def terminal_blocks(validation: Validation) -> list[Block]:
    blocks: list[Block] = [
        Paragraph(f"{validation.scenario.name}: {describe(validation.scenario)}"),
        durations_table(validation, _SCREEN_ROWS, (tables.ESTIMATED_MEAN,)),
    ]
    if any(row["matched"] for row in validation.model_totals):
        blocks.append(
            tables.table(validation.model_totals, [*tables.MODEL_ERRORS, *tables.GRAZING])
        )
    lines = *map(check_line, validation.checks), *inapplicable_lines(validation)
    return [*blocks, Bullets((*lines, *validation.verdict.sentences))]
