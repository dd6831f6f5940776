"""`trade`: a scenario's checks on each design, and the first design that passes them all.

Every design is run, as no figure need rise or fall steadily with a key.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from satvis.base import limits
from satvis.base.errors import InputError
from satvis.base.wording import iso_time, warning_group
from satvis.checks.evaluate import evaluate
from satvis.checks.preparing import prepared, require_runnable
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.scenario import Origin, Planned
from satvis.inputs.varying import Design, Study
from satvis.planning.coverage import grid_link_days
from satvis.results.cases import present
from satvis.results.decay import decay_rows
from satvis.results.rows import CheckRow, DesignCheckRow
from satvis.results.trade import DesignRow, Trade, design_name
from satvis.values.checks import Check
from satvis.values.figures import CONTACT, DATA, GAP, STORAGE, figures_of
from satvis.values.quantities import QUANTITIES, Analysis, checks_on, is_on_store
from satvis.values.scenario import Scenario

_ANALYSES = Analysis.CONTACTS, Analysis.GRID, Analysis.LINK
_MAIN_FIGURES = CONTACT, DATA, GAP, STORAGE
_BACKLOG = "backlog_mbit_per_day"


class _Run(NamedTuple):
    """What came of one design."""

    outcomes: list[CheckRow]
    warnings: list[str]
    # Of the worst satellite. None where no check is on the store.
    backlog_mbit_per_day: float | None = None
    # The earliest, within the time that the checks judge.
    reentry: str | None = None
    # Why it cannot be built or run.
    error: str | None = None
    # Whether that re-entry cuts a mission short.
    ends_early: bool = False


def trade(study: Study, executor: Executor = SERIAL) -> Trade:
    designs = study.designs
    _require_runnable([_with_checks(prepared(scenario)) for scenario in study.buildable()])
    runs = list(executor.map(_screened, designs, len(designs)))
    ran = [k for k, run in enumerate(runs) if not run.error]
    if not ran:
        raise InputError(f"the design {design_name(designs[0].keys)}: {runs[0].error}")

    if not checks_on(prepared(study.buildable()[0]).checks, *_ANALYSES):
        return _unjudged(study, runs, ran)

    # Only a design that would be named is simulated, and gets counterexamples and warnings of its
    # worst case. If it then fails, the next takes its place.
    in_full: dict[int, Scenario] = {}
    while True:
        checks = dict(zip(ran, _with_columns([runs[k] for k in ran]), strict=True))
        rows = _rows(study, runs, checks)
        passing = [k for k in ran if rows[k]["passed"]]
        named = passing[0] if passing else min(ran, key=lambda k: _miss(rows[k]))
        if named in in_full:
            break
        planned = cast(Planned, designs[named].planned)
        in_full[named] = replace(_scenario(planned), origin=Origin(planned.merged, study.files))
        runs[named] = _run(in_full[named], executor, outcomes_only=False)
    return Trade(
        designs=rows,
        best=rows[named] if passing else None,
        nearest_miss=None if passing else rows[named],
        scenario=in_full[named],
        checks=checks[named],
        warnings=[*study.warnings, *_warnings(designs, runs, named)],
        lists=study.lists,
        run=provenance(in_full[named]),
    )


def _with_checks(scenario: Scenario) -> Scenario:
    """With no check to trade on, the main figures are measured by checks that cannot fail."""
    if checks_on(scenario.checks, *_ANALYSES):
        return scenario
    figures = [f for f in figures_of(scenario.link, math.inf) if f in _MAIN_FIGURES]
    checks = (
        Check(f.name, at_most=limits.BOUND) if f.more_is_worse else Check(f.name, at_least=0.0)
        for f in figures
    )
    return replace(scenario, checks=(*scenario.checks, *checks))


def _unjudged(study: Study, runs: Sequence[_Run], ran: list[int]) -> Trade:
    """Give the designs with their main figures, and name none."""
    checks = dict(zip(ran, _with_columns([runs[k] for k in ran]), strict=True))
    rows = [row | {"passed": None, "margin_pct": None} for row in _rows(study, runs, checks)]
    first = prepared(cast(Planned, study.designs[ran[0]].planned).scenario())
    warnings = [*study.warnings, *_warnings(study.designs, runs, ran[0])]
    return Trade(rows, None, None, first, [], warnings, study.lists, provenance(first))


def _rows(
    study: Study, runs: Sequence[_Run], checks: dict[int, list[DesignCheckRow]]
) -> list[DesignRow]:
    has_store = any(map(is_on_store, _with_checks(study.buildable()[0]).checks))
    # A design that did not run has the same columns, all empty.
    columns = [check["column"] for check in next(iter(checks.values()))]
    blank = dict.fromkeys([*columns, *[_BACKLOG] * has_store])
    return [
        _row(design.keys | blank, run, checks.get(k, []))
        for k, (design, run) in enumerate(zip(study.designs, runs, strict=True))
    ]


def _require_runnable(scenarios: Sequence[Scenario]) -> None:
    first = scenarios[0]
    on_contacts = bool(checks_on(first.checks, Analysis.CONTACTS))
    on_grid = bool(checks_on(first.checks, Analysis.GRID))
    link_days = 0.0
    for scenario in scenarios:
        require_runnable(scenario, checks_on(scenario.checks, *_ANALYSES))
        link_days += scenario.links * scenario.days if on_contacts else 0
        link_days += grid_link_days(scenario) if on_grid else 0
    what = "satellites x stations or points x thresholds x days, over all designs"
    limits.require_at_most(link_days, limits.STREAMED_LINK_DAYS, what, "use fewer of any")


def _scenario(planned: Planned) -> Scenario:
    scenario = _with_checks(prepared(planned.scenario()))
    return replace(scenario, engine=scenario.engine or "fast")


def _screened(design: Design) -> _Run:
    if isinstance(design.planned, str):
        return _Run([], [], error=design.planned)
    try:
        return _run(_scenario(design.planned), SERIAL, outcomes_only=True)
    except InputError as error:
        return _Run([], [], error=str(error))


def _run(scenario: Scenario, executor: Executor, outcomes_only: bool) -> _Run:
    evaluation = evaluate(scenario, executor, _ANALYSES, outcomes_only=outcomes_only)
    mission = evaluation.mission
    rows: Sequence[Any] = [case.row for case in mission.network_cases() if scenario.mission_days]
    reentries = present(row["reentry"] for row in rows or list(decay_rows(scenario)))
    if not rows and mission.reentry:
        reentries = [iso_time(mission.reentry[1].time_s)]
    backlog_mbit = None
    thetas_deg = {check.min_elevation_deg for check in scenario.checks if is_on_store(check)}
    if thetas_deg and not reentries:
        rows = rows or list(evaluation.findings[Analysis.CONTACTS].rows("network"))
        backlog_mbit = max(
            row[_BACKLOG] or 0.0 for row in rows if thetas_deg & {None, row["min_elevation_deg"]}
        )
    warnings = evaluation.all_warnings()
    return _Run(
        evaluation.checks,
        warnings,
        backlog_mbit,
        min(reentries, default=None),
        ends_early=bool(reentries and scenario.mission_days),
    )


def _with_columns(runs: Sequence[_Run]) -> list[list[DesignCheckRow]]:
    """Give each check of each design the key of its figure in the design's row."""
    designs: list[list[DesignCheckRow]] = [[] for _ in runs]
    uses: Counter[str] = Counter()
    for outcomes in zip(*(run.outcomes for run in runs), strict=True):
        quantity = outcomes[0]["quantity"]
        uses[quantity] += 1
        column = quantity + (f"_{uses[quantity]}" if uses[quantity] > 1 else "")
        # No share can be taken of a bound of 0, so the largest value stands in for it.
        largest = max(map(abs, present(map(_value, outcomes))), default=0) or 1
        for checks, outcome in zip(designs, outcomes, strict=True):
            checks.append(cast(DesignCheckRow, {**outcome, "column": column}))
            if outcome["margin"] is not None and outcome["margin_pct"] is None:
                checks[-1]["margin_pct"] = 100 * outcome["margin"] / largest
    return designs


def _value(outcome: CheckRow) -> float | None:
    """With a backlog on any satellite, the others' peak is not the design's."""
    return None if outcome["rows_without_value"] else outcome["worst"]


def _row(row: DesignRow, run: _Run, checks: Sequence[DesignCheckRow]) -> DesignRow:
    for check in checks:
        store_is_gone = run.reentry and QUANTITIES[check["quantity"]].needs == "generation rate"
        row[check["column"]] = None if store_is_gone else _value(check)
    if _BACKLOG in row:
        row[_BACKLOG] = run.backlog_mbit_per_day
    margins_pct = [check["margin_pct"] for check in checks]
    return row | {
        "passed": not (run.error or run.ends_early) and all(check["passed"] for check in checks),
        "margin_pct": None if None in margins_pct else min(present(margins_pct), default=None),
        "reentry": run.reentry,
        "error": run.error,
    }


def _miss(row: DesignRow) -> tuple[bool, float, float]:
    """Less is nearer. A design that re-enters is furthest off, and then one with a backlog."""
    shortfall_pct = math.inf if row["margin_pct"] is None else -row["margin_pct"]
    return bool(row["reentry"]), row.get(_BACKLOG) or 0, shortfall_pct


def _warnings(designs: Sequence[Design], runs: Sequence[_Run], named: int) -> Iterator[str]:
    """Give those of every design, then those of the one that is named, and then the rest."""
    counts = Counter(text for run in runs for text in run.warnings)
    ran = sum(not run.error for run in runs)
    yield from (text for text, count in counts.items() if count == ran)
    for k in (named, *(k for k in range(len(runs)) if k != named)):
        of_design = [text for text in runs[k].warnings if counts[text] < ran]
        texts = [f"with {design_name(designs[k].keys)}, {text}" for text in of_design]
        if k == named:
            yield from warning_group(texts, "warnings on this design")
        else:
            yield from warning_group(texts, "warnings on other designs", most_listed=1)
