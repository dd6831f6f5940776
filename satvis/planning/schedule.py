"""The numbers behind a contact report's pictures."""

import math
from dataclasses import replace

import numpy as np

from satvis.base.constants import DAY_S
from satvis.execution.parallel import SERIAL
from satvis.planning.pass_search import search_passes
from satvis.planning.tally import Tally
from satvis.planning.timeline import Timeline
from satvis.results.contacts import Contacts, Schedule
from satvis.values.orbit import label
from satvis.values.passes import Passes


def schedule(contacts: Contacts) -> Schedule:
    """Of the satellite with the median contact time."""
    scenario = contacts.scenario
    rows = contacts.network[:: len(scenario.min_elevation_deg)]
    ranked = sorted(range(len(rows)), key=lambda k: rows[k]["contact_s_per_day"])
    satellite = scenario.satellites[ranked[len(rows) // 2]]
    theta_deg = rows[0]["min_elevation_deg"]
    own = replace(scenario, satellites=(satellite,), min_elevation_deg=(theta_deg,))
    _, blocks, flown_s = search_passes(own, SERIAL)
    passes = Passes.concatenate(list(blocks))

    timeline = Timeline(flown_s)
    tally = Tally(1, window_s=(own.start_s, own.end_s))
    timeline.add(passes.satellite, passes.rise_s, passes.set_s, passes.station)
    tally.add(timeline.take(math.inf))
    (contact_s,) = tally.daily_s()
    whole = np.flatnonzero(~np.isnan(contact_s))

    gaps_s = [np.empty((0, 2))]
    for start_s, end_s in flown_s[0]:
        inside = passes[(passes.rise_s >= start_s) & (passes.rise_s < end_s)]
        from_s = np.maximum.accumulate(np.append(start_s, inside.set_s))
        waits_s = np.column_stack([from_s, np.append(inside.rise_s, end_s)])
        gaps_s.append(waits_s[waits_s[:, 1] > from_s])
    day_s = (tally.first_day + whole).astype(float) * DAY_S
    return Schedule(label(satellite), theta_deg, passes, day_s, contact_s[whole], np.vstack(gaps_s))
