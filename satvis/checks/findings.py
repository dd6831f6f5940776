"""Each analysis as the checks see it: tables by name."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from satvis.checks.quantities import Analysis, checks_on, judges_contacts, table_of
from satvis.contact.analysis import ContactAnalysis, analyse_contacts
from satvis.execution.parallel import Executor
from satvis.planning.coverage import GridAnalysis, analyse_grid
from satvis.results.cases import case_of
from satvis.results.rows import Row
from satvis.results.validation import Validation, formula_rows
from satvis.values.checks import IDEAL_QUANTITY, IDEAL_TOLERANCE_S, Check
from satvis.values.scenario import Scenario

_WHOLE_WINDOW = "over the whole window, with no contact after a decay or where there is no data"


class Findings(NamedTuple):
    # Gives the rows of the table with this name.
    rows: Callable[[str], Iterable[Row]]
    warnings: list[str]
    # How these rows differ from those that the command prints.
    remark: str | None = None
    # Those that the analysis always makes of itself.
    implied_checks: tuple[Check, ...] = ()


def cross_check_findings(scenario: Scenario, executor: Executor) -> Findings:
    from satvis.comparison.crosscheck import cross_check  # Other checks need not wait for it.

    return of_validation(cross_check(scenario, executor))


def of_validation(validation: Validation) -> Findings:
    thresholds = validation.thresholds
    cases = {case_of(row): row for row in thresholds}

    def rows(table: str) -> Iterator[Row]:
        """A model's or a formula's row also gets the keys of its case."""
        if table == "thresholds":
            yield from thresholds
        elif table == "models":
            yield from ({**cases[case_of(row)], **row} for row in validation.model_rows)
        else:
            for scores in validation.formula_scores:
                for row in formula_rows([scores], thresholds):
                    yield {**cases[case_of(row)], **row, "built_in": scores.built_in}

    has_ideal = any(check.quantity == IDEAL_QUANTITY for check in validation.scenario.checks)
    implies_ideal = not has_ideal and any(row["ideal_s"] is not None for row in thresholds)
    implied = (Check(IDEAL_QUANTITY, IDEAL_TOLERANCE_S),) if implies_ideal else ()
    return Findings(rows, validation.warnings, implied_checks=implied)


def contact_findings(scenario: Scenario, executor: Executor) -> Findings:
    checks = checks_on(scenario.checks, Analysis.CONTACTS)
    by_station = any(table_of(check) == "summary" for check in checks)
    analysis = analyse_contacts(
        scenario,
        executor,
        for_checks=True,
        by_station=by_station,
        any_24h=any("24h" in check.quantity for check in checks),
        is_judged=judges_contacts(checks),
    )
    return of_contacts(analysis)


def of_contacts(analysis: ContactAnalysis) -> Findings:
    rows = analysis.whole_window
    tables: dict[str, Iterable[Row]] = {"network": rows.network, "summary": rows.summary}
    remark = None if analysis.flies_throughout else _WHOLE_WINDOW
    return Findings(tables.__getitem__, analysis.warnings, remark)


def grid_findings(scenario: Scenario, executor: Executor) -> Findings:
    return of_grid(analyse_grid(scenario, executor, for_checks=True))


def of_grid(grid: GridAnalysis) -> Findings:
    remark = None if grid.flies_throughout else _WHOLE_WINDOW
    return Findings(lambda _: grid.totals(grid.whole_window), grid.warnings, remark)
