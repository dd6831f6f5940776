"""Writing report folders: works out the pictures' numbers, and hands them to reporting.

Each writer returns its warnings.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

from satvis.base.wording import warning_group
from satvis.comparison.picture_data.overview import picture_data
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.ground.station_rows import place_name
from satvis.inputs.record import settings_with_paths
from satvis.planning.contact_plots import contact_plot_data
from satvis.planning.live_sheet import live_sheet
from satvis.planning.pass_search import search_passes
from satvis.reporting.data.folder import Files
from satvis.reporting.data.report_folder import require_inputs_spared, write_report_files
from satvis.reporting.pages.bundle import (
    contact_files,
    coverage_files,
    one_validation,
    sweep_files,
    text_file_names,
    trade_files,
    validation_files,
)
from satvis.reporting.pictures.lettering import can_be_drawn, standing_in
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation
from satvis.values.scenario import Scenario

_NO_FONT = "no installed font has the letters of a name, so pictures show {}"


def require_safe(command: str, scenarios: Sequence[Scenario], folder: Path) -> None:
    """Refuse, before any work, a report that would replace an input."""
    require_inputs_spared(folder, text_file_names(command, scenarios), _inputs(scenarios))


def write_validations(validations: Sequence[Validation], folder: Path) -> list[str]:
    def files() -> Files:
        own = [one_validation(v, picture_data(v), live_sheet(v.scenario)) for v in validations]
        return validation_files(validations, own)

    return _write(files, [validation.scenario for validation in validations], folder)


def write_contacts(contacts: Contacts, folder: Path, executor: Executor = SERIAL) -> list[str]:
    """The passes are found again as they are written, so that none has to be kept."""
    blocks = search_passes(contacts.scenario, executor).blocks
    shown = contact_plot_data(contacts)
    return _write(lambda: contact_files(contacts, shown, blocks), [contacts.scenario], folder)


def write_coverage(coverage: Coverage, folder: Path) -> list[str]:
    return _write(lambda: coverage_files(coverage), [coverage.scenario], folder)


def write_sweep(sweep: Sweep, folder: Path) -> None:
    write_report_files(folder, sweep_files(sweep))


def write_trade(trade: Trade, folder: Path) -> None:
    files = trade_files(trade, settings_with_paths(trade.scenario, folder))
    write_report_files(folder, files, _inputs([trade.scenario]))


def _write(files: Callable[[], Files], scenarios: Sequence[Scenario], folder: Path) -> list[str]:
    labels = {name: label for scenario in scenarios for name, label in _stand_ins(scenario).items()}
    with standing_in(labels):
        write_report_files(folder, files(), _inputs(scenarios))
    keys = [f"{name} as {label}" for name, label in labels.items()]
    return warning_group(keys, "names", _NO_FONT)


def _inputs(scenarios: Sequence[Scenario]) -> list[Path]:
    return [source.path for scenario in scenarios for source in scenario.sources if source.path]


def _stand_ins(scenario: Scenario) -> dict[str, str]:
    """For the names that no font can draw."""
    labels = {s.name: f"satellite {k}" for k, s in enumerate(scenario.satellites, start=1)}
    labels |= {s.name: place_name(s.latitude_deg, s.longitude_deg) for s in scenario.stations}
    return {name: label for name, label in labels.items() if not can_be_drawn(name)}
