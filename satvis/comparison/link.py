"""The textbook's range and rates beside the greatest of an orbit, and a radio's budget."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from satvis.analytic.formula_values import formula_values, variables
from satvis.analytic.textbook_link import textbook_link
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.comparison.provenance import provenance
from satvis.contact.analysis import analyse_contacts
from satvis.contact.greatest import ELEVATIONS_DEG, Sky, seen
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.greatest import Reach, long_run, reach_of
from satvis.planning.cases import case_keys, mean_orbit
from satvis.results.link import BestRow, LinkCurves, LinkFormulaRow, LinkRow, Links
from satvis.results.rows import NetworkRow
from satvis.simulation.run.plan import lifetimes_of
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.formula import LINK_QUANTITIES
from satvis.values.link import RULES, SharedAntennas
from satvis.values.radio import LIGHT_KM_S, Radio
from satvis.values.scenario import Scenario
from satvis.values.station import RateTable

# Lost passes bear only on the worst case of contacts, which this does not give.
_HONOURED = [kind for kind in RULES if kind is not SharedAntennas]
_BUDGET_KEYS = (
    *("path_loss_db", "cn0_dbhz", "link_margin_db", "formula_margin_db"),
    *("closing_elevation_deg", "max_rate_mbit_s"),
)
_STEP_DEG = 0.1
# The best θ is tried with this many steps above it, as its mode must close on the exact range.
_STEPS_TRIED = 4
_TRACK_SAMPLES = 201


class _Case(NamedTuple):
    """What is found of one orbit over one station."""

    links: list[LinkRow]
    best: list[BestRow]
    curves: list[LinkCurves]


def compare_link(
    scenario: Scenario, executor: Executor = SERIAL, for_checks: bool = False
) -> Links:
    """A run `for_checks` looks for no best θ, and draws no curves."""
    scenario = replace(scenario, engine="fast")
    scenario.require_cases()
    days = (scenario.long_run_end_s - scenario.start_s) / DAY_S
    what = "orbits x stations x thresholds x days of the long run"
    link_days = len(scenario.orbits()) * len(scenario.views()) * days
    limits.require_at_most(link_days, limits.STORED_LINK_DAYS, what, "use fewer")
    bare = replace(scenario.for_workers(), checks=(), link_formulas=())
    orbits = [replace(bare, satellites=bare.satellites[o.start : o.stop]) for o in bare.orbits()]
    pairs = [
        replace(orbit, stations=(replace(station, antennas=None),))
        for orbit in orbits
        for station in bare.stations
    ]
    cases = list(executor.map(partial(_case, for_checks=for_checks), pairs, len(pairs)))
    warnings = [*scenario.warnings, *scenario.link.warnings("link", _HONOURED)]
    for run in map(long_run, orbits):
        warnings += simulation_warnings(run, lifetimes_of(run))
        if run.end_s < run.long_run_end_s:
            warnings.append("of a history or an ephemeris, the greatest figures are the window's")
    return Links(
        links=[row for case in cases for row in case.links],
        best=[row for case in cases for row in case.best],
        formulas=[
            row
            for pair, case in zip(pairs, cases, strict=True)
            for row in _scores(scenario, pair, case)
        ],
        warnings=list(dict.fromkeys(warnings)),
        each=[scenario],
        runs=[provenance(scenario)],
        curves=[curves for case in cases for curves in case.curves],
    )


def _case(scenario: Scenario, for_checks: bool) -> _Case:
    (station,) = scenario.stations
    reach = reach_of(scenario, with_sky=not for_checks)
    altitude_km = mean_orbit(scenario.satellites[0], scenario).altitude_km
    textbook = np.transpose(textbook_link(altitude_km, np.array(scenario.limits_deg()))).tolist()
    curves = list(_curves(scenario, reach, altitude_km))
    links = []
    for keys, greatest, formula in zip(case_keys(scenario), reach.greatest, textbook, strict=True):
        row: dict[str, Any] = {**keys, **_compared(greatest, formula, scenario)}
        row |= dict.fromkeys(_BUDGET_KEYS)
        if (radio := station.radio) and greatest:
            row |= _budget(radio, greatest.range_km, formula[0])
            row["closing_elevation_deg"] = _closing_deg(radio, curves[0]) if curves else None
        links.append(cast(LinkRow, row))
    best = [row for shown in curves if shown.radio for row in _best(scenario, shown, shown.radio)]
    return _Case(links, best, curves)


def _in_output_units(figures: Any, frequency_mhz: float | None) -> list[float | None]:
    """Turn a range and its rates into the `LINK_QUANTITIES`."""
    if not figures:
        return [None] * len(LINK_QUANTITIES)
    range_km, rate_km_s, acceleration_km_s2, angular_rate_deg_s = figures
    doppler = [
        frequency_mhz and 1e6 * frequency_mhz * rate / LIGHT_KM_S
        for rate in (rate_km_s, acceleration_km_s2)
    ]
    return [range_km, range_km / LIGHT_KM_S, *doppler, angular_rate_deg_s]


def _error_pct(value: float | None, greatest: float | None) -> float | None:
    return 100 * (value / greatest - 1) if greatest and value is not None else None


def _compared(greatest: Any, textbook: list[float], scenario: Scenario) -> dict[str, Any]:
    real, formula = (_in_output_units(f, scenario.frequency_mhz) for f in (greatest, textbook))
    errors_pct = list(map(_error_pct, formula, real))
    row: dict[str, Any] = {}
    for quantity, *values in zip(LINK_QUANTITIES, real, formula, errors_pct, strict=True):
        name = quantity.removeprefix("max_")
        keys = quantity, f"formula_{name}", f"{LINK_QUANTITIES[quantity].stem}_error_pct"
        row |= dict(zip(keys, values, strict=True))
    sizes_pct = [abs(error_pct) for error_pct in errors_pct if error_pct is not None]
    return row | {"formula_holds": max(sizes_pct) <= scenario.tolerance_pct if sizes_pct else None}


def _budget(radio: Radio, range_km: float, formula_range_km: float) -> dict[str, float]:
    return {
        "path_loss_db": float(radio.path_loss_db(range_km)),
        "cn0_dbhz": float(radio.cn0_dbhz(range_km)),
        "link_margin_db": float(radio.margin_db(range_km)),
        "formula_margin_db": float(radio.margin_db(formula_range_km)),
        "max_rate_mbit_s": float(radio.highest_rate_mbit_s(range_km)),
    }


def _scores(given: Scenario, scenario: Scenario, case: _Case) -> Iterator[LinkFormulaRow]:
    """Score the planner's own formulas, which stay in this process as a function may not pickle."""
    if not given.link_formulas:
        return
    orbit = mean_orbit(scenario.satellites[0], scenario)
    same = (
        orbit.altitude_km,
        orbit.eccentricity,
        orbit.inclination_deg,
        scenario.stations[0].latitude_deg,
    )
    altitude_km, e, inclination_deg, latitude_deg = np.outer(same, np.ones(len(case.links)))
    known = variables(
        altitude_km, e, inclination_deg, latitude_deg, np.array(scenario.limits_deg())
    )
    known["frequency_mhz"] = np.full(len(e), scenario.frequency_mhz or np.nan)
    known["light_km_s"] = np.full(len(e), LIGHT_KM_S)
    for formula in given.link_formulas:
        rows: list[Any] = case.links
        for keys, row, number in zip(
            case_keys(scenario), rows, formula_values(formula, known), strict=True
        ):
            value = None if np.isnan(number) else float(number)
            yield {
                **keys,
                "formula": formula.name,
                "quantity": formula.quantity,
                "value": value,
                "greatest": row[formula.quantity],
                "error_pct": _error_pct(value, row[formula.quantity]),
            }


def _curves(scenario: Scenario, reach: Reach, altitude_km: float) -> Iterator[LinkCurves]:
    if not (reach.sky and len(reach.passes)):
        return
    run, radio, passes = long_run(scenario), scenario.stations[0].radio, reach.passes
    lowest = int(np.argmin(scenario.min_elevation_deg))
    lowest_deg = scenario.limits_deg()[lowest]
    elevation_deg = np.round(np.arange(lowest_deg, passes.peak_elevation_deg.max(), _STEP_DEG), 6)
    elevation_deg = elevation_deg if len(elevation_deg) else np.array([lowest_deg])
    range_km = _longest_km(
        reach.sky, elevation_deg, getattr(reach.greatest[lowest], "range_km", 0.0)
    )
    knots_deg = np.maximum(ELEVATIONS_DEG, lowest_deg)
    share = np.interp(elevation_deg, knots_deg, reach.sky.time_s) / (run.end_s - run.start_s)
    rate_mbit_s = radio.highest_rate_mbit_s(range_km) if radio else 0.0
    highest = int(passes.peak_elevation_deg.argmax())
    peak_s = passes.peak_s[highest]
    span_s = (
        max(passes.rise_s[highest], peak_s - DAY_S / 2),
        min(passes.set_s[highest], peak_s + DAY_S / 2),
    )
    time_s = np.linspace(*span_s, _TRACK_SAMPLES)
    yield LinkCurves(
        case=case_keys(scenario)[lowest],
        radio=radio,
        elevation_deg=elevation_deg,
        range_km=range_km,
        formula_range_km=textbook_link(altitude_km, elevation_deg).range_km,
        data_mbit_per_day=rate_mbit_s * share * DAY_S / len(run.satellites),
        time_s=time_s - peak_s,
        pointing=seen(run, passes, np.full(len(time_s), highest), time_s),
    )


def _longest_km(sky: Sky, elevation_deg: Floats, at_lowest_km: float) -> Floats:
    """Read the longest range between whole degrees. At the lowest θ it is known exactly."""
    known = (elevation_deg[0] < ELEVATIONS_DEG) & (sky.range_km > 0)
    knots_deg = np.append(elevation_deg[0], ELEVATIONS_DEG[known])
    ranges_km = np.minimum(np.append(at_lowest_km, sky.range_km[known]), at_lowest_km)
    return np.asarray(np.interp(elevation_deg, knots_deg, ranges_km))


def _closing_deg(radio: Radio, curves: LinkCurves) -> float | None:
    """Find the elevation above which the lowest rate closes in every pass."""
    reach_km = radio.reach_km(radio.modes[0])
    if reach_km < curves.range_km[-1]:
        return None
    closes = int(np.argmax(curves.range_km <= reach_km))
    around = slice(max(closes - 1, 0), closes + 1)
    return float(np.interp(-reach_km, -curves.range_km[around], curves.elevation_deg[around]))


def _best(scenario: Scenario, curves: LinkCurves, radio: Radio) -> Iterator[BestRow]:
    """Simulate the θ that the curve puts best. Where no rate ever closes, there is none."""
    best = int(curves.data_mbit_per_day.argmax())
    if not curves.data_mbit_per_day[best]:
        return
    steps = _STEPS_TRIED if radio.modes[1:] else 1
    thetas_deg = curves.elevation_deg[max(best - steps // 4, 0) :][:steps].tolist()
    tried = reach_of(replace(scenario, min_elevation_deg=tuple(thetas_deg))).greatest
    rates_mbit_s = [float(radio.highest_rate_mbit_s(g.range_km)) if g else 0.0 for g in tried]
    rate_mbit_s = max(rates_mbit_s)
    theta_deg = thetas_deg[rates_mbit_s.index(rate_mbit_s)]
    fixed = _flown(scenario, theta_deg, RateTable.constant(rate_mbit_s))
    as_given = _flown(scenario, curves.case["min_elevation_deg"], radio.rate_table())
    yield {
        **curves.case,
        "min_elevation_deg": theta_deg,
        "data_rate_mbit_s": rate_mbit_s,
        "data_mbit_per_day": fixed["data_mbit_per_day"] or 0.0,
        "longest_gap_s": fixed["longest_gap_s"],
        "radio_data_mbit_per_day": as_given["data_mbit_per_day"] or 0.0,
        "lowest_elevation_gap_s": as_given["longest_gap_s"],
    }


def _flown(scenario: Scenario, theta_deg: float, rates: RateTable) -> NetworkRow:
    run = long_run(replace(scenario, min_elevation_deg=(theta_deg,)))
    run = replace(run, stations=(replace(run.stations[0], rates=rates),))
    rows = analyse_contacts(run, for_checks=True, by_station=False, any_24h=False).whole_window
    return min(rows.network, key=lambda row: row["data_mbit_per_day"] or 0)
