"""Writing a result's report folder. It works out the pictures' numbers for reporting."""

from collections.abc import Sequence
from pathlib import Path

from satvis.base.errors import InputError, quoted
from satvis.base.toml_text import toml_text
from satvis.base.wording import warning_group
from satvis.comparison.picture_data import picture_data
from satvis.contact.plot_data import antenna_plot_data, contact_plot_data, pass_counts
from satvis.contact.schedule import scheduled
from satvis.contact.search import Spool, search_passes
from satvis.execution.parallel import SERIAL
from satvis.inputs.ground.station_rows import place_name
from satvis.inputs.record import moved_to, settings_with_paths
from satvis.mission.profile import altitude_profile, tightest_figure
from satvis.planning.live_sheet import live_sheet
from satvis.reporting.blocks.document import Report
from satvis.reporting.blocks.markup import report_files
from satvis.reporting.data import report_folder
from satvis.reporting.data.folder import Files
from satvis.reporting.data.pass_list import passes_text, schedule_text
from satvis.reporting.data.serialize import json_texts
from satvis.reporting.pages.contact_report import contact_report
from satvis.reporting.pages.coverage_report import coverage_report
from satvis.reporting.pages.index_report import index_report
from satvis.reporting.pages.link_report import link_report
from satvis.reporting.pages.sections import checks_report
from satvis.reporting.pages.sweep_report import sweep_report
from satvis.reporting.pages.trade_report import trade_report
from satvis.reporting.pages.validation_report import run_workbook, validation_report
from satvis.reporting.pictures.canvas import can_be_drawn, standing_in
from satvis.reporting.tables.check_lines import check_subject
from satvis.reporting.tables.comparison_tables import comparison_report
from satvis.results.checked import Checks
from satvis.results.comparison import Comparison
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.link import Links
from satvis.results.result import Result
from satvis.results.rows import CheckRow
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation, Validations
from satvis.values.scenario import Scenario, input_paths

_NO_FONT = "no installed font has the letters of a name, so pictures show {}"


def require_safe(
    command: str, scenarios: Sequence[Scenario], folder: Path, others: Sequence[Path] = ()
) -> None:
    """Refuse, before any work, a report that would replace an input."""
    names = report_folder.text_file_names(command, scenarios)
    report_folder.require_inputs_spared(folder, names, [*input_paths(scenarios), *others])


def write_report(result: Result, folder: Path) -> list[str]:
    """Write the pages, the pictures and the data of any result, and return warnings."""
    scenarios = result.scenarios()
    labels = {name: label for scenario in scenarios for name, label in _stand_ins(scenario).items()}
    with standing_in(labels):
        files = _files(result, folder)
        warnings = report_folder.write_report_files(folder, files, result.input_paths())
    return warnings + warning_group(
        [f"{name} as {label}" for name, label in labels.items()], "names", _NO_FONT
    )


def _files(result: Result, folder: Path) -> Files:
    """One scenario fills the folder itself; several get a folder each, and an index."""
    if not isinstance(result, Validations):
        report, own_files = report_of(result, folder)
        return {
            **report_files(report),
            **report_folder.data_files(result),
            **own_files,
            **_counterexamples(result, folder),
        }
    files = {
        f"{below}/{name}": content
        for below, validation in zip(
            report_folder.folder_names(result.scenarios()), result.each, strict=True
        )
        for name, content in _files(validation, folder / below).items()
    }
    index = index_report(result.each)
    # The index is also the report of the whole run.
    return (
        files
        | report_files(index)
        | report_files(index, "index")
        | {"result.json": json_texts(result)}
    )


def _with_examples(result: Result) -> list[tuple[CheckRow, Scenario]]:
    """List the checks that have a counterexample, each with the scenario that it is of."""
    if isinstance(result, Checks):
        pairs = [(check, file.scenario) for file in result.files for check in file.checks]
        return [(check, scenario) for check, scenario in pairs if check["counterexample"]]
    return [(c, result.scenarios()[0]) for c in result.checks if c.get("counterexample")]


def _counterexamples(result: Result, folder: Path) -> Files:
    return {
        f"counterexample-{number}.toml": [moved_to(folder, str(check["counterexample"]), scenario)]
        for number, (check, scenario) in enumerate(_with_examples(result), start=1)
    }


def report_of(result: Result, folder: Path) -> tuple[Report, Files]:
    """Return a result's page, and the files that only its kind has."""
    match result:
        case Validation(staged=staged):
            return validation_report(result, picture_data(result)), {
                "visibility.xlsx": run_workbook(result, live_sheet(staged)),
                "passes.csv": passes_text(staged, [result.pass_table]),
            }
        case Contacts():
            return _of_contacts(result)
        case Trade(scenario=scenario):
            best = toml_text(settings_with_paths(scenario, folder))
            return trade_report(result), {"best.toml": [best]} if result.best else {}
        case Coverage():
            return coverage_report(result), {}
        case Links():
            return link_report(result), {}
        case Checks():
            failed = enumerate(_with_examples(result), start=1)
            lines = [
                f"counterexample-{number}.toml shows {check_subject(check)} of {check.get('path')}."
                for number, (check, _) in failed
            ]
            return checks_report(result, lines), {}
        case Sweep():
            return sweep_report(result), {}
        case Comparison():
            return comparison_report(result), {}
    raise InputError(f"{quoted(result)} has no report")


def _of_contacts(result: Contacts) -> tuple[Report, Files]:
    scenario = result.scenario
    blocks = result.kept_passes or Spool(search_passes(scenario, SERIAL).blocks)
    files = {"passes.csv": passes_text(scenario, blocks)}
    used = blocks
    antennas = None
    if scenario.is_scheduled:
        contacts = Spool(scheduled(scenario, blocks))
        files["schedule.csv"] = schedule_text(scenario, contacts)
        used = (block.as_passes() for block in contacts)
        antennas = antenna_plot_data(scenario, blocks, contacts)
    shown = contact_plot_data(result, used)
    more = antennas, tightest_figure(result), pass_counts(result, blocks)
    return contact_report(result, shown, altitude_profile(result), *more), files


def _stand_ins(scenario: Scenario) -> dict[str, str]:
    """For the names that no font can draw."""
    labels = {s.name: f"satellite {k}" for k, s in enumerate(scenario.satellites, start=1)}
    labels |= {s.name: place_name(s.latitude_deg, s.longitude_deg) for s in scenario.stations}
    return {name: label for name, label in labels.items() if not can_be_drawn(name)}
