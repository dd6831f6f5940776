"""Giving each antenna, as it comes free, to the satellite in view that has the best score.

Method. This is greedy list scheduling with a fairness weight, as in the proportional-fair
scheduler of a radio cell. A satellite's *score* is the data that a contact would bring for each
second that it ties up the antenna, set-up included, times its *weight*. The weight is one over the
square of the contact time that it has had lately. So the antennas stay busy, and a satellite that
has been passed over soon wins.

A contact joins a pass late if need be, and is granted one time *slot* at once. It then goes on with
no set-up unless another score is better. An idle antenna looks ahead, and is kept for a better
score that is about to rise. With nothing to do, it takes a *handover* from another station as soon
as it has the better rate, so with enough antennas every satellite has its best link.
"""

import heapq
import math
from bisect import insort
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile
from operator import attrgetter

from satvis.base.constants import DAY_S
from satvis.contact.antennas import MOMENT_S, Antenna, Antennas, Contact
from satvis.contact.opportunities import Opportunity
from satvis.values.scenario import Scenario

# No contact is booked that lasts under a second, or under this share of a set-up.
_SHORTEST_CONTACT_S = 1.0
_WORTH_A_SETUP = 0.1
# A satellite counts as having had this much at the start, which keeps its score finite.
_INITIAL_SERVED_S = 60.0
# What a satellite has had is halved this often, so that old luck does not cost it days of contact.
_HALF_LIFE_S = 3 * DAY_S
# Even with no set-up, the last seconds of a pass are worth less than a whole one.
_LEAST_OVERHEAD_S = 10.0
# A pass with no data still counts as contact, but after all that have some.
_LEAST_RATE_MBIT_S = 1e-12
# While a satellite in view has had no contact at all, slots are cut to this, or to three set-ups.
_FIRST_SLOT_S = 120.0
_SETUPS_A_FIRST_SLOT = 3
# A long slot ends early for a rising satellite whose weight is this many times as great.
_PREEMPTING_WEIGHT = 4.0
# An idle antenna waits for a satellite whose score, with the wait, is this many times as good.
_WORTH_WAITING = 1.2
# Of events at one moment, a slot's end comes first, so that no other station takes its satellite.
# The stations then choose in the order of their top rates.
_SLOT_END_RANK = -math.inf


@dataclass(slots=True)
class StationQueue:
    """What one station has in view, and what is still to rise there."""

    antennas: Antennas
    rising: deque[Opportunity] = field(default_factory=deque)
    # Those that none of its antennas is serving.
    in_view: list[Opportunity] = field(default_factory=list)
    # Heaps of the antennas' numbers: of those that may be free, and of the rest with the time at
    # which each is next looked at. So a decision takes no longer with more antennas in use.
    due: list[int] = field(default_factory=list)
    resting: list[tuple[float, int]] = field(default_factory=list)
    known_antennas: int = 0
    # When it next looks for work, and whether a rise would give it some.
    wake_s: float = math.inf
    has_idle_antenna: bool = True

    def next_due(self, now_s: float) -> Antenna | None:
        """Take the antenna with the lowest number that may be free."""
        while self.resting and self.resting[0][0] <= now_s:
            number = heapq.heappop(self.resting)[1]
            if number not in self.due:
                heapq.heappush(self.due, number)
        if self.due:
            return self.antennas.each[heapq.heappop(self.due) - 1]
        if self.known_antennas == len(self.antennas.each):
            return None
        self.known_antennas += 1
        return self.antennas.each[self.known_antennas - 1]

    def rising_by(self, time_s: float) -> Iterable[Opportunity]:
        return takewhile(lambda opportunity: opportunity.rise_s <= time_s, self.rising)


class Dispatcher:
    """Books the satellites of one priority at one θ, around all that is booked already."""

    def __init__(self, scenario: Scenario, stations: Sequence[Antennas]) -> None:
        satellites = len(scenario.satellites)
        self._queues = [StationQueue(antennas) for antennas in stations]
        worth_s = _WORTH_A_SETUP * max(antennas.setup_s for antennas in stations)
        self._shortest_s = max(scenario.link.min_duration_s, worth_s, _SHORTEST_CONTACT_S)
        tables = set(scenario.link.rates)
        self._rates_differ = len(tables) > 1 or not all(table.is_constant for table in tables)
        top_mbit_s = [max(table.rates_mbit_s) for table in scenario.link.rates]
        self._top_mbit_s = top_mbit_s or [0.0] * len(stations)
        self._events: list[tuple[float, float, int, Contact | None]] = []
        self._order = count()
        self._halving_s = scenario.start_s + _HALF_LIFE_S
        self._latest: list[Contact | None] = [None] * satellites
        # The satellites that have had a pass, and no contact yet.
        self._unserved: set[int] = set()
        self._busy_until_s = [-math.inf] * satellites
        self._served_s = [0.0] * satellites
        self._weights = [_INITIAL_SERVED_S**-2] * satellites
        # All that it has booked. The caller takes them away.
        self.contacts: list[Contact] = []

    def add(self, opportunity: Opportunity) -> None:
        """Take the next pass to rise."""
        queue = self._queues[opportunity.station]
        queue.rising.append(opportunity)
        if not self._latest[opportunity.satellite]:
            self._unserved.add(opportunity.satellite)
        if queue.has_idle_antenna:
            self._wake(opportunity.station, opportunity.rise_s)

    def advance(self, until_s: float) -> None:
        """Make every decision before a time. The passes of a slot beyond it must be known."""
        events = self._events
        while events and events[0][0] < until_s:
            now_s, _, station, contact = heapq.heappop(events)
            while now_s >= self._halving_s:
                self._halving_s += _HALF_LIFE_S
                for satellite, served_s in enumerate(self._served_s):
                    self._add_served(satellite, -served_s / 2)
            if contact and contact.end_s == now_s:
                self._extend_or_end(contact)
            elif not contact and self._queues[station].wake_s == now_s:
                self._serve(station, now_s)

    def _wake(self, station: int, time_s: float) -> None:
        """Have a station look for work at this time, unless it will do so sooner."""
        queue = self._queues[station]
        if time_s < queue.wake_s:
            queue.wake_s = time_s
            heapq.heappush(self._events, (time_s, -self._top_mbit_s[station], station, None))

    def _add_served(self, satellite: int, contact_s: float) -> None:
        """Count contact time against a satellite's weight. A negative time takes some back."""
        served_s = self._served_s[satellite] = max(self._served_s[satellite] + contact_s, 0)
        self._weights[satellite] = (served_s + _INITIAL_SERVED_S) ** -2

    def _in_view(self, queue: StationQueue, now_s: float) -> list[Opportunity]:
        """List the passes that have risen, and have enough time left for a contact."""
        rising = queue.rising
        while rising and rising[0].rise_s <= now_s:
            queue.in_view.append(rising.popleft())
        shortest_s = self._shortest_s
        queue.in_view = [
            opportunity for opportunity in queue.in_view if opportunity.set_s - now_s >= shortest_s
        ]
        return queue.in_view

    def _serve(self, station: int, now_s: float) -> None:
        """Give work to each antenna that is free, and set the time to look again."""
        queue = self._queues[station]
        self._in_view(queue, now_s)
        horizon_s = now_s + queue.antennas.slot_s
        queue.wake_s = wake_s = math.inf
        idle = []
        while antenna := queue.next_due(now_s):
            booked = antenna.next_contact(now_s)
            until_s = min(booked.start_s - antenna.setup_s, horizon_s) if booked else horizon_s
            if until_s - now_s >= self._shortest_s:
                if not (begun := self._begun(queue, antenna, now_s, until_s)):
                    idle.append(antenna.number)
                    if not booked or until_s == horizon_s:
                        break
                    wake_s = min(wake_s, booked.ready_s, horizon_s + antenna.setup_s)
                    continue
                booked = begun
            assert booked
            # What is booked beyond the horizon may still change.
            rest_s = min(booked.ready_s, horizon_s + antenna.setup_s)
            heapq.heappush(queue.resting, (rest_s, antenna.number))
        for number in idle:
            heapq.heappush(queue.due, number)
        queue.has_idle_antenna = bool(idle)
        times_s = [wake_s, *(time_s for time_s, _ in queue.resting[:1])]
        if idle:
            times_s.append(queue.rising[0].rise_s if queue.rising else math.inf)
            times_s += [self._handover_s(opportunity, now_s) for opportunity in queue.in_view]
        # A handover that could not be made comes again no sooner than a contact could end.
        self._wake(station, min(times_s) if min(times_s) > now_s else now_s + self._shortest_s)

    def _begun(
        self, queue: StationQueue, antenna: Antenna, now_s: float, until_s: float
    ) -> Contact | None:
        """Begin a contact on a free antenna, if one is worth it."""
        score, best = self._best_candidate(queue.in_view, now_s, until_s, antenna.setup_s)
        end_s = until_s
        if best and queue.has_idle_antenna and not queue.antennas.are_ample:
            end_s = min(until_s, self._reserved_from_s(queue, best, score, now_s, until_s))
        if best and self._rates_differ and self._is_better_elsewhere(best, now_s):
            self._wake(best.station, now_s + self._shortest_s)
            return None
        best = best or self._handed_over(queue.in_view, now_s, until_s)
        if not best or end_s - now_s < self._shortest_s:
            return None
        return self._book(queue, antenna, best, now_s, end_s)

    def _is_better_elsewhere(self, opportunity: Opportunity, now_s: float) -> bool:
        """Tell whether an idle station would take the satellite before a contact was worth it."""
        until_s = now_s + self._shortest_s
        here_mbit = opportunity.sent_mbit(now_s, until_s)
        return any(
            other.satellite == opportunity.satellite
            and other.set_s > until_s + self._shortest_s
            and other.sent_mbit(now_s, until_s) > here_mbit
            for queue in self._queues
            if queue.has_idle_antenna
            for other in (*queue.in_view, *queue.rising_by(until_s))
        )

    def _reserved_from_s(
        self, queue: StationQueue, best: Opportunity, score: float, now_s: float, until_s: float
    ) -> float:
        """Find when the last free antenna is wanted for a better score that is still to rise.

        Otherwise the first of a train of satellites would get every pass.
        """
        setup_s = queue.antennas.setup_s
        free = queue.antennas.free_at(now_s)
        for other in queue.rising_by(min(best.set_s, until_s)):
            wait_s = other.rise_s - now_s
            if other.satellite != best.satellite and until_s - other.rise_s >= self._shortest_s:
                later, _ = self._best_candidate([other], other.rise_s, until_s, setup_s + wait_s)
                free -= later > _WORTH_WAITING * score
            if free <= 0:
                return other.rise_s - setup_s
        return math.inf

    def _best_candidate(
        self, candidates: Iterable[Opportunity], start_s: float, until_s: float, setup_s: float
    ) -> tuple[float, Opportunity | None]:
        """Find the best score of the satellites that are free. Most of the time is spent here."""
        overhead_s = max(setup_s, _LEAST_OVERHEAD_S)
        busy_until_s, weights = self._busy_until_s, self._weights
        best_score, best = 0.0, None
        for candidate in candidates:
            if busy_until_s[candidate.satellite] > start_s:
                continue
            length_s = (candidate.set_s if candidate.set_s < until_s else until_s) - start_s
            rate_mbit_s = candidate.rate_mbit_s
            if candidate.profile:
                length_s = self._slot_end_s(candidate, start_s, until_s) - start_s
                rate_mbit_s = candidate.sent_mbit(start_s, start_s + length_s) / length_s
            score = (rate_mbit_s + _LEAST_RATE_MBIT_S) * length_s / (length_s + overhead_s)
            score *= weights[candidate.satellite]
            if score > best_score:
                best_score, best = score, candidate
        return best_score, best

    def _slot_end_s(self, opportunity: Opportunity, start_s: float, until_s: float) -> float:
        """A slot also ends where the rate fades, as another satellite may then bring more."""
        if opportunity.profile and opportunity.profile.fade_s - start_s >= self._shortest_s:
            return min(opportunity.profile.fade_s, until_s)
        return min(opportunity.set_s, until_s)

    def _handover_s(self, opportunity: Opportunity, now_s: float) -> float:
        """Find when an idle antenna could take a satellite: at its contact's end, or before."""
        current = self._latest[opportunity.satellite]
        if not current or current.end_s <= now_s:
            return math.inf
        earliest_s = max(now_s, current.start_s + self._shortest_s + MOMENT_S)
        latest_s = opportunity.set_s - self._shortest_s - MOMENT_S
        other = current.opportunity
        if self._rates_differ and opportunity.station != other.station:
            until_s = min(current.end_s, latest_s)
            if earliest_s < until_s and (
                time_s := opportunity.overtakes_s(other, earliest_s, until_s)
            ):
                return time_s
        elif earliest_s <= latest_s < current.end_s == other.set_s < opportunity.set_s:
            # What would be left of this pass is too short to use, so the handover comes early.
            return latest_s
        return current.end_s

    def _handed_over(
        self, in_view: list[Opportunity], now_s: float, until_s: float
    ) -> Opportunity | None:
        """Find a satellite that is better served here, and end its contact at the other station."""
        for opportunity in in_view:
            current = self._latest[opportunity.satellite]
            if (
                current
                and self._handover_s(opportunity, now_s) == now_s
                and until_s >= current.end_s
            ):
                self._move_end(current, now_s)
                self._release(current)
                return opportunity
        return None

    def _release(self, contact: Contact) -> None:
        """Put a pass back among those in view, as its contact has ended before it."""
        station = contact.opportunity.station
        queue = self._queues[station]
        if not any(other is contact.opportunity for other in queue.in_view):
            insort(queue.in_view, contact.opportunity, key=attrgetter("rise_s"))
        heapq.heappush(queue.resting, (contact.ready_s, contact.antenna.number))
        self._wake(station, contact.end_s if queue.has_idle_antenna else contact.ready_s)

    def _book(
        self,
        queue: StationQueue,
        antenna: Antenna,
        opportunity: Opportunity,
        now_s: float,
        until_s: float,
    ) -> Contact:
        contact = Contact(opportunity, antenna, now_s, now_s)
        self._latest[opportunity.satellite] = contact
        self._unserved.discard(opportunity.satellite)
        self.contacts.append(contact)
        queue.in_view = [other for other in queue.in_view if other is not opportunity]
        self._grant_slot(queue, contact, until_s)
        antenna.book(contact)
        queue.antennas.add_if_all_used(antenna)
        return contact

    def _grant_slot(self, queue: StationQueue, contact: Contact, until_s: float) -> None:
        end_s = self._granted_until_s(queue, contact, until_s)
        self._move_end(contact, end_s)
        if end_s < contact.opportunity.set_s:
            heapq.heappush(self._events, (end_s, _SLOT_END_RANK, next(self._order), contact))

    def _move_end(self, contact: Contact, end_s: float) -> None:
        old_end_s = contact.end_s
        contact.end_at(end_s)
        self._busy_until_s[contact.opportunity.satellite] = end_s
        self._count(contact, old_end_s)

    def _count(self, contact: Contact, old_end_s: float) -> None:
        """Enter what a satellite gains or loses, now that its contact has another end."""
        self._add_served(contact.opportunity.satellite, contact.end_s - old_end_s)

    def _granted_until_s(self, queue: StationQueue, contact: Contact, until_s: float) -> float:
        """Give the end of a contact's next slot, cut short for a satellite in greater need."""
        opportunity = contact.opportunity
        now_s = contact.end_s
        setup_s = contact.antenna.setup_s
        end_s = self._slot_end_s(opportunity, now_s, until_s)
        soonest_s = now_s + max(_FIRST_SLOT_S, _SETUPS_A_FIRST_SLOT * setup_s, 2 * self._shortest_s)
        if end_s <= soonest_s or queue.antennas.are_ample:
            return end_s
        if self._unserved and any(other.satellite in self._unserved for other in queue.in_view):
            return soonest_s
        if opportunity.set_s <= until_s:
            return end_s
        least_weight = _PREEMPTING_WEIGHT * self._weights[opportunity.satellite]
        rising = queue.rising_by(end_s)
        preempting = (other for other in rising if self._weights[other.satellite] > least_weight)
        rise_s = next((other.rise_s for other in preempting), math.inf)
        return min(end_s, max(rise_s - setup_s, soonest_s))

    def _score_to_stay(self, contact: Contact, until_s: float) -> float:
        """Give the score that another satellite must beat. To go on takes no set-up."""
        opportunity, now_s = contact.opportunity, contact.end_s
        end_s = self._slot_end_s(opportunity, now_s, until_s)
        rate_mbit_s = opportunity.sent_mbit(now_s, end_s) / (end_s - now_s)
        return (rate_mbit_s + _LEAST_RATE_MBIT_S) * self._weights[opportunity.satellite]

    def _extend_or_end(self, contact: Contact) -> None:
        """Let a contact go on, unless another satellite has a better score and no other antenna."""
        opportunity, antenna, now_s = contact.opportunity, contact.antenna, contact.end_s
        queue = self._queues[opportunity.station]
        horizon_s = now_s + queue.antennas.slot_s
        until_s = min(antenna.free_until_s(contact.start_s), horizon_s)
        if until_s <= now_s:
            self._release(contact)
            return
        ready_s = contact.ready_s
        others = (other for other in reversed(queue.antennas.each) if other is not antenna)
        if not any(other.is_free(ready_s) for other in others):
            rivals = [
                other
                for other in (*self._in_view(queue, now_s), *queue.rising_by(ready_s))
                if min(other.set_s, until_s) - ready_s >= self._shortest_s
            ]
            score, _ = self._best_candidate(rivals, ready_s, until_s, antenna.setup_s)
            if score > self._score_to_stay(contact, until_s):
                self._release(contact)
                return
        self._grant_slot(queue, contact, until_s)
