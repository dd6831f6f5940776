"""`trade`: a scenario's checks on each design, and the first design that passes them all.

Every design is run, as no figure need rise or fall steadily with a key.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.wording import warning_group
from satvis.checks.outcome import require_check
from satvis.comparison.contacts import contact_checks
from satvis.comparison.coverage import grid_checks, grid_warnings
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.varying import Design, Study
from satvis.planning.coverage import grid_figures, grid_link_days, with_defaults
from satvis.results.cases import present
from satvis.results.rows import CheckRow, MarginRow
from satvis.results.trade import DesignRow, Trade, design_name
from satvis.values.checks import (
    CONTACT_QUANTITIES,
    GRID_QUANTITIES,
    STORE_QUANTITIES,
    Check,
    checks_on,
    not_run,
)
from satvis.values.scenario import Scenario

_QUANTITIES = CONTACT_QUANTITIES + GRID_QUANTITIES
_BACKLOG = "backlog_mbit_per_day"


class _Run(NamedTuple):
    """What came of one design."""

    # In the order of `_checks`.
    outcomes: list[CheckRow]
    # Of the worst satellite. None where no check is on the store.
    backlog_mbit_per_day: float | None
    warnings: list[str]


def trade(study: Study, executor: Executor = SERIAL) -> Trade:
    designs = study.designs
    first = designs[0].planned.without_drag
    _require_runnable([design.planned.without_drag for design in designs])
    runs = list(executor.map(_run, designs, len(designs)))
    margins = _margins(_checks(first), runs)
    rows = [_row(*parts) for parts in zip(designs, runs, margins, strict=True)]

    passing = [k for k, row in enumerate(rows) if row["passed"]]
    named = passing[0] if passing else min(range(len(rows)), key=lambda k: _miss(rows[k]))
    scenario = _scenario(designs[named])
    warnings = [*study.warnings, *not_run(first.checks, _QUANTITIES)]
    return Trade(
        designs=rows,
        best=rows[named] if passing else None,
        nearest_miss=None if passing else rows[named],
        scenario=scenario,
        checks=margins[named],
        warnings=[*warnings, *_warnings(designs, runs, named)],
        lists=study.lists,
        run=provenance(scenario),
    )


def _checks(scenario: Scenario) -> list[Check]:
    checks = scenario.checks
    return [*checks_on(checks, CONTACT_QUANTITIES), *checks_on(checks, GRID_QUANTITIES)]


def _require_runnable(scenarios: Sequence[Scenario]) -> None:
    first = scenarios[0]
    if not _checks(first):
        raise InputError(
            "the scenario has no check on contacts, data or the grid, so no design could fail; add "
            'three lines such as [[checks]], quantity = "contact_s_per_day" and at_least = 1800'
        )
    on_contacts = bool(checks_on(first.checks, CONTACT_QUANTITIES))
    on_grid = bool(checks_on(first.checks, GRID_QUANTITIES))
    if on_contacts and not first.stations:
        raise InputError(
            "no station is given for the checks on contacts: add stations (--station LAT,LON) or "
            "stations_file (--stations FILE)"
        )
    link_days = 0.0
    for scenario in scenarios:
        for check in _checks(scenario):
            require_check(check, scenario)
        link_days += scenario.links * scenario.days if on_contacts else 0
        link_days += grid_link_days(scenario) if on_grid else 0
    what = "satellites x stations or points x thresholds x days, over all designs"
    limits.require_at_most(link_days, limits.STREAMED_LINK_DAYS, what, "use fewer of any")


def _scenario(design: Design) -> Scenario:
    scenario = design.planned.scenario()
    return replace(scenario, engine=scenario.engine or "fast")


def _run(design: Design) -> _Run:
    outcomes = []
    backlog_mbit = None
    warnings = []
    with located(f"the design {design_name(design.keys)}"):
        scenario = _scenario(design)
        if checks_on(scenario.checks, CONTACT_QUANTITIES):
            contacts = contact_checks(scenario)
            outcomes += contacts.outcomes
            warnings += contacts.warnings
            if checks_on(scenario.checks, STORE_QUANTITIES):
                backlog_mbit = max(row["backlog_mbit_per_day"] or 0.0 for row in contacts.network)
        if checks_on(scenario.checks, GRID_QUANTITIES):
            gridded = with_defaults(scenario)
            grid = grid_figures(gridded, SERIAL, for_checks=True)
            outcomes += grid_checks(gridded, grid)
            warnings += grid_warnings(scenario, grid)
    return _Run(outcomes, backlog_mbit, list(dict.fromkeys(warnings)))


def _margins(checks: Sequence[Check], runs: Sequence[_Run]) -> list[list[MarginRow]]:
    """For each design, and each of its checks."""
    margins: list[list[MarginRow]] = [[] for _ in runs]
    uses: Counter[str] = Counter()
    for k, check in enumerate(checks):
        uses[check.quantity] += 1
        column = check.quantity + (f"_{uses[check.quantity]}" if uses[check.quantity] > 1 else "")
        values = [_value(run.outcomes[k]) for run in runs]
        # No share can be taken of a bound of 0, so the largest value stands in for it.
        largest = max(map(abs, present(values)), default=0) or 1
        for own, run, value in zip(margins, runs, values, strict=True):
            margin = margin_pct = None
            if value is not None:
                margin = 0.0 - check.excess(value)
                bound = min(check.bounds(), key=lambda bound: abs(bound - value))
                margin_pct = 100 * margin / (abs(bound) or largest)
            own.append(
                {**run.outcomes[k], "column": column, "margin": margin, "margin_pct": margin_pct}
            )
    return margins


def _value(outcome: CheckRow) -> float | None:
    """With a backlog on any satellite, the others' peak is not the design's."""
    return None if outcome["rows_without_value"] else outcome["worst"]


def _row(design: Design, run: _Run, margins: Sequence[MarginRow]) -> DesignRow:
    row: DesignRow = design.keys | {check["column"]: _value(check) for check in margins}
    if run.backlog_mbit_per_day is not None:
        row[_BACKLOG] = run.backlog_mbit_per_day
    margins_pct = [check["margin_pct"] for check in margins]
    row["passed"] = all(check["passed"] for check in margins)
    row["margin_pct"] = None if None in margins_pct else min(present(margins_pct))
    return row


def _miss(row: DesignRow) -> tuple[float, float]:
    """Less is nearer. A design with a backlog is further off than any without."""
    shortfall_pct = math.inf if row["margin_pct"] is None else -row["margin_pct"]
    return row.get(_BACKLOG, 0), shortfall_pct


def _warnings(designs: Sequence[Design], runs: Sequence[_Run], named: int) -> Iterator[str]:
    """Those of every design, then those of the one that is named, and then the rest."""
    counts = Counter(text for run in runs for text in run.warnings)
    yield from (text for text, count in counts.items() if count == len(runs))
    for k in (named, *(k for k in range(len(runs)) if k != named)):
        own = [text for text in runs[k].warnings if counts[text] < len(runs)]
        texts = [f"with {design_name(designs[k].keys)}, {text}" for text in own]
        if k == named:
            yield from warning_group(texts, "warnings on this design")
        else:
            yield from warning_group(texts, "warnings on other designs", most_listed=1)
