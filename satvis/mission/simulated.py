"""The worst of some simulated missions, where the analytic way does not hold. It is no bound."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from satvis.base.constants import DAY_S
from satvis.contact.analysis import analyse_contacts
from satvis.contact.plot_data import searched_plot_data
from satvis.dynamics.decay import decaying_alone
from satvis.execution.parallel import Executor
from satvis.mission.cases import (
    Example,
    Figures,
    Launch,
    Worst,
    launch_words,
    month_words,
)
from satvis.values.decay import DragRange
from satvis.values.figures import FIGURE_BY_NAME
from satvis.values.orbit import Satellite
from satvis.values.scenario import Scenario, Uncertainty

# Steps of these irrational shares spread the samples evenly over the node, the phase, the perigee,
# the altitude, the inclination, the eccentricity and the drag.
_STEPS = np.sqrt([2, 3, 5, 7, 11, 13, 17]) % 1
# Ranges are stretched by this and cut back, so that a third of the samples lie on their ends.
_STRETCH = 1.5


def sampled_launch(
    planned: Launch, drags: DragRange | None, ranges: Uncertainty, number: int, keeps_track: bool
) -> Launch:
    """Give a launch within the ranges. Number 0 is the planned one, and 1 the likeliest worst."""
    if not number:
        return planned
    node, phase, perigee, *shares = number * _STEPS % 1
    higher, steeper, longer, more_drag = np.clip(_STRETCH * (2 * np.array(shares) - 1), -1, 1)
    if number == 1:
        higher, longer, more_drag = -1, 1, 1
    orbit = planned.orbit
    orbit = replace(
        orbit,
        altitude_km=float(orbit.altitude_km + higher * ranges.altitude_km),
        inclination_deg=float(
            np.clip(orbit.inclination_deg + steeper * ranges.inclination_deg, 0, 180)
        ),
        eccentricity=float(max(orbit.eccentricity + longer * ranges.eccentricity, 0)),
    )
    if not keeps_track:
        orbit = replace(
            orbit,
            node_deg=float(orbit.node_deg + 360 * node) % 360,
            phase_deg=float(orbit.phase_deg + 360 * phase) % 360,
            perigee_deg=float(orbit.perigee_deg + 360 * perigee) % 360,
        )
    return Launch(orbit, drags and (drags.most if more_drag > 0 else drags.least))


def flown_scenario(launches: Sequence[Launch], scenario: Scenario, end_s: float) -> Scenario:
    satellites: list[Satellite] = [
        decaying_alone(orbit, drag, end_s) if drag else orbit for orbit, drag in launches
    ]
    return replace(scenario, satellites=tuple(satellites), end_s=end_s, checks=(), engine="fast")


def simulated_figures(
    samples: Sequence[Sequence[Launch]],
    planned: Sequence[Launch],
    scenario: Scenario,
    end_s: float,
    executor: Executor,
) -> Iterator[list[list[Figures]]]:
    """Simulate each sample, which launches the `planned` satellites together.

    It gives the figures of each satellite at each θ. A track that repeats every day needs no more
    than a few days, and `end_s` is then before the mission's end.
    """
    thresholds = len(scenario.min_elevation_deg)
    for launches in samples:
        flown = flown_scenario(launches, scenario, end_s)
        rows = analyse_contacts(
            flown, executor, for_checks=True, by_station=False
        ).whole_window.network
        yield [
            [
                _figures(dict(row), launches, k, planned[k], flown, scenario)
                for row in rows[k * thresholds : (k + 1) * thresholds]
            ]
            for k in range(len(launches))
        ]


def _figures(
    row: dict[str, Any],
    launches: Sequence[Launch],
    index: int,
    planned: Launch,
    flown: Scenario,
    scenario: Scenario,
) -> Figures:
    launch = launches[index]
    decay = flown.satellites[index].decay
    reentry_s = decay.flown.until(flown.end_s).reentry_s if decay else None
    words = launch_words(launch, planned) or ["in one of the simulated missions"]
    words += [f"with a re-entry {month_words(reentry_s - flown.start_s)}"] if reentry_s else []
    # Satellites that share antennas show a figure only together.
    shown = tuple(launches) if scenario.is_scheduled else (launch,)
    row["longest_gap_s"] = row["longest_gap_s"] or 0.0
    end_s = flown.end_s
    if not row["contact_s_per_day"]:
        end_s = scenario.mission_end_s
        row["longest_gap_s"] = end_s - flown.start_s
    example = partial(Example, shown, flown.start_s, end_s)
    # The latency follows from the store later on.
    names = [name for name in FIGURE_BY_NAME if row[name] is not None and name != "max_latency_s"]
    worst = {name: Worst(row[name], ", ".join(words), example) for name in names}
    nothing = Worst(None, ", ".join(words), example)
    if scenario.generation_rate_mbit_s and (reentry_s or "peak_storage_mbit" not in worst):
        worst["peak_storage_mbit"] = nothing
    if "first_contact_s" not in worst:
        worst["first_contact_s"] = nothing
    elif not (decay or scenario.is_scheduled) and row["longest_gap_s"] > row["first_contact_s"]:
        # The launch may come just as the longest gap begins.
        alone = replace(flown, min_elevation_deg=(row["min_elevation_deg"],))
        from_gap = partial(_from_longest_gap, launch, alone)
        worst["first_contact_s"] = worst["longest_gap_s"]._replace(example=from_gap)
    return Figures(worst, reentry_s)


def _from_longest_gap(launch: Launch, scenario: Scenario) -> Example:
    gaps_s = searched_plot_data(flown_scenario([launch], scenario, scenario.end_s)).gaps_s
    start_s, end_s = gaps_s[np.diff(gaps_s).argmax()]
    return Example((launch,), math.ceil(start_s), math.ceil(end_s + DAY_S))


def worst_of(candidates: Sequence[Figures]) -> Figures:
    """Take each figure from where it is worst."""
    worst = {
        name: max(
            (candidate.worst[name] for candidate in candidates),
            key=partial(Worst.badness, figure=name),
        )
        for name in candidates[0].worst
    }
    return Figures(worst, min((c.reentry_s for c in candidates if c.reentry_s), default=None))
