"""Getting a scenario's checks ready: each is given its θ, and refused if it cannot be run."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from satvis.analytic.one_liners import one_liners
from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.base.limits import Range
from satvis.inputs.option import Label
from satvis.inputs.scenario import resolve_scenario
from satvis.inputs.text.values import choice, number
from satvis.values.checks import Check
from satvis.values.quantities import QUANTITIES, Analysis, Quantity, checks_on
from satvis.values.scenario import Scenario

PAPER_THRESHOLDS_DEG = 0.0, 5.0, 15.0


def load(
    source: str | Path | None, overrides: Mapping[str, object], label: Label = str
) -> Scenario:
    """Read a scenario for any command. `label` names an override in messages."""
    return prepared(resolve_scenario(source, overrides, label))


def prepared(scenario: Scenario) -> Scenario:
    """Refuse an unknown quantity, and give checks on contacts and the grid 0° if there is no θ.

    The commands' default thresholds differ, and a verdict must not. The 0° is recorded too, so
    that a run repeats from its own settings.
    """
    for check in scenario.checks:
        with located(f"{check.where}: quantity"):
            choice(check.quantity, list(QUANTITIES))
    if not scenario.checks:
        return scenario
    checks = list(scenario.checks)
    settings: dict[str, Any] = dict(scenario.settings)
    recorded = list(settings["checks"])
    for k, check in enumerate(checks):
        is_on_formula = QUANTITIES[check.quantity].analysis == Analysis.CROSS_CHECK
        changes = _bounds_in_units(check)
        if check.min_elevation_deg is None and not (is_on_formula or scenario.thresholds_given):
            changes["min_elevation_deg"] = 0.0
        checks[k] = replace(check, **changes)
        recorded[k] = recorded[k] | changes
    settings["checks"] = recorded
    return replace(scenario, checks=tuple(checks), settings=tuple(settings.items()))


def _bounds_in_units(check: Check) -> dict[str, Any]:
    """Turn each bound that was given with a unit into that of its quantity."""
    unit = QUANTITIES[check.quantity].unit
    changes = {}
    for key in ("at_least", "at_most", "expected", "tolerance"):
        if isinstance(text := getattr(check, key), str):
            if unit.endswith(" a day"):
                text = re.sub(r" ?/ ?d(ay)?$", "", text)
            least = 0 if key == "tolerance" else -limits.BOUND
            allowed = Range(least, limits.BOUND, unit.removesuffix("a day").strip())
            with located(f"{check.where}: {key}"):
                changes[key] = number(text, allowed)
    return changes


def with_paper_thresholds(scenario: Scenario) -> Scenario:
    """Use the paper's three thresholds where the scenario gives none."""
    if scenario.thresholds_given:
        return scenario
    settings = dict(scenario.settings) | {"min_elevation_deg": PAPER_THRESHOLDS_DEG}
    return replace(
        scenario, min_elevation_deg=PAPER_THRESHOLDS_DEG, settings=tuple(settings.items())
    )


def require_runnable(scenario: Scenario, checks: Sequence[Check]) -> None:
    """Refuse a check that names what the run will not have, before any work is done."""
    _require_mission_dates(scenario)
    if checks_on(checks, Analysis.CONTACTS):
        require_simulable(scenario)
    thresholds_deg = scenario.min_elevation_deg if scenario.thresholds_given else None
    for check in checks:
        quantity = QUANTITIES[check.quantity]
        if quantity.analysis != Analysis.GRID and not scenario.stations:
            raise InputError(
                f"no station is given for the check on {check.quantity}: add stations (--station "
                "LAT,LON) or stations_file (--stations FILE)"
            )
        with located(check.where):
            _require_scope(check, quantity)
            if quantity.analysis == Analysis.CROSS_CHECK:
                _require_threshold(check, scenario.min_elevation_deg)
            else:
                _require_threshold(check, thresholds_deg or PAPER_THRESHOLDS_DEG)
            _require_rates(quantity, scenario)
            _require_model(check, quantity, scenario)
            _require_formula(check, quantity, scenario)
        check.require_station(scenario.stations)


def _require_mission_dates(scenario: Scenario) -> None:
    last_year = limits.YEARS[1]
    days_left = (datetime(last_year + 1, 1, 1, tzinfo=UTC).timestamp() - scenario.start_s) / DAY_S
    if scenario.mission_days and scenario.mission_days >= days_left:
        raise InputError(
            f"mission_days: {quoted(scenario.mission_days)} goes past the year {last_year}; "
            f"allowed from this start: under {math.floor(days_left):,} days"
        )


def require_simulable(scenario: Scenario) -> None:
    """Refuse a mission that is too large to simulate, before any work is done."""
    days = scenario.mission_days or 0
    thetas = len(scenario.min_elevation_deg)
    advice = "use fewer, or a shorter mission"
    what = "satellites x stations x thresholds x mission_days"
    limits.require_at_most(scenario.links * days, limits.STREAMED_LINK_DAYS, what, advice)
    what = "(satellites + stations) x thresholds x mission_days"
    groups = (len(scenario.satellites) + len(scenario.stations)) * thetas
    limits.require_at_most(groups * days, limits.NETWORK_DAYS, what, advice)


def _names_needing(need: str) -> str:
    return ", ".join(name for name, quantity in QUANTITIES.items() if quantity.needs == need)


def _require_scope(check: Check, quantity: Quantity) -> None:
    if check.station is not None and not quantity.station_table:
        whole = "grid" if quantity.analysis == Analysis.GRID else "network"
        raise InputError(f"station: {quantity.name} is of the whole {whole}; remove this key")


def _require_threshold(check: Check, thresholds_deg: Sequence[float]) -> None:
    if check.min_elevation_deg not in (None, *thresholds_deg):
        raise InputError(
            f"min_elevation_deg: {quoted(check.min_elevation_deg)} is not a threshold "
            f"of this run; allowed: {quoted(list(thresholds_deg))}"
        )


def _require_rates(quantity: Quantity, scenario: Scenario) -> None:
    if quantity.needs in ("data rate", "generation rate") and not scenario.rates_mbit_s:
        raise InputError(f"{quantity.name} needs data_rate_mbit_s or rate_table, which is missing")
    if quantity.needs == "generation rate" and not scenario.generation_rate_mbit_s:
        raise InputError(f"{quantity.name} needs generation_rate_mbit_s, which is missing")
    if quantity.needs == "frequency" and not scenario.frequency_mhz:
        raise InputError(f"{quantity.name} needs frequency_mhz, which is missing")
    if quantity.needs == "radio" and not any(station.radio for station in scenario.stations):
        raise InputError(
            f"{quantity.name} needs a radio: give eirp_dbw and the keys that go with it"
        )
    if quantity.needs == "antennas" and not scenario.is_scheduled:
        raise InputError(f"{quantity.name} needs antennas, which is missing")


def _require_model(check: Check, quantity: Quantity, scenario: Scenario) -> None:
    if (quantity.needs == "model") != (check.model is not None):
        raise InputError(f"model: give one for {_names_needing('model')}, and for nothing else")
    if check.model is None:
        return
    from satvis.comparison.scoring.models import model_names  # Loads the simulation.

    if check.model not in (models := model_names(scenario)):
        raise InputError(
            f"model: {quoted(check.model)} is unknown; allowed: {', '.join(models)}."
            + suggestion(check.model, models)
        )


def _require_formula(check: Check, quantity: Quantity, scenario: Scenario) -> None:
    if quantity.needs != "formula":
        if check.formula is not None:
            raise InputError(f"formula: give one only for {_names_needing('formula')}")
        return
    names = [formula.name for formula in (*scenario.formulas, *one_liners())]
    if check.formula is None and not scenario.formulas:
        raise InputError(f"{check.quantity} is a formula's; add one to the scenario, or name one")
    if check.formula not in (None, *names):
        raise InputError(
            f"formula: {quoted(check.formula)} is not a formula of this run; allowed: "
            f"{', '.join(map(quoted, names))}.{suggestion(str(check.formula), names)}"
        )
