"""Writing report folders: works out the figures' numbers, and hands them to reporting."""

from collections.abc import Sequence
from pathlib import Path

from satvis.comparison.figure_data import figure_data
from satvis.reporting.bundle import validation_files
from satvis.reporting.folder import write_files
from satvis.reporting.validation_report import validation_report
from satvis.results.validation import Validation


def write_validations(validations: Sequence[Validation], folder: Path) -> None:
    reports = [validation_report(v, figure_data(v)) for v in validations]
    write_files(folder, validation_files(validations, reports))
