"""`check`: every check of every scenario in some files and folders."""

import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

from satvis.base.errors import InputError
from satvis.base.wording import prefixed, printable
from satvis.checks.evaluate import evaluate
from satvis.checks.preparing import prepared, with_paper_thresholds
from satvis.comparison.provenance import provenance
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.finding import FoundFile, toml_files, why_no_scenario
from satvis.inputs.scenario import Planned, Resolver, settings_from
from satvis.results.checked import CheckedFile, Checks
from satvis.results.rows import CheckRow, FileCheckRow, FileRow
from satvis.values.quantities import Analysis, checks_on
from satvis.values.scenario import Scenario, input_paths

NOTHING_TO_CHECK = (
    "there is nothing to check; allowed: a scenario with a [[checks]] table, or a folder with one"
)


class _Plan(NamedTuple):
    path: str
    planned: Planned


class FoundPlans(NamedTuple):
    """The files, read here. What is left can run on any worker."""

    plans: list[_Plan]
    errors: list[FileRow]
    skipped: list[FileRow]

    def input_paths(self) -> list[Path]:
        scenarios = (plan.planned.without_drag for plan in self.plans)
        others = [Path(row["path"]) for row in (*self.errors, *self.skipped)]
        return [*input_paths(scenarios), *others]


def find_plans(sources: Sequence[str]) -> FoundPlans:
    """Read every scenario that `sources` hold. A broken one does not stop the rest."""
    found = FoundPlans([], [], [])
    for file in _files(sources, found.errors):
        path = file.path
        try:
            if reason := why_no_scenario(file):
                found.skipped.append(_row(path, reason))
                continue
            planned = Resolver(settings_from(path, {}, str), {}).plan()
        except Exception as error:
            found.errors.append(_error_row(path, error))
            continue
        if planned.without_drag.checks:
            found.plans.append(_Plan(path, planned))
        else:
            found.skipped.append(_row(path, "it has no checks"))
    return found


def _files(sources: Sequence[str], errors: list[FileRow]) -> Iterator[FoundFile]:
    """Give each file once, however many of the sources lead to it. One that is named counts so."""
    files: dict[Path, FoundFile] = {}
    for file in (file for source in sources for file in toml_files(source)):
        if isinstance(file, OSError):
            errors.append(_row(file.filename, f"{file.filename}: {file.strerror}"))
            continue
        path = Path(file.path)
        whole = Path(os.path.realpath(path.parent), path.name)
        if whole not in files or file.is_named:
            files[whole] = file
    yield from files.values()


def _row(path: str, message: str) -> FileRow:
    return {"path": printable(path), "message": printable(message)}


def _error_row(path: str, error: Exception) -> FileRow:
    """Any error is that of its own file, so that it cannot end the check of the others."""
    message = str(error)
    if not isinstance(error, InputError):
        message = f"satvis could not check it, which is a fault in satvis: {error!r}"
    return _row(path, message if Path(path).name in message else f"{path}: {message}")


def check_plans(found: FoundPlans, executor: Executor = SERIAL) -> Checks:
    """Share several scenarios among the workers, or the work of a lone one."""
    if len(found.plans) == 1:
        outcomes = [_checked_plan(found.plans[0], executor)]
    else:
        outcomes = list(executor.map(_checked_plan, found.plans, len(found.plans)))
    files = [outcome for outcome in outcomes if isinstance(outcome, CheckedFile)]
    errors = [outcome for outcome in outcomes if not isinstance(outcome, CheckedFile)]
    return Checks(
        checks=[check for file in files for check in file.checks],
        errors=sorted([*found.errors, *errors], key=lambda row: row["path"]),
        skipped=found.skipped,
        warnings=[text for file in files for text in prefixed(file.path, file.warnings)],
        files=files,
    )


def check_scenario(scenario: Scenario, executor: Executor = SERIAL) -> Checks:
    """Check one scenario that is loaded. A fault in it is raised, and not listed."""
    if not scenario.checks:
        raise InputError(NOTHING_TO_CHECK)
    file = _checked(scenario.name, scenario, executor)
    return Checks(file.checks, [], [], file.warnings, [file])


def _checked_plan(plan: _Plan, executor: Executor = SERIAL) -> CheckedFile | FileRow:
    try:
        return _checked(printable(plan.path), prepared(plan.planned.scenario()), executor)
    except Exception as error:
        return _error_row(plan.path, error)


def _checked(path: str, scenario: Scenario, executor: Executor) -> CheckedFile:
    began_s = time.perf_counter()
    if checks_on(scenario.checks, Analysis.CROSS_CHECK):
        scenario = with_paper_thresholds(scenario)
    evaluation = evaluate(scenario, executor)
    return CheckedFile(
        path=path,
        checks=[_file_check(row, scenario.name, path) for row in evaluation.checks],
        warnings=evaluation.all_warnings(),
        run=provenance(scenario),
        elapsed_s=time.perf_counter() - began_s,
        scenario=replace(scenario.for_workers(), satellites=()),
    )


def _file_check(row: CheckRow, scenario_name: str, path: str) -> FileCheckRow:
    """Programs read the CSV by position, so `path` keeps its place after `counterexample`."""
    cells = [("scenario", scenario_name), *row.items()]
    cells.insert(list(row).index("counterexample") + 2, ("path", path))
    return cast(FileCheckRow, dict(cells))
