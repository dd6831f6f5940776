"""The numbers behind a contact report's pictures."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from satvis.base.constants import DAY_S
from satvis.contact.downlink import Downlink
from satvis.contact.search import search_passes
from satvis.contact.tally import Tally
from satvis.contact.timeline import Timeline
from satvis.execution.parallel import SERIAL
from satvis.results.contacts import AntennaPlotData, ContactPlotData, Contacts, PassCounts, Store
from satvis.simulation.run.plan import lifetimes_of
from satvis.simulation.run.rate_intervals import rate_intervals
from satvis.values.orbit import Satellite, label
from satvis.values.passes import Passes, Schedule, Spans
from satvis.values.scenario import Scenario

# In a longer picture, a low orbit's contact is too thin to see.
_SCHEDULE_SHOWN_S = DAY_S / 2
_PEAK_EDGES_DEG = np.array([0.0, 10, 20, 30, 45, 60, 90])
_DURATION_STEPS_S = 60.0, 120.0, 300.0, 600.0, 1800.0, 3600.0, 7200.0, DAY_S / 4, DAY_S
_MOST_COLUMNS = 7


def contact_plot_data(contacts: Contacts, blocks: Iterable[Passes]) -> ContactPlotData:
    """Pick the satellite with the median contact time, among those that decay if any does."""
    scenario = contacts.scenario
    rows = contacts.network[:: len(scenario.min_elevation_deg)]
    candidates = [k for k, s in enumerate(scenario.satellites) if s.decay] or range(len(rows))
    ranked = sorted(candidates, key=lambda k: rows[k]["contact_s_per_day"])
    median = ranked[len(ranked) // 2]
    of_median = [block[(block.satellite == median) & (block.threshold == 0)] for block in blocks]
    passes = Passes.concatenate(of_median)
    passes = replace(passes, satellite=np.zeros_like(passes.satellite))
    return _plot_data(_alone(scenario.satellites[median], scenario), passes)


def pass_counts(contacts: Contacts, blocks: Iterable[Passes]) -> PassCounts:
    """Count the complete passes of the window by their peak and by their duration."""
    thetas = np.arange(len(contacts.scenario.min_elevation_deg) + 1)
    longest_s = max(row["longest_duration_s"] or 0 for row in contacts.summary)
    step_s = next((s for s in _DURATION_STEPS_S if longest_s < s * _MOST_COLUMNS), longest_s)
    edges_s = step_s * np.arange(longest_s // step_s + 2)
    by_peak, by_duration = (
        np.zeros((len(thetas) - 1, len(e) - 1)) for e in (_PEAK_EDGES_DEG, edges_s)
    )
    for passes in (block[block.complete] for block in blocks):
        peak_deg = passes.peak_elevation_deg.clip(0)
        by_peak += np.histogram2d(passes.threshold, peak_deg, (thetas, _PEAK_EDGES_DEG))[0]
        by_duration += np.histogram2d(passes.threshold, passes.duration_s, (thetas, edges_s))[0]
    return PassCounts(_PEAK_EDGES_DEG, by_peak, edges_s, by_duration)


def antenna_plot_data(
    scenario: Scenario, blocks: Iterable[Passes], booked: Iterable[Schedule]
) -> AntennaPlotData:
    """Take the first hours at the first θ, and find the passes that got no contact."""
    end_s = min(scenario.end_s, scenario.start_s + _SCHEDULE_SHOWN_S)
    passes = Passes.concatenate([b[(b.rise_s < end_s) & (b.threshold == 0)] for b in blocks])
    until_s = passes.set_s.max(initial=end_s)
    contacts = Schedule.concatenate(
        [block.only((block.start_s < until_s) & (block.threshold == 0)) for block in booked]
    )
    # A pass is served if a contact of its satellite and station starts in it.
    stations = len(scenario.stations)
    starts = np.sort(contacts.satellite * stations + contacts.station + 1j * contacts.start_s)
    link = passes.satellite * stations + passes.station
    first, last = (starts.searchsorted(link + 1j * t) for t in (passes.rise_s, passes.set_s))
    return AntennaPlotData(contacts, passes[first == last], (scenario.start_s, end_s))


def decay_plot_data(scenario: Scenario) -> ContactPlotData | None:
    """Search the passes of the first satellite that decays, if one does."""
    satellite = next((s for s in scenario.satellites if s.decay), None)
    return searched_plot_data(_alone(satellite, scenario)) if satellite else None


def searched_plot_data(scenario: Scenario) -> ContactPlotData:
    """Search the passes of a scenario with one satellite and one θ."""
    return _plot_data(scenario, Passes.concatenate(list(search_passes(scenario, SERIAL).blocks)))


def _alone(satellite: Satellite, scenario: Scenario) -> Scenario:
    theta_deg = scenario.min_elevation_deg[0]
    alone = replace(scenario, satellites=(satellite,), priority=())
    return replace(alone, min_elevation_deg=(theta_deg,), engine="fast")


def _plot_data(scenario: Scenario, passes: Passes) -> ContactPlotData:
    (satellite,) = scenario.satellites
    (theta_deg,) = scenario.min_elevation_deg
    passes = passes if scenario.is_scheduled else scenario.link.served(passes)
    passes = passes[passes.rise_s.argsort(kind="stable")]
    valid_intervals_s = [
        life.valid_intervals_s(scenario.start_s, scenario.end_s) for life in lifetimes_of(scenario)
    ]
    timeline = Timeline(valid_intervals_s)
    tally = Tally(1, window_s=(scenario.start_s, scenario.end_s))
    timeline.add(passes.satellite, passes.rise_s, passes.set_s, passes.station)
    tally.add(timeline.take(math.inf))
    (contact_s,) = tally.daily_s()
    whole = np.flatnonzero(~np.isnan(contact_s))

    gaps_s = [np.empty((0, 2))]
    for start_s, end_s in valid_intervals_s[0]:
        inside = passes[(passes.rise_s >= start_s) & (passes.rise_s < end_s)]
        from_s = np.maximum.accumulate(np.append(start_s, inside.set_s))
        waits_s = np.column_stack([from_s, np.append(inside.rise_s, end_s)])
        gaps_s.append(waits_s[waits_s[:, 1] > from_s])
    day_s = (tally.first_day + whole).astype(float) * DAY_S
    return ContactPlotData(
        satellite=label(satellite),
        min_elevation_deg=theta_deg,
        passes=passes,
        day_s=day_s,
        contact_s=contact_s[whole],
        gaps_s=np.vstack(gaps_s),
        decay=satellite.decay,
        store=_store(scenario, passes, valid_intervals_s),
    )


def _store(scenario: Scenario, passes: Passes, valid_intervals_s: list[Spans]) -> Store | None:
    if not scenario.generation_rate_mbit_s:
        return None
    rates = rate_intervals(scenario, passes)
    return Downlink(scenario, valid_intervals_s).add(passes.satellite, rates, math.inf)
