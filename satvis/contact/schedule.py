"""The schedule of a scenario, from its stream of passes.

Method. Each θ has a schedule of its own. Each priority has its own dispatcher, which runs a slot
and a set-up behind the one before it. So it sees all that those have booked, and they see nothing
of it. Decisions wait for all the passes that can bear on them, so batches do not change them.

Oldest first can lose by a little where antennas are seldom short. So for latency both rules are
tried first, and each θ keeps the better.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from satvis.base.constants import DAY_S
from satvis.contact.antennas import Antennas, Contact
from satvis.contact.dispatch import Dispatcher
from satvis.contact.downlink import Downlink
from satvis.contact.oldest_first import OldestFirst
from satvis.contact.opportunities import Opportunity, opportunities
from satvis.contact.search import PassBatch, Spool, batches, search_passes
from satvis.execution.parallel import Executor
from satvis.simulation.run.rate_intervals import RateIntervals
from satvis.values.passes import Passes, Schedule
from satvis.values.scenario import Scenario

_RISE = attrgetter("rise_s")


class Booked(NamedTuple):
    schedule: Schedule
    # The same contacts as passes, with their rates, for summing up.
    batch: PassBatch


class Scheduler:
    def __init__(self, scenario: Scenario, rules: Sequence[type[Dispatcher]]) -> None:
        """There is one rule for each θ."""
        self._scenario = scenario
        levels = len(scenario.priority) + 1
        self._level = [levels - 1] * len(scenario.satellites)
        for level, indices in enumerate(scenario.priority):
            for satellite in indices:
                self._level[satellite] = level
        self._stations = [
            [Antennas(station, scenario.link.min_duration_s) for station in scenario.stations]
            for _ in scenario.min_elevation_deg
        ]
        self._dispatchers = [
            [rule(scenario, stations) for _ in range(levels)]
            for rule, stations in zip(rules, self._stations, strict=True)
        ]
        self._lag_s = (
            max(antennas.slot_s + 2 * antennas.setup_s for antennas in self._stations[0]) + 1
        )
        self._waiting: list[Opportunity] = []
        self._unsettled: list[Contact] = []

    def add(self, batch: PassBatch) -> Booked:
        """Take the next passes, and return the contacts that can no longer change."""
        waiting = sorted([*self._waiting, *opportunities(self._scenario, batch)], key=_RISE)
        self._waiting = [
            opportunity for opportunity in waiting if opportunity.rise_s >= batch.until_s
        ]
        for opportunity in waiting[: len(waiting) - len(self._waiting)]:
            self._dispatchers[opportunity.threshold][self._level[opportunity.satellite]].add(
                opportunity
            )

        contacts = self._unsettled
        for dispatchers, stations in zip(self._dispatchers, self._stations, strict=True):
            decided_s = batch.until_s
            for dispatcher in dispatchers:
                decided_s -= self._lag_s
                dispatcher.advance(decided_s)
                contacts += dispatcher.contacts
                dispatcher.contacts.clear()
            for antenna in (antenna for antennas in stations for antenna in antennas.each):
                antenna.forget(decided_s)
        until_s = min(
            [decided_s, *(contact.start_s for contact in contacts if contact.end_s >= decided_s)]
        )
        self._unsettled = [contact for contact in contacts if contact.start_s >= until_s]
        return self._booked([contact for contact in contacts if contact.start_s < until_s], until_s)

    def _booked(self, contacts: list[Contact], until_s: float) -> Booked:
        names = "satellite", "station", "threshold"
        keys = *(f"opportunity.{name}" for name in names), "antenna.number", "start_s", "end_s"
        columns = np.reshape(list(map(attrgetter(*keys), contacts)), (-1, len(keys))).T
        satellite, station, threshold, antenna = columns[:4].astype(int)
        start_s, end_s = columns[4:]
        order = np.lexsort((antenna, station, threshold, start_s))
        rates = RateIntervals.joined([])
        data_mbit = np.full(len(contacts), math.nan)
        if self._scenario.rates_mbit_s:
            rates = _rates([contacts[k] for k in order.tolist()])
            sent_mbit = rates.rate_mbit_s * (rates.end_s - rates.start_s)
            data_mbit[order] = np.bincount(rates.owner, sent_mbit, len(contacts))
        schedule = Schedule(satellite, station, threshold, antenna, start_s, end_s, data_mbit)
        schedule = schedule.only(order)
        as_passes = schedule.as_passes()
        return Booked(schedule, PassBatch(as_passes, rates, until_s, as_passes))


def _rates(contacts: list[Contact]) -> RateIntervals:
    steps = [
        (owner, *step)
        for owner, contact in enumerate(contacts)
        for step in contact.opportunity.steps(contact.start_s, contact.end_s)
    ]
    owner, start_s, end_s, rate_mbit_s = np.reshape(steps, (-1, 4)).T
    return RateIntervals(owner.astype(int), rate_mbit_s, start_s, end_s)


def booked_batches(
    scenario: Scenario, blocks: Iterable[Passes]
) -> Iterator[tuple[PassBatch, Booked]]:
    """Give each batch of passes with the contacts that it settles."""
    found: Iterable[PassBatch] = batches(scenario, blocks)
    rules = [Dispatcher] * len(scenario.min_elevation_deg)
    if scenario.schedule_for == "latency" and scenario.link.generation_mbit_s:
        found = Spool(found)
        tried = (_fullest_stores(scenario, rule, found) for rule in (OldestFirst, Dispatcher))
        rules = [OldestFirst if a <= b else Dispatcher for a, b in zip(*tried, strict=True)]
    scheduler = Scheduler(scenario, rules)
    return ((batch, scheduler.add(batch)) for batch in found)


class _FullestStore(NamedTuple):
    has_backlog: bool
    peak_mbit: float


def _fullest_stores(
    scenario: Scenario, rule: type[Dispatcher], found: Iterable[PassBatch]
) -> list[_FullestStore]:
    """Give the worst of all satellites at each θ, if this rule makes the schedule."""
    thetas = len(scenario.min_elevation_deg)
    scheduler = Scheduler(scenario, [rule] * thetas)
    window_s = [(scenario.start_s, scenario.end_s)]
    downlink = Downlink(scenario, [window_s] * len(scenario.satellites) * thetas)
    for batch in found:
        contacts, rates, until_s, _ = scheduler.add(batch).batch
        downlink.add(contacts.satellite * thetas + contacts.threshold, rates, until_s)
    least_mbit = downlink.mbit_per_day().reshape(-1, thetas).min(axis=0)
    has_backlog = least_mbit < scenario.link.generation_mbit_s * DAY_S
    return list(map(_FullestStore, has_backlog, downlink.peak_mbit.reshape(-1, thetas).max(axis=0)))


def scheduled(scenario: Scenario, blocks: Iterable[Passes]) -> Iterator[Schedule]:
    """Give the contacts in blocks, each as soon as it is settled."""
    return (booked.schedule for _, booked in booked_batches(scenario, blocks))


def search_schedule(scenario: Scenario, executor: Executor) -> tuple[list[str], Iterator[Schedule]]:
    """Give warnings, and the contacts while their passes are being found."""
    warnings, blocks, _ = search_passes(scenario, executor)
    if len(scenario.satellites) > 1 and not all(s.antennas for s in scenario.stations):
        warnings.append(
            "a station with no count of antennas gets as many as it can use; give antennas "
            "(--antennas N)"
        )
    return warnings, scheduled(scenario, blocks)
