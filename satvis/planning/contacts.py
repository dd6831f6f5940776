"""Contact time and gaps, of each station and of the network, from a stream of passes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Ints
from satvis.base.constants import DAY_S
from satvis.planning.ranking import Ranking
from satvis.planning.tally import Tally
from satvis.planning.timeline import Timeline
from satvis.results.rows import NetworkRow, RankRow, SummaryRow
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

_PASSES_AT_ONCE = 20_000
# Many small blocks cost memory too.
_BLOCKS_AT_ONCE = 100
# Passes come in order of rise to the millisecond.
_ORDER_S = 0.002


class ContactRows(NamedTuple):
    summary: list[SummaryRow]
    network: list[NetworkRow]
    ranking: list[RankRow]


def union(flown_s: Iterable[Spans]) -> Spans:
    merged: Spans = []
    for start_s, end_s in sorted({span_s for spans_s in flown_s for span_s in spans_s}):
        if merged and start_s <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end_s)
        else:
            merged.append((start_s, end_s))
    return merged


def batches(blocks: Iterable[Passes]) -> Iterator[tuple[Passes, float]]:
    """Enough passes to be worth sorting, and the time before which no later one rises."""
    held: list[Passes] = []
    for block in blocks:
        held.append(block)
        if sum(map(len, held)) >= _PASSES_AT_ONCE or (len(held) > _BLOCKS_AT_ONCE and len(block)):
            passes = Passes.concatenate(held)
            held = []
            yield passes, float(passes.rise_s[-1]) - _ORDER_S
    yield Passes.concatenate(held), math.inf


class _PassSums:
    """For each view, what is known of its single passes."""

    def __init__(self, views: int) -> None:
        self.passes = np.zeros(views)
        # Rises and sets that were seen.
        self.edges = np.zeros(views)
        self.complete = np.zeros(views)
        self.complete_s = np.zeros(views)
        self.longest_s = np.zeros(views)

    def add(self, view: Ints, passes: Passes) -> None:
        views = len(self.passes)
        complete = passes.complete
        self.passes += np.bincount(view, None, views)
        self.edges += np.bincount(view, 2.0 - passes.clipped_start - passes.clipped_end, views)
        self.complete += np.bincount(view, complete, views)
        self.complete_s += np.bincount(view, complete * passes.duration_s, views)
        np.maximum.at(self.longest_s, view[complete], passes.duration_s[complete])


def contact_rows(
    scenario: Scenario, blocks: Iterable[Passes], flown_s: Sequence[Spans] = ()
) -> ContactRows:
    """`blocks` are in order of rise. Only the time in which a satellite has positions counts."""
    window_s = scenario.start_s, scenario.end_s
    flown_s = flown_s or [[window_s]] * len(scenario.satellites)
    thresholds = len(scenario.min_elevation_deg)
    views = len(scenario.views())
    networks = len(flown_s) * thresholds
    limits.require_at_most(
        (views + networks) * scenario.days,
        limits.NETWORK_DAYS,
        "(satellites + stations) x thresholds x days",
        "use fewer, or a shorter window",
    )
    by_view = Timeline([union(flown_s) or [window_s]] * views)
    stations = Tally(views, window_s=window_s)
    sums = _PassSums(views)
    by_satellite = Timeline([spans_s for spans_s in flown_s for _ in range(thresholds)])
    network = Tally(networks, window_s=window_s)
    ranking = Ranking(scenario) if len(scenario.stations) <= limits.RANKED_STATIONS else None

    for passes, until_s in batches(blocks):
        view = passes.station * thresholds + passes.threshold
        by_view.add(view, passes.rise_s, passes.set_s, passes.station)
        stations.add(by_view.take(until_s))
        sums.add(view, passes)

        group = passes.satellite * thresholds + passes.threshold
        by_satellite.add(group, passes.rise_s, passes.set_s, passes.station)
        events = by_satellite.take(until_s)
        network.add(events)
        if ranking:
            ranking.add(events)

    days = float(network.known_s.sum()) / thresholds / DAY_S
    return ContactRows(
        list(_summary(scenario, stations, sums)),
        list(_network(scenario, network)),
        list(ranking.rows(days)) if ranking else [],
    )


def figure(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _data_mbit(scenario: Scenario, contact_s: float) -> float | None:
    return contact_s * scenario.data_rate_mbit_s if scenario.data_rate_mbit_s else None


def _summary(scenario: Scenario, tally: Tally, sums: _PassSums) -> Iterator[SummaryRow]:
    covered = tally.covered()
    in_view = tally.share(tally.summed_s)
    fewest = tally.fewest()
    gap_s = tally.longest_gaps_s()
    worst_s = np.fmin.reduce(tally.daily_s(), axis=1)
    for k, (station, theta_deg) in enumerate(scenario.views()):
        complete = sums.complete[k]
        contact_s = float(covered[k] * DAY_S)
        yield {
            "station": station.name,
            "min_elevation_deg": theta_deg,
            "passes": int(sums.passes[k]),
            "passes_per_day": float(sums.edges[k] / 2 / tally.known_s[k] * DAY_S),
            "mean_duration_s": float(sums.complete_s[k] / complete) if complete else None,
            "longest_duration_s": float(sums.longest_s[k]) if complete else None,
            "contact_s_per_day": contact_s,
            "summed_pass_s_per_day": float(in_view[k] * DAY_S),
            "coverage_pct": float(100 * covered[k]),
            "mean_gap_s": float(tally.gap_s[k] / tally.gaps[k]) if tally.gaps[k] else None,
            "longest_gap_s": figure(gap_s[k]),
            "worst_day_s": figure(worst_s[k]),
            "min_in_view": int(fewest[k]),
            "mean_in_view": float(in_view[k]),
            "max_in_view": int(tally.most[k]),
            "data_mbit_per_day": _data_mbit(scenario, contact_s),
        }


def _network(scenario: Scenario, tally: Tally) -> Iterator[NetworkRow]:
    contact_s = tally.covered() * DAY_S
    summed_s = tally.share(tally.summed_s) * DAY_S
    worst_s = np.fmin.reduce(tally.daily_s(), axis=1)
    gap_s = tally.longest_gaps_s()
    # With no positions at all, the whole window is one gap.
    gap_s[tally.known_s == 0] = scenario.end_s - scenario.start_s
    groups = ((s, theta) for s in scenario.satellites for theta in scenario.min_elevation_deg)
    for k, (satellite, theta_deg) in enumerate(groups):
        yield {
            "satellite": satellite.name,
            "catalog_id": satellite.catalog_id,
            "min_elevation_deg": theta_deg,
            "contact_s_per_day": float(contact_s[k]),
            "summed_contact_s_per_day": float(summed_s[k]),
            "worst_day_s": figure(worst_s[k]),
            "longest_gap_s": figure(gap_s[k]),
            "data_mbit_per_day": _data_mbit(scenario, float(contact_s[k])),
        }
