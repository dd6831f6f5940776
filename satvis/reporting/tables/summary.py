"""The short form of a validation: what the terminal shows, and what a report opens with."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from satvis.base.wording import collapse_warnings, counted, short_time
from satvis.reporting.blocks.document import Block, Bullets, Code, Paragraph, Table
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.rows import BudgetRow
from satvis.results.validation import STEPS, Validation, formula_rows
from satvis.values.orbit import Satellite, label, whole_name
from satvis.values.scenario import Scenario

_ALSO_SAID = re.compile(r"re-enters about [^)]*\)|the backlog grows without end, by .*")


def describe(scenario: Scenario) -> str:
    tabulated = any(satellite.table_span_s for satellite in scenario.satellites)
    truth = "from the ephemeris" if tabulated else f"{scenario.world} world"
    return f"{describe_satellites(scenario)}, {describe_window(scenario)}, {truth}"


def describe_window(scenario: Scenario) -> str:
    days = "1 day" if scenario.days == 1 else f"{scenario.days:g} days"
    return f"{days} from {short_time(scenario.start_s)}"


def describe_satellites(scenario: Scenario) -> str:
    # For each designed orbit, its number of satellites in each of its stages.
    designed: dict[tuple[str, str], list[int]] = {}
    real = []
    for orbit in scenario.orbits():
        first = scenario.satellites[orbit.start]
        if first.design:
            key = whole_name(first) or first.name, first.design
            designed.setdefault(key, []).append(len(orbit))
        else:
            real.append(first)
    by_design: Counter[str] = Counter()
    for (_, design), sizes in designed.items():
        by_design[f"{design}{_in_stages(len(sizes), 1)}"] += sizes[0]
    parts = [f"{counted(count, 'satellite')} at {design}" for design, count in by_design.items()]
    if real:
        parts.append(label(real[0]) if len(real) == 1 else _counted(real))
    return "; ".join(parts)


def _counted(real: list[Satellite]) -> str:
    names = {(whole_name(s) or s.name, s.catalog_id) for s in real}
    return counted(len(names), "satellite") + _in_stages(len(real), len(names))


def _in_stages(stages: int, orbits: int) -> str:
    return f" in {stages:,} stages" if stages > orbits else ""


def time_unit(validation: Validation) -> TimeUnit:
    return TimeUnit.suiting(row["analytic_s"] for row in validation.thresholds)


def durations_table(validation: Validation, most_rows: int, in_full: bool) -> Table:
    """Every case where that fits, and otherwise the range over the cases for each θ."""
    unit = time_unit(validation)
    if len(validation.thresholds) <= max(most_rows, len(validation.overview)):
        return tables.case_table(validation.thresholds, columns.thresholds(unit, in_full))
    return tables.table(validation.overview, columns.overview(unit))


def expressions(validation: Validation) -> list[Block]:
    """Those that the verdict advises, each after the cells that it needs."""
    cells = {f.expression: f.cells for f in validation.formula_scores if f.built_in}
    steps: list[tuple[str, str]] = []
    for kind in validation.verdict.by_kind:
        for advice in kind["advice"]:
            if expression := advice["expression"]:
                steps += cells.get(expression) or [(advice["quantity"], expression)]
    if not steps:
        return []
    lines = "".join(f"{name} = {text}\n" for name, text in dict.fromkeys(steps))
    lead = "To paste into a spreadsheet, as named cells. visibility.xlsx has all these names:"
    return [Paragraph(lead), Code(lines)]


def own_formula_blocks(validation: Validation, most_rows: int) -> Iterator[Block]:
    """Each case of each of the planner's formulas where that fits, and otherwise their spread."""
    if len(validation.thresholds) > most_rows:
        if totals := [row for row in validation.formula_totals if not row["built_in"]]:
            yield tables.table(totals, columns.FORMULA_TOTALS)
        return
    for formula in (f for f in validation.formula_scores if not f.built_in):
        yield Paragraph(f"{formula.name}:")
        rows = list(formula_rows([formula], validation.thresholds))
        yield tables.case_table(rows, columns.FORMULA_SCORES)


def unsaid(warnings: Iterable[str], blocks: Iterable[Block]) -> list[str]:
    """Leave out the warnings that these blocks say already, as of a re-entry or a backlog."""
    said = " ".join(item for block in blocks if isinstance(block, Bullets) for item in block.items)
    return [w for w in warnings if not ((core := _ALSO_SAID.search(w)) and core[0] in said)]


def warning_lines(warnings: Iterable[str]) -> list[str]:
    return [f"Warning: {text}." for text in collapse_warnings(warnings)]


def inapplicable_lines(validation: Validation) -> tuple[str, ...]:
    models: dict[str, dict[str, None]] = {}
    for row in validation.model_rows:
        if row["note"]:
            models.setdefault(row["note"], {})[row["model"]] = None
    scored = {row["model"] for row in validation.model_totals if not row["note"]}
    every = len(validation.model_totals)
    return tuple(
        f"{'Every model' if len(names) == every else ', '.join(names)}"
        f"{' on some orbits' if scored & names.keys() else ''}: {note}."
        for note, names in models.items()
    )


def model_tables(validation: Validation) -> Iterator[Table]:
    scored = [row for row in validation.model_totals if not row["note"]]
    yield tables.table(scored, columns.MODEL_ERRORS)
    timed = [row for row in scored if row["p95_abs_rise_error_s"] is not None]
    if timed and validation.ageing:
        yield tables.table(timed, columns.RISE_ERRORS)


def budget_table(rows: Sequence[BudgetRow], unit: TimeUnit) -> Table:
    def cell(row: BudgetRow) -> tuple[str, float | None]:
        delta_s = row["delta_s"]
        return STEPS[row["step"]].label, None if delta_s is None else delta_s / unit.seconds

    return tables.pivot_table(rows, cell, unit.spec(1, "+"), f"error budget: change, {unit.name}")
