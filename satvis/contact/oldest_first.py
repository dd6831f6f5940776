"""Scheduling for latency: the oldest data goes first, and an empty store frees its antenna.

Method. Data is made at a steady rate and leaves oldest first, so one time says all of a store: that
up to which its data has been sent. A satellite's score is the age of its oldest data. Its slot
ends when the store is empty. It then keeps the antenna only while no other satellite wants it.

A link that can carry less than is made in a window has a backlog. So each contact has a little to
spare, which by the end of the window makes up for what is then still in the store.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from satvis.contact.antennas import Antennas, Contact
from satvis.contact.dispatch import Dispatcher, StationQueue
from satvis.contact.opportunities import Opportunity
from satvis.values.scenario import Scenario

# A satellite with an empty store looks this often for another that wants its antenna.
_IDLE_SLOT_S = 20.0
# What is spare adds up to this many times the data of a usual wait.
_SPARE_WAITS = 2


class _Slot(NamedTuple):
    start_s: float
    # As the slot began.
    sent_until_s: float


class OldestFirst(Dispatcher):
    def __init__(self, scenario: Scenario, stations: Sequence[Antennas]) -> None:
        super().__init__(scenario, stations)
        self._generation_mbit_s = scenario.link.generation_mbit_s
        self._sent_until_s = [scenario.start_s] * len(scenario.satellites)
        self._window_s = scenario.end_s - scenario.start_s
        self._slots: dict[int, _Slot] = {}

    def _best_candidate(
        self, candidates: Iterable[Opportunity], start_s: float, until_s: float, setup_s: float
    ) -> tuple[float, Opportunity | None]:
        best_score, best = 0.0, None
        for candidate in candidates:
            if self._busy_until_s[candidate.satellite] > start_s:
                continue
            age_s = start_s - self._sent_until_s[candidate.satellite] + _IDLE_SLOT_S
            # A pass that carries no data comes after all that do.
            carries = candidate.sent_mbit(start_s, min(candidate.set_s, until_s)) > 0
            if (score := age_s if carries else 1.0) > best_score:
                best_score, best = score, candidate
        return best_score, best

    def _reserved_from_s(self, *_: object) -> float:
        """No antenna waits for a satellite that is still to rise, as contacts are short."""
        return math.inf

    def _score_to_stay(self, contact: Contact, until_s: float) -> float:
        """Another satellite's data must be older by more than the set-up that a change costs."""
        age_s = contact.end_s - self._sent_until_s[contact.opportunity.satellite]
        return age_s + contact.antenna.setup_s + 2 * _IDLE_SLOT_S

    def _granted_until_s(self, queue: StationQueue, contact: Contact, until_s: float) -> float:
        opportunity, now_s = contact.opportunity, contact.end_s
        end_s = min(opportunity.set_s, until_s)
        if queue.antennas.are_ample:
            return end_s
        wanted_s = now_s if queue.in_view else math.inf
        if queue.rising:
            wanted_s = min(wanted_s, queue.rising[0].rise_s - contact.antenna.setup_s)
        soonest_s = max(now_s + _IDLE_SLOT_S, contact.start_s + self._shortest_s)
        return min(end_s, max(self._empty_at_s(opportunity, now_s, end_s), wanted_s, soonest_s))

    def _empty_at_s(self, opportunity: Opportunity, start_s: float, end_s: float) -> float:
        age_s = start_s - self._sent_until_s[opportunity.satellite]
        age_s *= 1 + _SPARE_WAITS * age_s / self._window_s
        for from_s, until_s, rate_mbit_s in opportunity.steps(start_s, end_s):
            # The seconds of age that go in each second.
            gain = rate_mbit_s / self._generation_mbit_s - 1
            if gain > 0 and age_s <= gain * (until_s - from_s):
                return from_s + age_s / gain
            age_s -= gain * (until_s - from_s)
        return end_s

    def _count(self, contact: Contact, old_end_s: float) -> None:
        satellite = contact.opportunity.satellite
        if contact.end_s > old_end_s:
            self._slots[satellite] = _Slot(old_end_s, self._sent_until_s[satellite])
        slot = self._slots[satellite]
        sent_until_s = slot.sent_until_s
        for from_s, until_s, rate_mbit_s in contact.opportunity.steps(slot.start_s, contact.end_s):
            sent_s = rate_mbit_s * (until_s - from_s) / self._generation_mbit_s
            sent_until_s = min(sent_until_s + sent_s, until_s)
        self._sent_until_s[satellite] = sent_until_s
