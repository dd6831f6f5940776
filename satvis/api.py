"""The library's entry points. Each does what one command does."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from satvis import limits
from satvis.comparison import harness
from satvis.comparison.harness import Validation
from satvis.errors import SatvisWarning, located
from satvis.inputs.scenario import resolve_scenario
from satvis.inputs.text.values import number
from satvis.parallel import open_executor
from satvis.planning.estimates import estimate_rows, estimate_warnings
from satvis.reporting.folder import write_files
from satvis.reporting.pass_list import pass_columns
from satvis.results.rows import Row
from satvis.scenario import Scenario
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings


def load_scenario(source: str | Path | None = None, /, **keys: object) -> Scenario:
    """A ready-made scenario by name, a TOML file, or neither. Keywords are scenario keys and win.

    >>> load_scenario("iridium", days=7).days
    7.0
    """
    return resolve_scenario(
        source, {key: value for key, value in keys.items() if value is not None}
    )


def find_passes(scenario: Scenario, *, workers: int = 1) -> dict[str, NDArray[Any]]:
    """Every pass in time order, as columns ready for `pandas.DataFrame`. Times are UTC."""
    scenario.require_link_days(limits.STORED_LINK_DAYS)
    plan = Plan(scenario)
    _warn([*scenario.warnings, *simulation_warnings(scenario, plan.lifetimes)])
    with open_executor(workers) as executor:
        return pass_columns(scenario, all_passes(plan, executor))


def estimate(scenario: Scenario, *, data_rate_mbit_s: float | None = None) -> list[Row]:
    """Long-run planning figures with no propagation: a row for each orbit, station and θ."""
    if data_rate_mbit_s is not None:
        with located("data_rate_mbit_s"):
            data_rate_mbit_s = number(data_rate_mbit_s, limits.DATA_RATE_MBIT_S)
    _warn(estimate_warnings(scenario))
    return estimate_rows(scenario, data_rate_mbit_s)


def validate(scenario: Scenario, *, workers: int = 1) -> Validation:
    """Set the formulas beside the simulation, and judge them."""
    with open_executor(workers) as executor:
        validation = harness.validate(scenario, executor)
    _warn(validation.warnings)
    return validation


def write_report(validation: Validation, folder: str | Path) -> None:
    """Write the HTML and Markdown reports, their figures, the result JSON and the passes."""
    from satvis.reporting.bundle import validation_files  # Loads matplotlib.

    write_files(Path(folder), validation_files([validation]))


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, SatvisWarning, stacklevel=3)
