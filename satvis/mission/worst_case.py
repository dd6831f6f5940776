"""The worst case of each orbit of a scenario: which ways it is sought, and its row.

Each orbit is searched through tables, or by simulation where no table holds. Satellites that share
antennas are then also searched together. The scenario's own launch and its window are always among
the cases, so no simulation that a planner has seen can beat the answer.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple, cast

from satvis.analytic.estimate.node_average import repeat_cycle
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.table import HONOURED
from satvis.analytic.worst_case.whole_mission import perigee_count
from satvis.base.constants import DAY_S
from satvis.base.wording import iso_time, short_number, warning_group
from satvis.dynamics.sgp4_elements import geosynchronous_drift_deg_day, station_kept
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.analytic import analytic_figures, is_within_reach
from satvis.mission.cases import Example, Figures, Reentry, Worst, just, worst_of
from satvis.mission.launches import Launches, Offsets, launches_of, month_words
from satvis.mission.simulated import mission_figures, searched_figures, simulate, simulated_figures
from satvis.mission.trajectories import fastest_falls, trajectory_of
from satvis.results.cases import present
from satvis.results.rows import NetworkRow, Row, WorstCaseRow
from satvis.values.figures import (
    DATA,
    FIGURES,
    GAP,
    LATENCY,
    PASSES_24H,
    STORAGE,
    Figure,
    Period,
    Probe,
)
from satvis.values.link import ALLOWS_FOR, NOT_BOOKED_AGAIN, LostPasses, SharedAntennas
from satvis.values.orbit import ElementSet, Satellite, orbit_label
from satvis.values.scenario import Scenario

Method = Literal["analytic", "simulation"]

# A track is kept if it drifts by less than this share of a turn in the whole mission.
_KEPT_DRIFT_TURNS = 1 / 360
# Unasked, a worst case may take this many tables of one station, of about a millisecond each.
_UNASKED_TABLES = {"one orbit": 1500, "several": 150}
_TABLES_A_MASK = 5
_TABLES_A_SIMULATION = 50
# The Sun and the Moon lower the perigee of a long ellipse by an amount that depends on its node.
_REENTRY_NODES_DEG = range(0, 360, 30)

_SAMPLE_NOTE = "it is the worst of {} simulated missions, which is a sample and no bound"
_UNCLAIMED = {
    True: "an ephemeris is the one orbit that was flown, and ends with its data",
    False: "a history of element sets is the one orbit that was flown, and ends with its data",
}


class WorstCase(NamedTuple):
    """Of one orbit at one θ."""

    row: WorstCaseRow
    worst: dict[Figure, Worst]
    # What its examples are simulated in: this θ, and this orbit unless antennas are shared.
    scenario: Scenario
    reentry: Reentry | None = None
    # With shared antennas: the worst case of one satellite that has them all to itself.
    with_free_antennas: WorstCaseRow | None = None
    warnings: Sequence[str] = ()


class _Searched(NamedTuple):
    """Of one orbit."""

    # For each θ.
    figures: list[Figures]
    method: Method
    notes: list[str]
    # The launches that were worst.
    hints: list[Offsets]


def worst_cases(
    scenario: Scenario,
    executor: Executor = SERIAL,
    window: Sequence[NetworkRow] | None = None,
    flies_own_launch: bool = True,
    probes: Sequence[Probe] = (),
) -> list[WorstCase]:
    """Find the worst case of each orbit and θ, θ varying fastest.

    `window` has the rows of the window, if the caller has simulated it. A trade, which simulates
    only the design that it names, does without the own launch at first.
    """
    scenario.require_cases()
    bare = replace(scenario.for_workers(), checks=())
    orbits = bare.orbits()
    is_shared = bool(bare.link.rule(SharedAntennas))
    alone = [_alone(bare, indices) for indices in orbits]
    unflown = [s.satellites[0] for s in alone if not launches_of(s.satellites[0], s)]
    claimed = [
        k for k, s in enumerate(alone) if not (unflown if is_shared else s.satellites[0] in unflown)
    ]
    if len(claimed) == 1:
        searched = [_searched(alone[claimed[0]], executor, probes)]
    else:
        search = partial(_searched, probes=probes)
        searched = list(executor.map(search, [alone[k] for k in claimed], len(claimed)))
    free = dict(zip(claimed, searched, strict=True))
    shared = _searched_together(bare, searched, executor, probes) if is_shared and free else {}
    indices = [index for k in claimed for index in orbits[k]]
    planned = {}
    if flies_own_launch and free:
        planned = _as_planned(bare, indices, executor, window, probes)

    cases = []
    for k, orbit in enumerate(orbits):
        for theta, theta_deg in enumerate(bare.min_elevation_deg):
            at_theta = replace(alone[k], min_elevation_deg=(theta_deg,))
            if k not in free:
                flown = unflown[0] if is_shared else at_theta.satellites[0]
                note = _UNCLAIMED[bool(flown.table_span_s)]
                cases.append(_case(at_theta, Figures({}), None, [note]))
                continue
            simulated = [figures for index in orbit for figures in planned.get((index, theta), ())]
            case = _checked_case(at_theta, free[k], theta, [] if is_shared else simulated)
            if is_shared:
                figures = worst_of([free[k].figures[theta], shared[k].figures[theta], *simulated])
                together = _case(at_theta, figures, "simulation", shared[k].notes)
                in_fleet = replace(bare, min_elevation_deg=(theta_deg,))
                case = together._replace(scenario=in_fleet, with_free_antennas=case.row)
            cases.append(case)
    return cases


def _alone(scenario: Scenario, indices: range) -> Scenario:
    """Give one orbit all the antennas that it can use."""
    stations = scenario.stations
    if scenario.is_scheduled:
        stations = tuple(replace(station, antennas=None) for station in stations)
    satellites = scenario.satellites[indices.start : indices.stop]
    return replace(scenario, satellites=satellites, stations=stations, priority=())


def is_cheap(scenario: Scenario) -> bool:
    """Tell whether the worst case costs so little that it is worked out unasked."""
    orbits = scenario.orbits()
    if scenario.link.rule(SharedAntennas):
        return False
    budget = _UNASKED_TABLES["one orbit" if len(orbits) == 1 else "several"]
    stations = sum(_TABLES_A_MASK if station.horizon else 1 for station in scenario.stations)
    for indices in orbits:
        if launches := launches_of(scenario.satellites[indices.start], scenario):
            tables = perigee_count(MeanOrbit.of(launches.planned.orbit))
            if (
                launches.drags
                or scenario.link.unheeded(HONOURED)
                or not _has_tables(launches, scenario)
            ):
                tables = _TABLES_A_SIMULATION
            budget -= tables * stations * len(scenario.min_elevation_deg) + 1
        if budget < 0:
            return False
    return True


def _has_tables(launches: Launches, scenario: Scenario) -> bool:
    orbit, ranges = launches.planned.orbit, launches.ranges
    furthest = orbit.altitude_km + ranges.altitude_km, orbit.eccentricity + ranges.eccentricity
    return scenario.world == "sgp4" and is_within_reach(*furthest)


def keeps_track(launches: Launches, scenario: Scenario) -> bool:
    """Tell whether the scenario says where the ground track starts, and it stays near there."""
    orbit, ranges = launches.planned.orbit, launches.ranges
    if not orbit.has_longitude:
        return False
    if geosynchronous_drift_deg_day(orbit) is not None:
        return True
    if launches.drags or orbit.bstar_per_radius or ranges.altitude_km or ranges.inclination_deg:
        return False
    mean = MeanOrbit.of(orbit)
    if orbit.has_cycle or not (cycle := repeat_cycle(mean)):
        return orbit.has_cycle
    revolutions = (scenario.mission_end_s - scenario.start_s) / mean.period_s
    return revolutions * abs(mean.drift() + cycle.days / cycle.revolutions) < _KEPT_DRIFT_TURNS


def _fleet(satellites: Sequence[Satellite], scenario: Scenario) -> list[Launches]:
    return present(launches_of(satellite, scenario) for satellite in satellites)


def _searched(
    scenario: Scenario, executor: Executor = SERIAL, probes: Sequence[Probe] = ()
) -> _Searched:
    """Search the launches of a scenario with one orbit."""
    (launches,) = _fleet(scenario.satellites[:1], scenario)
    is_kept = keeps_track(launches, scenario)
    notes = list(_notes(launches, is_kept, scenario))
    found = []
    if _has_tables(launches, scenario) and not is_kept:
        first = replace(scenario, satellites=scenario.satellites[:1])
        each = [replace(first, min_elevation_deg=(theta,)) for theta in scenario.min_elevation_deg]
        found = list(
            executor.map(partial(analytic_figures, launches, probes=probes), each, len(each))
        )
    hints = found[0].launches if found else []
    if found and not scenario.link.unheeded(HONOURED):
        return _Searched([one.figures for one in found], "analytic", notes, hints)

    # On a kept track each satellite of a constellation has its own. Otherwise one stands for all.
    fleet = _fleet(scenario.satellites, scenario) if is_kept else [launches]
    sampled = searched_figures(fleet, [is_kept] * len(fleet), scenario, executor, hints, probes)
    notes += [_SAMPLE_NOTE.format(sampled.missions)] * (sampled.missions > 1)
    # A rule that the tables leave out can only take contact away, so what they found still counts.
    sources = [*sampled.figures, *([[one.figures for one in found]] if found else [])]
    figures = [worst_of(at_theta) for at_theta in zip(*sources, strict=True)]
    return _Searched(figures, "simulation", notes, [])


def _notes(launches: Launches, is_kept: bool, scenario: Scenario) -> Iterator[str]:
    """Say what the worst case takes for granted."""
    orbit = launches.planned.orbit
    if losses := scenario.link.rule(LostPasses):
        yield f"{ALLOWS_FOR} {losses}"
    if orbit.keeps_longitude and not scenario.station_keeping:
        yield "it hardly drifts, so it is taken to be kept at its longitude"
    elif is_kept and (orbit.keeps_longitude or geosynchronous_drift_deg_day(orbit) is None):
        yield "the ground track keeps its longitude"
    drags = launches.drags
    if drags and drags.least.activity is not drags.most.activity and drags.most.activity.odds_pct:
        odds_pct = drags.most.activity.odds_pct
        yield f"the forecast gives a chance of {odds_pct:g}% that solar activity keeps to its band"


def _searched_together(
    scenario: Scenario, alone: Sequence[_Searched], executor: Executor, probes: Sequence[Probe]
) -> dict[int, _Searched]:
    """Simulate and schedule whole missions, also of the launches that were worst alone."""
    fleet = _fleet(scenario.satellites, scenario)
    are_kept = [keeps_track(launches, scenario) for launches in fleet]
    sampled = searched_figures(fleet, are_kept, scenario, executor, alone[0].hints, probes)
    found = {}
    for k, orbit in enumerate(scenario.orbits()):
        by_theta = zip(*sampled.figures[orbit.start : orbit.stop], strict=True)
        notes = [note for note in alone[k].notes if "simulated missions" not in note]
        notes.append(_SAMPLE_NOTE.format(sampled.missions))
        notes += [NOT_BOOKED_AGAIN] * bool(scenario.link.rule(LostPasses))
        found[k] = _Searched(list(map(worst_of, by_theta)), "simulation", notes, [])
    return found


def _as_planned(
    scenario: Scenario,
    indices: list[int],
    executor: Executor,
    window: Sequence[Row] | None,
    probes: Sequence[Probe],
) -> dict[tuple[int, int], list[Figures]]:
    """Give the figures of the window and of the own launch, by the satellite and the θ."""
    thetas = len(scenario.min_elevation_deg)
    keys = [(index, theta) for index in indices for theta in range(thetas)]
    chosen = replace(scenario, satellites=tuple(scenario.satellites[k] for k in indices))
    fleet = dict(zip(indices, _fleet(chosen.satellites, scenario), strict=True))
    found: dict[tuple[int, int], list[Figures]] = {key: [] for key in keys}

    in_window = Example((), scenario.start_s, scenario.end_s)
    has_losses = scenario.link.rule(LostPasses)
    if window is not None and not has_losses:
        window = [window[index * thetas + theta] for index, theta in keys]
    elif scenario.end_s < scenario.mission_end_s or (has_losses and not scenario.mission_days):
        window = simulate(in_window, chosen, executor, mission_figures(scenario)).rows
    else:
        window = None
    if window and scenario.end_s <= scenario.mission_end_s:
        for key, row in zip(keys, window, strict=True):
            launch = fleet[key[0]].planned
            found[key].append(simulated_figures(row, in_window, launch, "in the window", scenario))
    if not scenario.mission_days:
        return found

    whole = Example((), scenario.start_s, scenario.mission_end_s)
    kept = [
        station_kept(satellite)
        if isinstance(satellite, ElementSet) and launches.planned.orbit.keeps_longitude
        else satellite
        for satellite, launches in zip(chosen.satellites, fleet.values(), strict=True)
    ]
    flown = simulate(
        whole, replace(chosen, satellites=tuple(kept)), executor, mission_figures(scenario, probes)
    )
    for number, (key, row) in enumerate(zip(keys, flown.rows, strict=True)):
        launch = fleet[key[0]].planned
        reentry_s = flown.reentries_s[number // thetas]
        figures = simulated_figures(row, whole, launch, "on the planned launch", scenario)
        found[key].append(
            figures._replace(reentry=Reentry(reentry_s, launch, []) if reentry_s else None)
        )
    return found


def _checked_case(
    scenario: Scenario, searched: _Searched, theta: int, simulated: list[Figures]
) -> WorstCase:
    """Join a search with the simulations, and warn where one of those beats the tables."""
    claimed = searched.figures[theta]
    figures = worst_of([claimed, *simulated])
    beaten = []
    for figure, worst in claimed.worst.items() if searched.method == "analytic" else ():
        found = figures.worst[figure]
        slack = figure.error * (worst.value or 0)
        if figure.badness(found.value) > figure.badness(worst.value) + slack and not (
            figures.reentry or figure.missed_passes
        ):
            value = "no value" if found.value is None else short_number(found.value)
            beaten.append(
                f"{figure.name} {found.when}, {value} for {short_number(worst.value or 0)}"
            )
    name = orbit_label(scenario.satellites[0])
    warnings = warning_group(
        [f"{name}: {'; '.join(beaten)}"] * bool(beaten),
        "orbits",
        "a simulation is worse than the tables by more than their error ({}). The worst case has "
        "the simulated figure, but another launch may be worse still",
    )
    return _case(scenario, figures, searched.method, searched.notes)._replace(warnings=warnings)


def _case(
    scenario: Scenario, figures: Figures, method: Method | None, notes: Sequence[str]
) -> WorstCase:
    """Make the row of a scenario's one orbit at its one θ."""
    worst = dict(figures.worst)
    reentry = figures.reentry
    if reentry:
        worst |= _after_reentry(reentry, worst, scenario)
    generation_mbit_s = scenario.link.generation_mbit_s
    backlog_mbit = None
    for figure, store in [pair for pair in worst.items() if pair[0].base == STORAGE]:
        latency_s = None if store.value is None else store.value / generation_mbit_s
        worst[LATENCY.with_missed(figure.missed_passes)] = store._replace(value=latency_s)
    if STORAGE in worst and not reentry:
        backlog_mbit = max(generation_mbit_s * DAY_S - (worst[DATA].value or 0), 0.0)

    values = {f.name: worst[f].value if f in worst else None for f in FIGURES}
    # As in the network, a gap that does not exist is None.
    values[GAP.name] = values[GAP.name] or None
    fewest = values.pop(PASSES_24H.name)
    first = scenario.satellites[0]
    row = {
        "satellite": first.constellation or first.name,
        "catalog_id": first.catalog_id,
        "min_elevation_deg": scenario.min_elevation_deg[0],
        **values,
        "method": method,
        "mission_days": (scenario.mission_end_s - scenario.start_s) / DAY_S,
        "backlog_mbit_per_day": backlog_mbit,
        "reentry": iso_time(reentry.time_s) if reentry else None,
        "note": "; ".join(notes) or None,
        "reentry_launch": _reentry_words(reentry) if reentry else None,
        PASSES_24H.name: None if fewest is None else round(fewest),
    }
    return WorstCase(cast(WorstCaseRow, row), worst, scenario, reentry)


def _reentry_words(reentry: Reentry) -> str:
    """Say why this date is earlier than those of the planned launch."""
    turned = ["from the node at which it falls fastest"] if reentry.launch.drag else []
    return ", ".join([*reentry.words, *turned]) or "as planned"


def after_reentry(reentry: Reentry, scenario: Scenario, length_s: float = DAY_S) -> Worst:
    """Give the time after a re-entry, which has no contact and no store."""
    gone_s = max(reentry.time_s, scenario.start_s)
    when = ", ".join([*reentry.words, f"after a re-entry {month_words(gone_s - scenario.start_s)}"])
    # A simulation may end a little later than the mean orbit does.
    from_s = math.ceil(gone_s + DAY_S / 24)
    after = Example((reentry.launch,), from_s, from_s + math.ceil(length_s))
    return Worst(None, when, reentry.launch, (partial(just, after),))


def _after_reentry(
    reentry: Reentry, worst: dict[Figure, Worst], scenario: Scenario
) -> dict[Figure, Worst]:
    after = after_reentry(reentry, scenario)
    values = {Period.ANY_24_HOURS: 0.0, Period.FILLING_STORE: None}
    return {f: after._replace(value=values[f.period]) for f in worst if f.period in values}


def earliest_reentry(scenario: Scenario) -> tuple[Satellite, Reentry] | None:
    """Find the satellite that may end the mission early, with no search for its contacts."""
    found = []
    for orbit in scenario.orbits() if scenario.world == "sgp4" else ():
        satellite = scenario.satellites[orbit.start]
        for launches in _fleet([satellite], scenario):
            offsets = fastest_falls(launches, scenario)
            if not (
                _has_tables(launches, scenario) or launches.drags or keeps_track(launches, scenario)
            ):
                offsets = [
                    at._replace(node_deg=deg) for at in offsets for deg in _REENTRY_NODES_DEG
                ]
            for launch in (launches.planned, *map(launches.at, offsets)):
                time_s = trajectory_of(launch, scenario.start_s, scenario.mission_end_s).reentry_s
                if time_s:
                    found.append((satellite, Reentry(time_s, launch, launches.words(launch))))
    return min(found, key=lambda pair: pair[1].time_s, default=None)
