"""`compare`: getting two results of one kind, from scenarios and from stored files."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.wording import prefixed, printable
from satvis.checks import runs
from satvis.checks.preparing import prepared, with_paper_thresholds
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.finding import scenario_path
from satvis.inputs.overrides import merge_settings
from satvis.inputs.scenario import Origin, resolved
from satvis.inputs.stored import read_result
from satvis.inputs.text.files import read_document
from satvis.inputs.varying import read_study
from satvis.results.comparison import Comparison, Side, Unchanged
from satvis.results.result import Listing, Result, ResultTable
from satvis.studies import differences
from satvis.studies.check import check_scenario
from satvis.studies.trade import trade
from satvis.values.quantities import Analysis, checks_on
from satvis.values.scenario import Scenario, input_paths, require_stations

_COMMANDS = {
    Analysis.CONTACTS: "passes",
    Analysis.CROSS_CHECK: "validate",
    Analysis.GRID: "coverage",
    Analysis.LINK: "link",
}


class Given(NamedTuple):
    """One side, before any scenario is run."""

    label: str
    content: Scenario | Result
    paths: list[Path]


def given(source: str | Path | Scenario | Result) -> Given:
    """Tell a stored result from a scenario by its content."""
    if isinstance(source, Scenario):
        return Given(source.name, source, input_paths([source]))
    if isinstance(source, Result):
        names = [scenario.name for scenario in source.scenarios()]
        return Given(", ".join(names) or source.command, source, source.input_paths())
    path = scenario_path(source)
    document = read_document(path, limits.RESULT_BYTES)
    label = printable(str(source))
    if path.suffix.lower() == ".json" or document.text.lstrip().startswith("{"):
        return Given(label, read_result(document), [path])
    with located(label):
        limits.require_at_most(len(document.text), limits.SCENARIO_BYTES, "its size", "shorten it")
    return given(prepared(resolved(merge_settings(document, {}, str))))._replace(label=label)


def compare(sides: tuple[Given, Given], executor: Executor = SERIAL) -> Comparison:
    labels = [side.label for side in sides]
    if labels[0] == labels[1]:
        labels = [f"{labels[0]} (before)", f"{labels[1]} (after)"]
    stored = [side.content for side in sides if isinstance(side.content, Result)]
    if len({result.command for result in stored}) > 1:
        raise InputError(
            f"{labels[0]} is a result of {stored[0].command}, and {labels[1]} one of "
            f"{stored[1].command}; allowed: two results of one command"
        )
    checks = [c for s in sides if isinstance(s.content, Scenario) for c in s.content.checks]
    needed = [analysis for analysis in _COMMANDS if checks_on(checks, analysis)]
    results = []
    for label, side in zip(labels, sides, strict=True):
        with located(label):
            if isinstance(side.content, Result):
                results.append(side.content)
            elif stored:
                results.append(_run(side.content, stored[0].command, executor, stored[0]))
            else:
                results.append(_for_checks(side.content, needed, executor))
    before, after = map(differences.tables_of, results)
    inputs, same_inputs = differences.of_inputs(before, after)
    changed_checks, same_checks = differences.of_checks(before, after)
    figures, unpaired, same_figures = differences.of_figures(before, after)
    warnings = [
        text
        for label, result in zip(labels, results, strict=True)
        for text in prefixed(label, result.warnings)
    ]
    if not (figures or same_figures or changed_checks or same_checks):
        warnings.append(
            "no row of one side has the keys of a row of the other, so none is compared"
        )
    return Comparison(
        inputs=inputs,
        checks=changed_checks,
        figures=figures,
        unpaired=unpaired,
        warnings=warnings,
        before=Side(labels[0], differences.version_of(before)),
        after=Side(labels[1], differences.version_of(after)),
        unchanged=Unchanged(same_inputs, same_checks, same_figures),
        paths=[path for side in sides for path in side.paths],
    )


def _for_checks(scenario: Scenario, needed: list[Analysis], executor: Executor) -> Result:
    """Run the contacts and each analysis that a check needs, and pool their tables."""
    wanted = [Analysis.CONTACTS] if scenario.stations or not needed else []
    results = [
        _run(
            replace(scenario, checks=tuple(checks_on(scenario.checks, analysis))),
            _COMMANDS[analysis],
            executor,
        )
        for analysis in dict.fromkeys([*wanted, *needed])
    ]
    tables = {table.name: table for result in reversed(results) for table in result.tables()}
    tables["checks"] = ResultTable("checks", (), [c for result in results for c in result.checks])
    warnings = dict.fromkeys(text for result in results for text in result.warnings)
    return Listing("check", list(tables.values()), list(warnings))


def _run(
    scenario: Scenario, command: str, executor: Executor, like: Result | None = None
) -> Result:
    """Run a scenario as a command would. A trade takes its designs from the result it is `like`."""
    if command in ("passes", "validate", "estimate", "link"):
        require_stations(scenario)
    match command:
        case "passes":
            return runs.contacts(scenario, executor)
        case "validate":
            return runs.validate(with_paper_thresholds(scenario), executor)
        case "estimate":
            return runs.estimate(with_paper_thresholds(scenario), executor)
        case "link":
            return runs.link(with_paper_thresholds(scenario), executor)
        case "coverage":
            return runs.coverage(scenario, executor)
        case "check":
            return check_scenario(scenario, executor)
        case "trade" if like and isinstance(scenario.origin, Origin):
            designs = next(table for table in like.tables() if table.name == "designs")
            lists = {k: list(dict.fromkeys(row[k] for row in designs.rows)) for k in designs.keys}
            return trade(read_study(scenario.origin, lists, "the stored designs"), executor)
    raise InputError(f"satvis {command} takes no scenario; allowed: another result of {command}")
