"""The library's entry points. Each does what one command does."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from satvis import limits
from satvis.comparison import harness
from satvis.errors import SatvisWarning, located
from satvis.inputs.scenario import resolve_scenario
from satvis.inputs.text.values import number
from satvis.parallel import open_executor
from satvis.passes import Passes
from satvis.planning import estimates
from satvis.planning.pass_search import search_passes
from satvis.reporting.pass_list import pass_columns
from satvis.results.rows import EstimateRow
from satvis.results.validation import Validation
from satvis.scenario import Scenario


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
    with open_executor(workers) as executor:
        search = search_passes(scenario, executor)
        _warn(search.warnings)
        return pass_columns(scenario, Passes.concatenate(list(search.blocks)))


def estimate(scenario: Scenario, *, data_rate_mbit_s: float | None = None) -> list[EstimateRow]:
    """Long-run planning figures with no propagation: a row for each orbit, station and θ."""
    if data_rate_mbit_s is not None:
        with located("data_rate_mbit_s"):
            data_rate_mbit_s = number(data_rate_mbit_s, limits.DATA_RATE_MBIT_S)
    result = estimates.estimate(scenario, data_rate_mbit_s)
    _warn(result.warnings)
    return result.rows


def validate(scenario: Scenario, *, workers: int = 1) -> Validation:
    """Set the formulas beside the simulation, and judge them."""
    with open_executor(workers) as executor:
        validation = harness.validate(scenario, executor)
    _warn(validation.warnings)
    return validation


def write_report(validation: Validation, folder: str | Path) -> None:
    """Write the HTML and Markdown reports, their figures, the result JSON and the passes."""
    from satvis.publish import write_validations  # Loads matplotlib.

    write_validations([validation], Path(folder))


def _warn(texts: Iterable[str]) -> None:
    for text in texts:
        warnings.warn(text, SatvisWarning, stacklevel=3)
