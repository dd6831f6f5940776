"""Contact time and gaps, of each station and of the network, from a stream of passes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.planning.downlink import Downlink, rate_spans
from satvis.planning.ranking import Ranking
from satvis.planning.tally import Tally
from satvis.planning.timeline import Events, Timeline
from satvis.results.cases import nan_to_none
from satvis.results.rows import DataFigures, NetworkRow, RankRow, SummaryRow
from satvis.simulation.run.rate_intervals import RateIntervals
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

# More would sort a little faster, and raise the peak of memory.
_PASSES_AT_ONCE = 10_000
# Many small blocks cost memory too.
_BLOCKS_AT_ONCE = 100
# Passes come in order of rise to the millisecond.
_ORDER_S = 0.002


class ContactRows(NamedTuple):
    summary: list[SummaryRow]
    network: list[NetworkRow]
    ranking: list[RankRow]


def union(valid_intervals_s: Iterable[Spans]) -> Spans:
    merged: Spans = []
    for start_s, end_s in sorted({span_s for spans_s in valid_intervals_s for span_s in spans_s}):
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


class _Totals:
    """Of some groups of passes: their contact, and their data where a rate is given."""

    def __init__(self, scenario: Scenario, valid_intervals_s: Sequence[Spans]) -> None:
        self._timeline = Timeline(valid_intervals_s)
        self.tally = Tally(len(valid_intervals_s), window_s=(scenario.start_s, scenario.end_s))
        self.downlink = Downlink(scenario, valid_intervals_s) if scenario.rates_mbit_s else None

    def add(self, group: Ints, passes: Passes, rates: RateIntervals, until_s: float) -> Events:
        self._timeline.add(group, passes.rise_s, passes.set_s, passes.station)
        events = self._timeline.take(until_s)
        self.tally.add(events)
        if self.downlink:
            self.downlink.add(group, rates, until_s)
        return events


def contact_rows(
    scenario: Scenario,
    blocks: Iterable[Passes],
    valid_intervals_s: Sequence[Spans] = (),
    ranked: bool = True,
    by_station: bool = True,
) -> ContactRows:
    """`blocks` are in order of rise. Only the time in which a satellite has positions counts.

    The ranking and each station's rows can be left out, to save their time.
    """
    window_s = scenario.start_s, scenario.end_s
    valid_intervals_s = valid_intervals_s or [[window_s]] * len(scenario.satellites)
    thresholds = len(scenario.min_elevation_deg)
    views = len(scenario.views())
    limits.require_at_most(
        (views + len(valid_intervals_s) * thresholds) * scenario.days,
        limits.NETWORK_DAYS,
        "(satellites + stations) x thresholds x days",
        "use fewer, or a shorter window",
    )
    stations = _Totals(scenario, [union(valid_intervals_s) or [window_s]] * views)
    sums = _PassSums(views)
    network = _Totals(
        scenario, [spans_s for spans_s in valid_intervals_s for _ in range(thresholds)]
    )
    ranked = ranked and len(scenario.stations) <= limits.RANKED_STATIONS
    ranking = Ranking(scenario) if ranked else None

    for passes, until_s in batches(blocks):
        rates = rate_spans(scenario, passes)
        if by_station:
            view = passes.station * thresholds + passes.threshold
            stations.add(view, passes, rates, until_s)
            sums.add(view, passes)
        group = passes.satellite * thresholds + passes.threshold
        events = network.add(group, passes, rates, until_s)
        if ranking:
            ranking.add(events)

    days = float(network.tally.known_s.sum()) / thresholds / DAY_S
    return ContactRows(
        list(_summary(scenario, stations, sums)) if by_station else [],
        list(_network(scenario, network)),
        list(ranking.rows(days)) if ranking else [],
    )


def _summary(scenario: Scenario, totals: _Totals, sums: _PassSums) -> Iterator[SummaryRow]:
    tally = totals.tally
    data_mbit = totals.downlink.mbit_per_day() if totals.downlink else None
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
            "longest_gap_s": nan_to_none(gap_s[k]),
            "worst_day_s": nan_to_none(worst_s[k]),
            "min_in_view": int(fewest[k]),
            "mean_in_view": float(in_view[k]),
            "max_in_view": int(tally.most[k]),
            "data_mbit_per_day": None if data_mbit is None else float(data_mbit[k]),
        }


def _network(scenario: Scenario, totals: _Totals) -> Iterator[NetworkRow]:
    tally = totals.tally
    contact_s = tally.covered() * DAY_S
    summed_s = tally.share(tally.summed_s) * DAY_S
    worst_s = np.fmin.reduce(tally.daily_s(), axis=1)
    gap_s = tally.longest_gaps_s()
    # With no positions at all, the whole window is one gap.
    gap_s[tally.known_s == 0] = scenario.end_s - scenario.start_s
    data = list(_data(scenario, totals, contact_s, gap_s))
    groups = ((s, theta) for s in scenario.satellites for theta in scenario.min_elevation_deg)
    for k, (satellite, theta_deg) in enumerate(groups):
        yield {
            "satellite": satellite.name,
            "catalog_id": satellite.catalog_id,
            "min_elevation_deg": theta_deg,
            "contact_s_per_day": float(contact_s[k]),
            "summed_contact_s_per_day": float(summed_s[k]),
            "worst_day_s": nan_to_none(worst_s[k]),
            "longest_gap_s": nan_to_none(gap_s[k]),
            **data[k],
        }


def _data(
    scenario: Scenario, totals: _Totals, contact_s: Floats, gap_s: Floats
) -> Iterator[DataFigures]:
    """NaN, and so None, stands for all that needs a rate which is not given."""
    downlink = totals.downlink
    data_mbit = worst_mbit = peak_mbit = np.full(len(contact_s), np.nan)
    if downlink:
        data_mbit = downlink.mbit_per_day()
        is_whole = ~np.isnan(totals.tally.daily_s())
        daily_mbit = np.maximum(downlink.daily_mbit.by_day(), 0)
        worst_mbit = np.fmin.reduce(np.where(is_whole, daily_mbit, np.nan), axis=1)
        peak_mbit = downlink.peak_mbit
    generation_mbit_s = scenario.generation_rate_mbit_s or math.nan
    backlog_mbit = np.maximum(generation_mbit_s * DAY_S - data_mbit, 0)
    # With a backlog, the peak would only tell how long the window is.
    peak_mbit = np.where(backlog_mbit == 0, peak_mbit, np.nan)
    top_mbit_s = max(scenario.rates_mbit_s, default=math.nan)
    for k in range(len(contact_s)):
        yield {
            "data_mbit_per_day": nan_to_none(data_mbit[k]),
            "worst_day_mbit": nan_to_none(worst_mbit[k]),
            "peak_storage_mbit": nan_to_none(peak_mbit[k]),
            "max_latency_s": nan_to_none(peak_mbit[k] / generation_mbit_s),
            "backlog_mbit_per_day": nan_to_none(backlog_mbit[k]),
            "textbook_data_mbit_per_day": nan_to_none(top_mbit_s * contact_s[k]),
            "textbook_storage_mbit": nan_to_none(generation_mbit_s * np.nan_to_num(gap_s[k])),
        }
