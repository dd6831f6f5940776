"""The analytic way to the worst case: tables of one revolution, and no simulation."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.long_run import HIGHEST_KM
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import is_high
from satvis.analytic.worst_case import days
from satvis.analytic.worst_case.days import FAR_SHARE, HELD_S, Extreme
from satvis.analytic.worst_case.table import (
    FINER_NODE_COUNTS,
    Cumulative,
    RevolutionTable,
    tabulate,
)
from satvis.analytic.worst_case.whole_mission import GroundTrack, perigee_count, tables_by_perigee
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.mission.cases import (
    Example,
    Figures,
    Launch,
    Worst,
    launch_words,
    month_words,
)
from satvis.mission.examples import best_example
from satvis.mission.trajectories import Trajectory
from satvis.values.figures import FIGURE_BY_NAME, Period
from satvis.values.link import Link, Refraction
from satvis.values.scenario import Scenario

# Beyond this, a pass can outlast a revolution, and the Sun and the Moon stretch the orbit.
_MOST_ECCENTRICITY = 0.1
# Within a phase, the altitude changes by this share and the inclination by this much, at most.
_PHASE_ALTITUDE = 0.015
_PHASE_INCLINATION_DEG = 0.5
_MOST_PHASES = 16
_MOST_CLOSER_LOOKS = 12
# A phase that has lost less than this share of the altitude also stands for its launch.
_NEAR_LAUNCH = 0.003
# Where the perigee goes round, a total over the mission needs no more places of it than this.
_AVERAGED_PERIGEES = 8


class Candidate(NamedTuple):
    extreme: Extreme
    trajectory: Trajectory
    # The orbit to tabulate again at a finer step, or None if that would not help.
    orbit: MeanOrbit | None = None
    closer_looks: int = 0


def analytic_figures(
    planned: Launch, trajectories: Sequence[Trajectory], theta_deg: float, scenario: Scenario
) -> Figures:
    """Take the worst of each figure over the trajectories."""
    span_s = scenario.mission_end_s - scenario.start_s
    link = scenario.link
    found = defaultdict(list)
    for trajectory in trajectories:
        for figure, candidate in _candidates(trajectory, link, theta_deg, span_s):
            found[figure].append(candidate)
    look_closer = cache(partial(_in_fine_table, link, theta_deg, span_s))
    # The finest table is slow, and is kept for when a mission is asked for.
    levels = len(FINER_NODE_COUNTS) if scenario.mission_days else 1
    scenario = replace(scenario, min_elevation_deg=(theta_deg,))
    worst = {
        name: _worst(
            name, _refined_candidates(name, candidates, look_closer, levels), planned, scenario
        )
        for name, candidates in found.items()
    }
    # The wait after a launch into the end of a pass is a gap too.
    if (worst["first_contact_s"].value or 0) > (worst["longest_gap_s"].value or 0):
        worst["longest_gap_s"] = worst["first_contact_s"]
    if not worst["contact_s_per_day"].value:
        worst["first_contact_s"] = worst["contact_s_per_day"]._replace(value=None)
    if (
        link.generation_mbit_s
        and (worst["data_mbit_per_day"].value or 0) < link.generation_mbit_s * DAY_S
    ):
        worst["peak_storage_mbit"] = worst["data_mbit_per_day"]._replace(value=None)
    first = min(trajectories, key=lambda trajectory: trajectory.reentry_s or math.inf)
    if first.reentry_s:
        worst |= _after_reentry(first, worst, planned, scenario)
    return Figures(worst, first.reentry_s)


def _candidates(
    trajectory: Trajectory, link: Link, theta_deg: float, span_s: float
) -> Iterator[tuple[str, Candidate]]:
    """Give candidates for the worst of each figure along one trajectory."""
    flown_s = float(trajectory.elapsed_s[-1])
    if not flown_s:
        yield from (
            (name, Candidate(extreme, trajectory)) for name, extreme in _never_flown(link, span_s)
        )
        return
    ends_s = _phase_ends_s(trajectory)
    middles_s = _middles_s(trajectory, ends_s)
    perigees = perigee_count(trajectory.orbit_at(0))
    perigee_turns = abs(trajectory.orbit_at(0).rates().perigee_rad_s) * flown_s / math.tau
    if perigee_turns > 1 and (trajectory.is_on_cycle or len(ends_s) > 1):
        perigees = min(perigees, _AVERAGED_PERIGEES)
    phases = [
        tables_by_perigee(trajectory.orbit_at(time_s), link, theta_deg, perigees)
        for time_s in middles_s
    ]
    held = list(zip(middles_s.tolist(), phases, strict=True))
    if trajectory.is_limit and trajectory.changes:
        for time_s in (flown_s, 0.0):
            orbit = trajectory.orbit_at(time_s)
            held.insert(
                0, (time_s, tables_by_perigee(orbit, link, theta_deg, perigee_count(orbit)))
            )

    outlasts = outlasts_at_launch = False
    for time_s, tables in held:
        elapsed_s = time_s if trajectory.changes else 0.0
        is_launch = not elapsed_s or _is_near_launch(trajectory, time_s)
        for table in tables:
            extremes = dict(_short_extremes(table, link, span_s))
            is_long = extremes["longest_gap_s"].value >= min(span_s, HELD_S)
            outlasts |= is_long
            outlasts_at_launch |= is_long and is_launch
            # The Sun and the Moon move a high orbit by more than a finer table could tell.
            coarse = None if is_high(table.orbit) else table.orbit
            for name, extreme in extremes.items():
                if is_launch or name != "first_contact_s":
                    yield name, Candidate(extreme._replace(elapsed_s=elapsed_s), trajectory, coarse)
    if trajectory.is_whole:
        orbits = [trajectory.orbit_at(time_s) for time_s in trajectory.elapsed_s]
        track = GroundTrack(trajectory.elapsed_s, orbits, ends_s, phases)
        for name, extreme in _whole_mission_extremes(track, phases, link, span_s, outlasts):
            # A long gap at the end of a fall is no wait for the first contact.
            if outlasts_at_launch or name != "first_contact_s":
                yield name, Candidate(extreme, trajectory)


def _is_near_launch(trajectory: Trajectory, time_s: float) -> bool:
    """Tell whether a phase stands for its launch. At a limit, the launch has its own table."""
    lost_km = trajectory.altitude_km[0] - trajectory.orbit_at(time_s).altitude_km
    return bool(not trajectory.is_limit and lost_km < _NEAR_LAUNCH * trajectory.altitude_km[0])


def _phase_ends_s(trajectory: Trajectory) -> Floats:
    change = -np.log(trajectory.altitude_km / trajectory.altitude_km[0]) / _PHASE_ALTITUDE
    change += (
        np.abs(trajectory.inclination_deg - trajectory.inclination_deg[0]) / _PHASE_INCLINATION_DEG
    )
    phases = min(math.ceil(change[-1]), _MOST_PHASES)
    if phases <= 1:
        return trajectory.elapsed_s[-1:]
    # Half by the change and half by the time, so that a long, slow start has phases too.
    progress = (change / change[-1] + trajectory.elapsed_s / trajectory.elapsed_s[-1]) / 2
    return np.interp(np.arange(1, phases + 1) / phases, progress, trajectory.elapsed_s)


def _middles_s(trajectory: Trajectory, ends_s: Floats) -> Floats:
    """Give the moment of each phase at which it has its mean altitude."""
    time_s = np.linspace(np.append(0, ends_s[:-1]), ends_s, 101, axis=1)
    if not np.ptp(trajectory.altitude_km):
        return np.asarray(time_s.mean(axis=1))
    mean_km = np.interp(time_s, trajectory.elapsed_s, trajectory.altitude_km).mean(axis=1)
    return np.asarray(np.interp(-mean_km, -trajectory.altitude_km, trajectory.elapsed_s))


def _short_extremes(
    table: RevolutionTable, link: Link, span_s: float
) -> Iterator[tuple[str, Extreme]]:
    held_s = min(span_s, HELD_S)
    gap = days.longest_gap(table, held_s)
    yield "longest_gap_s", gap
    waits = [_with_short_end(gap, link, span_s)]
    if table.joinable:
        waits.append(days.longest_gap(table._replace(contact=table.joinable), held_s))
    yield "first_contact_s", max(waits, key=lambda wait: wait.value)
    if held_s >= DAY_S:
        yield "worst_24h_s", days.least_in(table, table.contact, DAY_S)
        if table.data:
            yield "worst_24h_mbit", days.least_in(table, table.data, DAY_S)
    if table.data and link.generation_mbit_s:
        steps = days.store_steps(table.data, link.generation_mbit_s)
        yield "peak_storage_mbit", days.peak_storage(table, steps, held_s)


def _in_fine_table(
    link: Link, theta_deg: float, span_s: float, orbit: MeanOrbit, node_count: int
) -> dict[str, Extreme]:
    return dict(_short_extremes(tabulate(orbit, link, theta_deg, node_count), link, span_s))


def _refined_candidates(
    figure: str,
    found: list[Candidate],
    look_closer: Callable[[MeanOrbit, int], dict[str, Extreme]],
    levels: int,
) -> list[Candidate]:
    """Look closer at the worst candidate while it rests on a few nodes.

    A table errs on the safe side by one node, so it can show two passes missed together that no
    track misses together. A finer table can only be less bad, and then the next candidate leads.
    """
    found = list(found)
    for _ in range(_MOST_CLOSER_LOOKS):
        worst = max(
            range(len(found)), key=lambda k: FIGURE_BY_NAME[figure].badness(found[k].extreme.value)
        )
        candidate = found[worst]
        is_sharp = candidate.extreme.shortfall <= FAR_SHARE / 2 * candidate.extreme.value
        if is_sharp or not candidate.orbit or candidate.closer_looks == levels:
            break
        finer = look_closer(candidate.orbit, FINER_NODE_COUNTS[candidate.closer_looks])[figure]
        finer = finer._replace(elapsed_s=candidate.extreme.elapsed_s)
        found[worst] = candidate._replace(extreme=finer, closer_looks=candidate.closer_looks + 1)
    return found


def _with_short_end(gap: Extreme, link: Link, span_s: float) -> Extreme:
    """A launch into the end of a pass that is too short to use waits that much longer."""
    wait_s = min(gap.value + link.min_duration_s, span_s) if gap.value else 0.0
    return gap._replace(value=wait_s, into_s=gap.into_s - (wait_s - gap.value), length_s=wait_s)


def _data_of(table: RevolutionTable) -> Cumulative:
    assert table.data
    return table.data


def _whole_mission_extremes(
    track: GroundTrack,
    phases: list[list[RevolutionTable]],
    link: Link,
    span_s: float,
    gap_outlasts: bool,
) -> Iterator[tuple[str, Extreme]]:
    least, start = track.least_total(lambda table: table.contact)
    yield "contact_s_per_day", least._replace(value=least.value / span_s * DAY_S)
    if gap_outlasts:
        gap = track.longest_gap(start)
        yield "longest_gap_s", gap
        yield "first_contact_s", _with_short_end(gap, link, span_s)._replace(elapsed_s=0.0)
    if link.rates:
        least, start = track.least_total(_data_of)
        yield "data_mbit_per_day", least._replace(value=least.value / span_s * DAY_S)
    if link.generation_mbit_s:
        cumulatives = (_data_of(table) for tables in phases for table in tables)
        steps = [days.store_steps(cumulative, link.generation_mbit_s) for cumulative in cumulatives]
        if store := track.peak_storage(start, steps):
            yield "peak_storage_mbit", store


def _never_flown(link: Link, span_s: float) -> Iterator[tuple[str, Extreme]]:
    """Give the figures of a satellite that has re-entered before the mission starts."""
    nothing = Extreme(0.0, 0.0, 0.0, 0.0, span_s)
    names = ["contact_s_per_day", "worst_24h_s", "longest_gap_s", "first_contact_s"]
    names += ["data_mbit_per_day", "worst_24h_mbit"] if link.rates else []
    return ((name, nothing) for name in names)


def _worst(figure: str, found: list[Candidate], planned: Launch, scenario: Scenario) -> Worst:
    """Take the worst value, and the example that is surest to come near it."""
    sign = FIGURE_BY_NAME[figure].badness(1)
    worst = max(found, key=lambda candidate: sign * candidate.extreme.value)
    value = worst.extreme.value
    surest = max(
        found, key=lambda candidate: sign * candidate.extreme.value - candidate.extreme.shortfall
    )
    is_near = abs(surest.extreme.value - value) + surest.extreme.shortfall <= FAR_SHARE * value
    shown = surest if is_near else worst
    extreme, trajectory = shown.extreme, shown.trajectory
    words = launch_words(trajectory.launch, planned) or ["with the ground track at its worst"]
    is_total = FIGURE_BY_NAME[figure].period == Period.WHOLE_MISSION
    if trajectory.changes and not is_total and figure != "first_contact_s":
        words.append(month_words(min(extreme.elapsed_s, trajectory.elapsed_s[-1] - 1)))
    elif trajectory.reentry_s and is_total:
        words.append(f"with a re-entry {month_words(trajectory.reentry_s - scenario.start_s)}")
    return Worst(
        value, ", ".join(words), partial(best_example, figure, value, trajectory, extreme, scenario)
    )


def _after_reentry(
    trajectory: Trajectory, worst: dict[str, Worst], planned: Launch, scenario: Scenario
) -> dict[str, Worst]:
    """Time after a re-entry is time with no contact, and there is no store any more."""
    assert trajectory.reentry_s
    gone_s = max(trajectory.reentry_s, scenario.start_s)
    left_s = scenario.mission_end_s - gone_s
    reentry = f"after a re-entry {month_words(gone_s - scenario.start_s)}"
    when = ", ".join([*launch_words(trajectory.launch, planned), reentry])
    end_s = max(scenario.mission_end_s, gone_s + DAY_S)
    after = partial(Example, (trajectory.launch,), math.ceil(gone_s + 1), end_s + 2)
    whole = partial(Example, (trajectory.launch,), scenario.start_s, scenario.mission_end_s)
    # The last contact can come a whole gap before the re-entry.
    gap_s = left_s + (worst["longest_gap_s"].value or 0)
    figures = {
        "longest_gap_s": Worst(min(gap_s, scenario.mission_end_s - scenario.start_s), when, after),
        "worst_24h_s": Worst(0.0, when, after),
        "worst_24h_mbit": Worst(0.0, when, after),
        "peak_storage_mbit": Worst(None, when, whole),
    }
    return {name: figure for name, figure in figures.items() if name in worst}


def station_gap_s(view: View, scenario: Scenario) -> float | None:
    """Find one station's longest gap in the long run, from any node and perigee.

    The orbit is kept as the view has it. None stands for an orbit beyond the analytic way, and for
    a satellite that is always in view.
    """
    orbit = view.orbit
    if not is_within_reach(orbit.altitude_km, orbit.eccentricity):
        return None
    link = Link((view.station,), rules=(Refraction(),) if view.refraction else ())
    span_s = scenario.long_run_end_s - scenario.start_s
    held_s = min(span_s, HELD_S)
    tables = tables_by_perigee(orbit, link, view.min_elevation_deg, perigee_count(orbit))
    gap_s = max(days.longest_gap(table, held_s).value for table in tables)
    if not any(table.contact.sent[-1] for table in tables):
        return span_s
    if gap_s >= held_s:
        track = GroundTrack(np.array([0, span_s]), [orbit] * 2, np.array([span_s]), [tables])
        _, start = track.least_total(lambda table: table.contact)
        gap_s = max(gap_s, track.longest_gap(start).value)
    return gap_s or None


def is_within_reach(altitude_km: float, eccentricity: float) -> bool:
    return eccentricity <= _MOST_ECCENTRICITY and altitude_km <= HIGHEST_KM
