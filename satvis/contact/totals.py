"""Contact time and gaps, of each station and of the network, from a stream of passes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satvis.base import limits
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.contact.downlink import Downlink
from satvis.contact.ranking import Ranking
from satvis.contact.rolling import RollingDay
from satvis.contact.schedule import Booked
from satvis.contact.search import PassBatch
from satvis.contact.tally import Tally
from satvis.contact.timeline import Events, Timeline
from satvis.results.rows import NetworkRow, RankRow, Row, SummaryRow
from satvis.values.link import SERVICE_RULES
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario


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


class _Served(NamedTuple):
    """For each view, the sums over its contacts."""

    time_s: Floats
    data_mbit: Floats


class _Totals:
    """Of some groups of passes: their contact, and their data where a rate is given."""

    def __init__(
        self, scenario: Scenario, valid_intervals_s: Sequence[Spans], any_24h: bool = False
    ) -> None:
        groups = len(valid_intervals_s)
        self._timeline = Timeline(valid_intervals_s)
        self.tally = Tally(groups, window_s=(scenario.start_s, scenario.end_s))
        self.first_rise_s = np.full(groups, np.inf)
        self.rolling_s = RollingDay(valid_intervals_s if any_24h else [[]] * groups)
        self.rolling_mbit = RollingDay(valid_intervals_s if any_24h else [[]] * groups)
        self.rolling_passes = RollingDay(valid_intervals_s if any_24h else [[]] * groups)
        self._start_s = scenario.start_s
        self.downlink = None
        if scenario.rates_mbit_s:
            self.downlink = Downlink(scenario, valid_intervals_s, self.rolling_mbit)

    def add(self, group: Ints, batch: PassBatch) -> Events:
        passes, rates, until_s, _ = batch
        self._timeline.add(group, passes.rise_s, passes.set_s, passes.station)
        np.minimum.at(self.first_rise_s, group, passes.rise_s)
        events = self._timeline.take(until_s)
        contact = self.tally.add(events)
        self.rolling_s.add(contact.group, contact.time_s, contact.change, until_s)
        is_seen = passes.rise_s > self._start_s
        self.rolling_passes.add_counts(group[is_seen], passes.rise_s[is_seen], until_s)
        if self.downlink:
            self.downlink.add(group, rates, until_s)
        return events


class ContactTotals:
    """Sums up a stream of passes. Only the time in which a satellite has positions counts."""

    def __init__(
        self,
        scenario: Scenario,
        valid_intervals_s: Sequence[Spans] = (),
        ranked: bool = True,
        by_station: bool = True,
        any_24h: bool = True,
    ) -> None:
        """The ranking, the stations' rows and the least in any 24 hours are optional, for speed."""
        window_s = scenario.start_s, scenario.end_s
        intervals_s = valid_intervals_s or [[window_s]] * len(scenario.satellites)
        self._scenario = scenario
        self._thresholds = thresholds = len(scenario.min_elevation_deg)
        views = len(scenario.views())
        limits.require_at_most(
            (views + len(intervals_s) * thresholds) * scenario.days,
            limits.NETWORK_DAYS,
            "(satellites + stations) x thresholds x days",
            "use fewer, or a shorter window",
        )
        by_group = [spans_s for spans_s in intervals_s for _ in range(thresholds)]
        self._network = _Totals(scenario, by_group, any_24h)
        self._stations = None
        if by_station:
            self._stations = _Totals(scenario, [union(intervals_s) or [window_s]] * views)
        # The numbers in view, where those differ from the numbers that can be served.
        self._seen: tuple[Timeline, Tally] | None = None
        if by_station and any(map(scenario.link.rule, SERVICE_RULES)):
            self._seen = Timeline([union(intervals_s) or [window_s]] * views), Tally(views)
        self._sums = _PassSums(views)
        ranked = ranked and len(scenario.stations) <= limits.RANKED_STATIONS
        self._ranking = Ranking(scenario) if ranked else None
        # With a schedule, the ranking and the plain sum still come from what is in view.
        self._in_view = Timeline(by_group) if ranked and scenario.is_scheduled else None
        self._summed_s = np.zeros(len(by_group))
        self._served = _Served(np.zeros(views), np.zeros(views))

    def add(self, batch: PassBatch, booked: Booked | None = None) -> None:
        """Take the next passes, and with antennas the contacts that they have settled."""
        passes, in_view = batch.passes, batch.in_view
        if self._stations:
            self._stations.add(self._view(passes), batch)
            self._sums.add(self._view(in_view), in_view)
        if self._seen:
            timeline, tally = self._seen
            timeline.add(self._view(in_view), in_view.rise_s, in_view.set_s, in_view.station)
            tally.add(timeline.take(batch.until_s))
        self._summed_s += np.bincount(self._group(passes), passes.duration_s, len(self._summed_s))
        used = booked.batch if booked else batch
        events = self._network.add(self._group(used.passes), used)
        if booked:
            view = self._view(used.passes)
            np.add.at(self._served.time_s, view, booked.schedule.duration_s)
            np.add.at(self._served.data_mbit, view, booked.schedule.data_mbit)
        if self._in_view:
            self._in_view.add(self._group(passes), passes.rise_s, passes.set_s, passes.station)
            events = self._in_view.take(batch.until_s)
        if self._ranking:
            self._ranking.add(events)

    def _view(self, passes: Passes) -> Ints:
        return passes.station * self._thresholds + passes.threshold

    def _group(self, passes: Passes) -> Ints:
        return passes.satellite * self._thresholds + passes.threshold

    def rows(self) -> ContactRows:
        scenario = self._scenario
        days = float(self._network.tally.known_s.sum()) / self._thresholds / DAY_S
        summary = []
        if self._stations:
            seen = self._seen[1] if self._seen else self._stations.tally
            summary = list(_summary(scenario, self._stations, seen, self._sums, self._served))
        return ContactRows(
            summary,
            list(_network(scenario, self._network, self._summed_s)),
            list(self._ranking.rows(days)) if self._ranking else [],
        )


def _rows(keys: Iterable[Row], columns: Mapping[str, NDArray[Any]]) -> Iterator[Any]:
    """Turn columns into rows after their keys. NaN stands for a figure that does not exist."""
    cells = zip(*(column.tolist() for column in columns.values()), strict=True)
    for row_keys, figures in zip(keys, cells, strict=True):
        named = zip(columns, figures, strict=True)
        yield {**row_keys, **{key: None if math.isnan(value) else value for key, value in named}}


def _mean(total: Floats, count: Floats) -> Floats:
    return total / np.where(count > 0, count, np.nan)


def _summary(
    scenario: Scenario, totals: _Totals, seen: Tally, sums: _PassSums, served: _Served
) -> Iterator[SummaryRow]:
    tally = totals.tally
    covered = tally.covered()
    in_view = seen.share(seen.summed_s)
    no_data = np.full(len(covered), np.nan)
    antennas = [station.antennas or math.nan for station, _ in scenario.views()]
    serving = tally.share(served.time_s) if scenario.is_scheduled else no_data
    has_data = scenario.is_scheduled and totals.downlink
    columns = {
        "passes": sums.passes.astype(int),
        "passes_per_day": sums.edges / 2 / tally.known_s * DAY_S,
        "mean_duration_s": _mean(sums.complete_s, sums.complete),
        "longest_duration_s": np.where(sums.complete > 0, sums.longest_s, np.nan),
        "contact_s_per_day": covered * DAY_S,
        "summed_pass_s_per_day": in_view * DAY_S,
        "coverage_pct": 100 * covered,
        "mean_gap_s": _mean(tally.gap_s, tally.gaps),
        "longest_gap_s": tally.longest_gaps_s(),
        "worst_day_s": np.fmin.reduce(tally.daily_s(), axis=1),
        "min_in_view": seen.fewest(),
        "mean_in_view": in_view,
        "max_in_view": seen.most,
        "data_mbit_per_day": totals.downlink.mbit_per_day() if totals.downlink else no_data,
        "antennas": np.array(antennas, object),
        "served_s_per_day": serving * DAY_S,
        "busy_pct": 100 * serving / antennas,
        "served_mbit_per_day": tally.share(served.data_mbit) * DAY_S if has_data else no_data,
    }
    keys = ({"station": s.name, "min_elevation_deg": theta} for s, theta in scenario.views())
    return _rows(keys, columns)


def _network(scenario: Scenario, totals: _Totals, summed_s: Floats) -> Iterator[NetworkRow]:
    tally = totals.tally
    contact_s = tally.covered() * DAY_S
    gap_s = tally.longest_gaps_s()
    # With no positions at all, the whole window is one gap.
    gap_s[tally.known_s == 0] = scenario.end_s - scenario.start_s
    is_gone = (tally.known_s == 0) & (scenario.days >= 1)
    fewest = np.where(is_gone, 0, totals.rolling_passes.least()).tolist()
    wait_s = totals.first_rise_s - scenario.start_s
    columns = {
        "contact_s_per_day": contact_s,
        "summed_contact_s_per_day": tally.share(summed_s) * DAY_S,
        "worst_day_s": np.fmin.reduce(tally.daily_s(), axis=1),
        "longest_gap_s": gap_s,
        **_data(scenario, totals, contact_s, gap_s),
        "first_contact_s": np.where(np.isfinite(wait_s), wait_s, np.nan),
        "worst_24h_s": np.where(is_gone, 0, totals.rolling_s.least()),
        "worst_24h_mbit": np.where(is_gone & bool(totals.downlink), 0, totals.rolling_mbit.least()),
        "worst_24h_passes": np.array([n if math.isnan(n) else round(n) for n in fewest], object),
    }
    keys = (
        {"satellite": s.name, "catalog_id": s.catalog_id, "min_elevation_deg": theta_deg}
        for s in scenario.satellites
        for theta_deg in scenario.min_elevation_deg
    )
    return _rows(keys, columns)


def _data(
    scenario: Scenario, totals: _Totals, contact_s: Floats, gap_s: Floats
) -> dict[str, Floats]:
    """NaN stands for all that needs a rate which is not given."""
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
    return {
        "data_mbit_per_day": data_mbit,
        "worst_day_mbit": worst_mbit,
        "peak_storage_mbit": peak_mbit,
        "max_latency_s": peak_mbit / generation_mbit_s,
        "backlog_mbit_per_day": backlog_mbit,
        "textbook_data_mbit_per_day": max(scenario.rates_mbit_s, default=math.nan) * contact_s,
        "textbook_storage_mbit": generation_mbit_s * np.nan_to_num(gap_s),
    }
