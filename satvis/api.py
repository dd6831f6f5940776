"""The library's entry points. Each does what one command does."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from satvis.base import limits
from satvis.base.errors import InputError, SatvisWarning, located, quoted
from satvis.base.wording import collapse_warnings
from satvis.checks import preparing, runs
from satvis.contact import tracks
from satvis.contact.schedule import search_schedule
from satvis.contact.search import search_passes
from satvis.execution.parallel import Executor, open_executor
from satvis.inputs.grid import read_grid
from satvis.inputs.keywords import plain_keywords
from satvis.inputs.option import of_type
from satvis.inputs.scenario import Origin, settings_from
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text.values import number, whole_number
from satvis.inputs.varying import read_study
from satvis.reporting.data.pass_list import pass_columns, sample_columns, schedule_columns
from satvis.reporting.tables.views import register_with_notebooks
from satvis.results.checked import Checks
from satvis.results.comparison import Comparison
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.estimates import EstimateRows
from satvis.results.link import Links
from satvis.results.result import Result
from satvis.results.rows import EstimateRow
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation
from satvis.studies import compare as comparing
from satvis.studies.check import NOTHING_TO_CHECK, check_plans, check_scenario, find_plans
from satvis.studies.sweep import sweep as run_sweep
from satvis.studies.trade import trade as run_trade
from satvis.values.passes import Passes, Samples, Schedule
from satvis.values.scenario import DEFAULT_TOLERANCE_PCT, Scenario, require_stations

register_with_notebooks()

Work = TypeVar("Work")
Found = TypeVar("Found", bound=Result)


def load_scenario(source: str | Path | None = None, /, **keys: object) -> Scenario:
    """Read and check the inputs of a run.

    Parameters
    ----------
    source : str or Path, optional
        A TOML file, or the name of a ready-made scenario.
    **keys
        Scenario keys, which override the source. None leaves a key as it is. numpy values do for
        numbers, lists and times, and a DataFrame for `stations`.
        A formula is "QUANTITY = EXPRESSION", or a pair of a quantity and a function whose
        parameters are named as the variables. docs/scenarios.md has the tables' own keys.

        {keys}

    Returns
    -------
    Scenario
        Frozen, with every file read.

    Raises
    ------
    InputError
        Names the file or key, the value, and what is allowed.

    Examples
    --------
    >>> load_scenario("iridium", days=7).days
    7.0
    """
    plain, doubts = plain_keywords(keys)
    scenario = preparing.load(source, plain)
    # Stations that are laid over a file may be meant for a call that runs none of its checks.
    if "checks" in plain or not plain.keys() & {"stations", "stations_file", "select_stations"}:
        for given_check in scenario.checks:
            given_check.require_station(scenario.stations)
    return replace(scenario, warnings=(*doubts, *scenario.warnings))


def _key_lines() -> Iterator[str]:
    for key, option in OPTIONS.items():
        yield f"- {key} ({option.value.allowed.partition(';')[0]}). {option.help}".rstrip()


# Python drops docstrings when it is run with -OO.
load_scenario.__doc__ = (load_scenario.__doc__ or "").format(keys="\n        ".join(_key_lines()))


def find_passes(scenario: Scenario | str | Path, *, workers: int = 1) -> dict[str, NDArray[Any]]:
    """Find every pass, as `satvis passes` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    dict of ndarray
        Columns in order of rise, ready for `pandas.DataFrame`. Times are `datetime64[ms]` in UTC.

    Notes
    -----
    Edges are found to 1 ms. A pass cut by the window is flagged as clipped. All passes are held in
    memory, so satellites x stations x thresholds x days may be 5,000,000 at most.
    """
    scenario = _checked(scenario)
    scenario.require_link_days(limits.STORED_LINK_DAYS)
    with _executor(workers) as executor:
        search = search_passes(scenario, executor)
        _warn(search.warnings)
        return pass_columns(scenario, Passes.concatenate(list(search.blocks)))


def schedule(scenario: Scenario | str | Path, *, workers: int = 1) -> dict[str, NDArray[Any]]:
    """Share the antennas among the satellites, as `satvis passes --schedule` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    dict of ndarray
        The contacts as columns in order of start, ready for `pandas.DataFrame`. Times are
        `datetime64[ms]` in UTC, and `data_mbit` is NaN with no rate.

    Notes
    -----
    Each θ has a schedule of its own. The limit on the size is that of `find_passes`.
    """
    scenario = _checked(scenario)
    scenario.require_link_days(limits.STORED_LINK_DAYS)
    with _executor(workers) as executor:
        texts, blocks = search_schedule(scenario, executor)
        _warn(texts)
        return schedule_columns(scenario, Schedule.concatenate(list(blocks)))


def contacts(scenario: Scenario | str | Path, *, workers: int = 1) -> Contacts:
    """Sum up contact time and gaps, as `satvis passes --summary` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Contacts
        For each station, and for the network. A failed check raises nothing: read `passed`.

    Notes
    -----
    A station serves any number of satellites at once. Up to 256 stations are ranked.
    """
    return _run(runs.contacts, _checked(scenario), workers)


def coverage(scenario: Scenario | str | Path, *, workers: int = 1) -> Coverage:
    """Work out a constellation's coverage of a grid, as `satvis coverage` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
        Its stations are not used.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Coverage
        By point, by latitude and overall, beside the cap formula and the estimate. A failed check
        raises nothing: read `passed`.

    Notes
    -----
    Times come from the exact edges of passes. Places are the centres of cells, at sea level.
    """
    return _run(runs.coverage, _checked(scenario, needs_stations=False), workers)


def link(scenario: Scenario | str | Path, *, workers: int = 1) -> Links:
    """Work out the greatest range and rates, and a radio's budget, as `satvis link` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Links
        For each orbit, station and θ, beside the textbook's figures. A failed check raises
        nothing: read `passed`.

    Notes
    -----
    The greatest figures are of every pass of the long run, or of the mission with its ranges.
    """
    return _run(runs.link, _checked(scenario), workers)


def track(scenario: Scenario | str | Path, *, workers: int = 1) -> dict[str, NDArray[Any]]:
    """Sample each pass, as `satvis track` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
        Of several thresholds, the lowest is used.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    dict of ndarray
        Columns, pass by pass, ready for `pandas.DataFrame`. Times are `datetime64[ms]` in UTC.
        `doppler_hz` is NaN with no `frequency_mhz`.

    Notes
    -----
    Light time is left out. All samples are held in memory, so there may be 20,000,000 at most.
    """
    scenario = _checked(scenario)
    scenario.require_link_days(limits.STORED_LINK_DAYS)
    index = np.empty(0, int)
    real = np.empty(0)
    parts = [Samples(index, index, real, real, real, real, real, real)]
    count = 0
    with _executor(workers) as executor:
        texts, blocks = tracks.track(scenario, executor)
        _warn(texts)
        for block in blocks:
            count += len(block.time_s)
            limits.require_at_most(count, limits.STORED_SAMPLES, "the samples", "use a longer step")
            parts.append(block)
    return sample_columns(scenario, Samples(*map(np.concatenate, zip(*parts, strict=True))))


def estimate(
    scenario: Scenario | str | Path, *, data_rate_mbit_s: float | None = None, workers: int = 1
) -> list[EstimateRow]:
    """Work out passes and contact time a day with no propagation, as `satvis estimate` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    data_rate_mbit_s : float, optional
        The rate of the link in Mbit/s, to give the data a day too. Default: the scenario's.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    list of dict
        A row for each orbit, station and θ. The figures are for one satellite.

    Notes
    -----
    A decaying orbit has rows for each of its stages. The Moon is left out. An orbit outside the
    range given in docs/models.md gets a warning and no figures.
    """
    scenario = _checked(scenario)
    if data_rate_mbit_s is not None:
        with located("data_rate_mbit_s"):
            data_rate_mbit_s = number(data_rate_mbit_s, limits.DATA_RATE_MBIT_S)
        scenario = replace(scenario, data_rate_mbit_s=data_rate_mbit_s)
    return EstimateRows(_run(runs.estimate, scenario, workers).rows)


def validate(scenario: Scenario | str | Path, *, workers: int = 1) -> Validation:
    """Set the formulas beside the simulation and judge them, as `satvis validate` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Validation
        The rows, the checks and the verdict. A failed check raises nothing: read `passed`.
    """
    return _run(runs.validate, _checked(scenario), workers)


def sweep(
    altitude_km: object,
    inclination_deg: object,
    latitude_deg: object,
    *,
    min_elevation_deg: object = 0,
    eccentricity: object = 0,
    argument_of_perigee_deg: float = 0,
    days: float = 30,
    tolerance_pct: float = DEFAULT_TOLERANCE_PCT,
    formulas: object = None,
    workers: int = 1,
) -> Sweep:
    """Map where the formula holds, as `satvis sweep` does.

    Parameters
    ----------
    altitude_km, inclination_deg, latitude_deg, min_elevation_deg, eccentricity
        The lists of the grid. Each is a number, a sequence, or text such as "0:90:15". An
        inclination can be "sso".
    argument_of_perigee_deg, days, tolerance_pct : float
        The same for every cell.
    formulas : optional
        Your own, as in `load_scenario`.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Sweep
        A row for each cell: one satellite over a sea-level station on the Greenwich meridian.
    """
    keys = {
        "altitude_km": altitude_km,
        "inclination_deg": inclination_deg,
        "latitude_deg": latitude_deg,
        "min_elevation_deg": min_elevation_deg,
        "eccentricity": eccentricity,
        "argument_of_perigee_deg": argument_of_perigee_deg,
        "days": days,
        "tolerance_pct": tolerance_pct,
        "formulas": formulas,
    }
    grid = read_grid(plain_keywords(keys)[0])
    return _run(run_sweep, grid, workers)


def trade(
    scenario: Scenario | str | Path, vary: Mapping[str, object], *, workers: int = 1
) -> Trade:
    """Run a scenario's checks on each design, and name the best, as `satvis trade` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, or a TOML file. With no checks, each design
        gets its main figures.
    vary : dict
        For each scenario key, its values in order of preference: a sequence, or text such as
        "500:1000:25". The first key counts most. For "walker", a number stands for every pattern
        with that many satellites, and for "select_stations" for every set of that many stations.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Trade
        A row for each of up to 5,000 designs. If none passes, `best` is None and nothing is raised.
    """
    if isinstance(scenario, str | Path):
        origin = Origin(settings_from(scenario, {}, str), {})
    else:
        origin = _checked(scenario, needs_stations=False).origin
    with located("vary"):
        vary = of_type(vary, Mapping, "a dict of keys and their lists")
    study = read_study(origin, plain_keywords(vary)[0], "vary")
    return _run(run_trade, study, workers)


def check(scenario: Scenario | str | Path, *, workers: int = 1) -> Checks:
    """Run every kind of check that a scenario has, as `satvis check` does.

    Parameters
    ----------
    scenario : Scenario, str or Path
        From `load_scenario`; or a ready-made name, a TOML file, or a folder of them.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Checks
        A row for each check. A failed check raises nothing, and nor does a broken file in a
        folder: read `passed`.

    Raises
    ------
    InputError
        If a single scenario is broken, or there is nothing to check.
    """
    if not (isinstance(scenario, str | Path) and os.path.isdir(scenario)):  # noqa: PTH112
        return _run(check_scenario, _checked(scenario, needs_stations=False), workers)
    found = find_plans([str(scenario)])
    if not (found.plans or found.errors):
        raise InputError(f"{scenario}: {NOTHING_TO_CHECK}")
    return _run(check_plans, found, workers)


def compare(
    before: Scenario | Result | str | Path,
    after: Scenario | Result | str | Path,
    *,
    workers: int = 1,
) -> Comparison:
    """Show what changed between two plans, as `satvis compare` does.

    Parameters
    ----------
    before, after : Scenario, result, str or Path
        A scenario, which is run; a result of this library; or a result that was stored as JSON.
    workers : int
        The number of processes, from 1 to 256.

    Returns
    -------
    Comparison
        The inputs, checks and figures that changed. A check that now fails raises nothing: read
        `passed`.

    Raises
    ------
    InputError
        If a side is damaged, or the two are results of different commands.
    """
    for name, side in {"before": before, "after": after}.items():
        if not isinstance(side, Scenario | Result | str | Path):
            raise InputError(
                f"{name}: {quoted(side)} has the wrong type; allowed: a scenario, result or path"
            )
    return _run(comparing.compare, (comparing.given(before), comparing.given(after)), workers)


def write_report(
    validation: Validation | Contacts | Coverage | Sweep | Trade | Comparison | Links | Checks,
    folder: str | Path,
) -> None:
    """Write the HTML and Markdown reports, their pictures, the result JSON and the CSV files.

    Parameters
    ----------
    validation : Validation, Contacts, Coverage, Sweep, Trade, Comparison, Links or Checks
        From the function of that name.
    folder : str or Path
        Made if need be. Files of the same names are replaced, all of them or none, and what is
        left of an earlier report is removed.

    Raises
    ------
    InputError
        If the folder cannot be written, or a file of the report would replace an input.
    """
    from satvis import publish  # Loads matplotlib.

    with located("validation"):
        result = of_type(validation, Result, "what validate, contacts or the like returns")
    _warn(publish.write_report(result, Path(folder)))


def _checked(scenario: object, needs_stations: bool = True) -> Scenario:
    if isinstance(scenario, str | Path):
        scenario = preparing.load(scenario, {})
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario: {quoted(scenario)} has the wrong type; allowed: what load_scenario "
            "returns, a ready-made name or a path"
        )
    if needs_stations:
        require_stations(scenario)
    return scenario


def _executor(workers: object) -> AbstractContextManager[Executor]:
    with located("workers"):
        return open_executor(whole_number(workers, limits.WORKERS))


def _run(function: Callable[[Work, Executor], Found], work: Work, workers: int) -> Found:
    with _executor(workers) as executor:
        result = function(work, executor)
    _warn(result.warnings, depth=1)
    return result


def _warn(texts: Iterable[str], depth: int = 0) -> None:
    """Point each warning at the user's own line, which is `depth` more calls away."""
    for text in collapse_warnings(texts):
        warnings.warn(text, SatvisWarning, stacklevel=3 + depth)
