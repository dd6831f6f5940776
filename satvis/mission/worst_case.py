"""The worst case of each orbit of a scenario: which way it is found, and its row."""

from dataclasses import replace
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

from satvis.analytic.estimate.node_average import repeat_cycle
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.table import HONOURED
from satvis.analytic.worst_case.whole_mission import perigee_count
from satvis.base.constants import DAY_S
from satvis.base.wording import iso_time
from satvis.dynamics.sgp4_elements import as_designed, circularised
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.analytic import analytic_figures, is_within_reach
from satvis.mission.cases import Figures, Launch, Worst
from satvis.mission.simulated import sampled_launch, simulated_figures, worst_of
from satvis.mission.trajectories import trajectories
from satvis.results.cases import present
from satvis.results.rows import WorstCaseRow
from satvis.values.link import SharedAntennas
from satvis.values.orbit import DesignedOrbit, Satellite
from satvis.values.scenario import Scenario

_SAMPLES = 12
# A fleet gets as many samples as fit in this, which takes some ten seconds.
_FLEET_LINK_DAYS = 100_000
_FEWEST_SAMPLES = 3
# A track that stands still repeats every day, and is simulated for no longer than this.
_STILL_TRACK_S = 7 * DAY_S
# A track is kept if it drifts by less than this share of a turn in the whole mission.
_KEPT_DRIFT_TURNS = 1 / 360
# Unasked, a worst case may take this many tables of one station, of about a millisecond each.
_UNASKED_TABLES = {"one orbit": 1500, "several": 150}
_TABLES_A_MASK = 5
_TABLES_A_SIMULATION = 50

_SAMPLE_NOTE = "it is the worst of {} simulated missions, which is a sample and no bound"
_KEPT_NOTE = "the ground track keeps its longitude"
_UNCLAIMED = {
    True: "an ephemeris is the one orbit that was flown, and ends with its data",
    False: "a history of element sets is the one orbit that was flown, and ends with its data",
}


class WorstCase(NamedTuple):
    """Of one orbit at one θ."""

    row: WorstCaseRow
    worst: dict[str, Worst]


def worst_cases(scenario: Scenario, executor: Executor = SERIAL) -> list[WorstCase]:
    """Find the worst case of each orbit and θ, θ varying fastest."""
    scenario.require_cases()
    bare = replace(scenario.for_workers(), checks=())
    if bare.link.rule(SharedAntennas):
        return _of_fleet(bare, executor)
    orbits = [_alone(bare, indices) for indices in bare.orbits()]
    if len(orbits) == 1:
        return _of_orbit(orbits[0], executor)
    return [case for cases in executor.map(_of_orbit, orbits, len(orbits)) for case in cases]


def _alone(scenario: Scenario, indices: range) -> Scenario:
    satellites = scenario.satellites[indices.start : indices.stop]
    return replace(scenario, satellites=satellites, priority=())


def is_cheap(scenario: Scenario) -> bool:
    """Tell whether the worst case costs so little that it is worked out unasked."""
    orbits = scenario.orbits()
    if scenario.link.rule(SharedAntennas):
        return False
    budget = _UNASKED_TABLES["one orbit" if len(orbits) == 1 else "several"]
    stations = sum(_TABLES_A_MASK if station.horizon else 1 for station in scenario.stations)
    for indices in orbits:
        first = scenario.satellites[indices.start]
        if planned := planned_launch(first, scenario):
            is_slow = first.decay or not _is_analytic(planned.orbit, scenario)
            tables = _TABLES_A_SIMULATION if is_slow else perigee_count(MeanOrbit.of(planned.orbit))
            budget -= tables * stations * len(scenario.min_elevation_deg) + 1
        if budget < 0:
            return False
    return True


def planned_launch(satellite: Satellite, scenario: Scenario) -> Launch | None:
    """Give the orbit that a satellite starts from; None for one that has been flown already."""
    decay = satellite.decay
    if satellite.evolves and not decay:
        return None
    elements = satellite if isinstance(satellite, DesignedOrbit) else satellite.element_sets[0]
    flies_circle = scenario.world != "sgp4" and not isinstance(satellite, DesignedOrbit)
    orbit = circularised(elements) if flies_circle else as_designed(elements)
    orbit = replace(orbit, name=satellite.name, constellation=None)
    return Launch(orbit, decay.given if decay else None)


def _is_analytic(orbit: DesignedOrbit, scenario: Scenario) -> bool:
    ranges = scenario.uncertainty
    highest_km = orbit.altitude_km + ranges.altitude_km
    honours_rules = not scenario.link.unheeded(HONOURED)
    return (
        honours_rules
        and scenario.world == "sgp4"
        and is_within_reach(highest_km, orbit.eccentricity + ranges.eccentricity)
    )


def _stands_still(orbit: DesignedOrbit) -> bool:
    cycle = repeat_cycle(MeanOrbit.of(orbit))
    return bool(cycle and cycle.revolutions == cycle.days)


def keeps_track(satellite: Satellite, planned: Launch, scenario: Scenario) -> bool:
    """Tell whether the scenario fixes the ground track, and nothing moves it."""
    orbit = planned.orbit
    if _stands_still(orbit):
        return orbit.has_longitude or not isinstance(satellite, DesignedOrbit)
    ranges = scenario.uncertainty
    if planned.drag or ranges.altitude_km or ranges.inclination_deg or not orbit.has_longitude:
        return False
    mean = MeanOrbit.of(orbit)
    if orbit.has_cycle or not (cycle := repeat_cycle(mean)):
        return orbit.has_cycle
    revolutions = (scenario.mission_end_s - scenario.start_s) / mean.period_s
    return revolutions * abs(mean.drift() + cycle.days / cycle.revolutions) < _KEPT_DRIFT_TURNS


def _of_orbit(scenario: Scenario, executor: Executor = SERIAL) -> list[WorstCase]:
    first = scenario.satellites[0]
    thetas_deg = scenario.min_elevation_deg
    planned = planned_launch(first, scenario)
    if planned is None:
        note = _UNCLAIMED[bool(first.table_span_s)]
        return [case_of(scenario, theta_deg, Figures({}), None, note) for theta_deg in thetas_deg]
    is_kept = keeps_track(first, planned, scenario)
    if _is_analytic(planned.orbit, scenario) and not is_kept:
        flown = list(trajectories(planned.orbit, first.decay, scenario))
        find = partial(analytic_figures, planned, flown, scenario=scenario)
        found = zip(thetas_deg, executor.map(find, thetas_deg, len(thetas_deg)), strict=True)
        return [case_of(scenario, theta_deg, figures, "analytic") for theta_deg, figures in found]

    # On a kept track each satellite of a constellation has its own; otherwise one stands for all.
    indices = [planned_launch(s, scenario) or planned for s in scenario.satellites if is_kept]
    count = 1 if is_kept and not scenario.uncertainty else _SAMPLES
    drags = first.decay.worst_case_range if first.decay else None
    each = [(member, number) for member in indices or [planned] for number in range(count)]
    launches = [sampled_launch(m, drags, scenario.uncertainty, k, is_kept) for m, k in each]
    end_s = scenario.mission_end_s
    if is_kept and _stands_still(planned.orbit):
        end_s = min(end_s, scenario.start_s + _STILL_TRACK_S)
    # These launches are not flown together, so they do not compete for antennas.
    apart = replace(scenario, stations=tuple(replace(s, antennas=None) for s in scenario.stations))
    (by_launch,) = simulated_figures([launches], [m for m, _ in each], apart, end_s, executor)
    note = _KEPT_NOTE if count == 1 else _SAMPLE_NOTE.format(count)
    return [
        case_of(scenario, theta_deg, worst_of(candidates), "simulation", note)
        for theta_deg, *candidates in zip(thetas_deg, *by_launch, strict=True)
    ]


def _of_fleet(scenario: Scenario, executor: Executor) -> list[WorstCase]:
    """Simulate and schedule whole missions. Each sample moves all the satellites alike."""
    satellites = scenario.satellites
    planned = present(planned_launch(satellite, scenario) for satellite in satellites)
    thetas_deg = scenario.min_elevation_deg
    if len(planned) < len(satellites):
        note = _UNCLAIMED[any(satellite.table_span_s for satellite in satellites)]
        each = product(scenario.orbits(), thetas_deg)
        return [case_of(_alone(scenario, o), theta, Figures({}), None, note) for o, theta in each]
    link_days = scenario.links * (scenario.mission_end_s - scenario.start_s) / DAY_S
    count = int(min(max(_FLEET_LINK_DAYS / link_days, _FEWEST_SAMPLES), _SAMPLES))
    drags = [s.decay.worst_case_range if s.decay else None for s in satellites]
    are_kept = [keeps_track(*pair, scenario) for pair in zip(satellites, planned, strict=True)]
    samples = [
        [
            sampled_launch(launch, drag, scenario.uncertainty, number, is_kept)
            for launch, drag, is_kept in zip(planned, drags, are_kept, strict=True)
        ]
        for number in range(count)
    ]
    flown = list(simulated_figures(samples, planned, scenario, scenario.mission_end_s, executor))
    return [
        case_of(
            _alone(scenario, indices),
            theta_deg,
            worst_of([sample[satellite][k] for sample in flown for satellite in indices]),
            "simulation",
            _SAMPLE_NOTE.format(count),
        )
        for indices in scenario.orbits()
        for k, theta_deg in enumerate(thetas_deg)
    ]


def case_of(
    scenario: Scenario,
    theta_deg: float,
    figures: Figures,
    method: Literal["analytic", "simulation"] | None,
    note: str | None = None,
) -> WorstCase:
    """Make the row of a scenario's one orbit."""
    worst = dict(figures.worst)
    generation_mbit_s = scenario.generation_rate_mbit_s
    backlog_mbit = None
    if generation_mbit_s and worst:
        store = worst.get("peak_storage_mbit") or worst["data_mbit_per_day"]._replace(value=None)
        worst["peak_storage_mbit"] = store
        latency_s = None if store.value is None else store.value / generation_mbit_s
        worst["max_latency_s"] = store._replace(value=latency_s)
        if not figures.reentry_s:
            sent_mbit = worst["data_mbit_per_day"].value or 0
            backlog_mbit = max(generation_mbit_s * DAY_S - sent_mbit, 0.0)

    def value(name: str) -> float | None:
        return worst[name].value if name in worst else None

    first = scenario.satellites[0]
    row: WorstCaseRow = {
        "satellite": first.constellation or first.name,
        "catalog_id": first.catalog_id,
        "min_elevation_deg": theta_deg,
        "contact_s_per_day": value("contact_s_per_day"),
        "data_mbit_per_day": value("data_mbit_per_day"),
        # As in the network, a gap that does not exist is None.
        "longest_gap_s": value("longest_gap_s") or None,
        "worst_24h_s": value("worst_24h_s"),
        "worst_24h_mbit": value("worst_24h_mbit"),
        "peak_storage_mbit": value("peak_storage_mbit"),
        "max_latency_s": value("max_latency_s"),
        "first_contact_s": value("first_contact_s"),
        "method": method,
        "mission_days": (scenario.mission_end_s - scenario.start_s) / DAY_S,
        "backlog_mbit_per_day": backlog_mbit,
        "reentry": iso_time(figures.reentry_s) if figures.reentry_s else None,
        "note": note,
    }
    return WorstCase(row, worst)
