"""Writing report folders: works out the pictures' numbers, and hands them to reporting."""

from collections.abc import Sequence
from pathlib import Path

from satvis.comparison.picture_data.overview import picture_data
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.pass_search import search_passes
from satvis.planning.schedule import schedule
from satvis.reporting.data.folder import write_files
from satvis.reporting.pages.bundle import contact_files, coverage_files, validation_files
from satvis.reporting.pages.validation_report import validation_report
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.validation import Validation


def write_validations(validations: Sequence[Validation], folder: Path) -> None:
    reports = [validation_report(v, picture_data(v)) for v in validations]
    write_files(folder, validation_files(validations, reports))


def write_contacts(contacts: Contacts, folder: Path, executor: Executor = SERIAL) -> None:
    """The passes are found again as they are written, so that none has to be kept."""
    blocks = search_passes(contacts.scenario, executor).blocks
    write_files(folder, contact_files(contacts, schedule(contacts), blocks))


def write_coverage(coverage: Coverage, folder: Path) -> None:
    write_files(folder, coverage_files(coverage))
