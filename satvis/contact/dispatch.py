"""Giving each antenna, as it comes free, to the satellite in view that has the best claim.

Method. A claim is the data that a contact would bring for each second that it ties up the antenna,
set-up included, over the square of the time that the satellite has had lately. So the antennas stay
busy, and one that has been passed over soon wins (proportional fairness, with an exponent of 2).

A contact joins a pass late if need be, and lasts one turn at most. It then goes on with no set-up
unless another claim is better. An idle antenna looks ahead, and makes way for a better claim that
is about to rise. With nothing to do, it takes a satellite from another station as soon as it has
the better rate, so with enough antennas every satellite has its best link.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile

from satvis.base.constants import DAY_S
from satvis.contact.antennas import SHORTEST_CONTACT_S, Antenna, Antennas, Contact
from satvis.contact.opportunities import Opportunity
from satvis.values.scenario import Scenario

# A satellite counts as having had this much at the start, which keeps its claim finite.
_HEAD_START_S = 60.0
# What a satellite has had is halved this often, so that old luck does not cost it days of contact.
_HALF_LIFE_S = 3 * DAY_S
# Even with no set-up, the last seconds of a pass are worth less than a whole one.
_LEAST_OVERHEAD_S = 10.0
# A pass with no data still counts as contact, but after all that have some.
_TOKEN_RATE_MBIT_S = 1e-12
# While a satellite in view has had no contact at all, turns are cut to this, or to three set-ups.
_FIRST_TURN_S = 120.0
_SETUPS_A_FIRST_TURN = 3
# A long turn ends early for a rising satellite whose weight is this many times as great.
_NEEDIER = 4.0
# An idle antenna waits for a satellite whose claim, with the wait, is this many times as good.
_WORTH_WAITING = 1.2
# Of events at one moment, a turn's end comes first, so that no other station takes its satellite.
# The stations then choose in the order of their top rates.
_TURN_ENDS = -math.inf


@dataclass(slots=True)
class _Sky:
    """What one station has in view, and what is still to rise there."""

    antennas: Antennas
    rising: deque[Opportunity] = field(default_factory=deque)
    in_view: list[Opportunity] = field(default_factory=list)
    # When it next looks for work, and whether a rise would give it some.
    wake_s: float = math.inf
    has_idle_antenna: bool = True

    def rising_by(self, time_s: float) -> Iterable[Opportunity]:
        return takewhile(lambda opportunity: opportunity.rise_s <= time_s, self.rising)


class Dispatcher:
    """Books the satellites of one priority at one θ, around all that is booked already."""

    def __init__(self, scenario: Scenario, stations: Sequence[Antennas]) -> None:
        satellites = len(scenario.satellites)
        self._skies = [_Sky(antennas) for antennas in stations]
        self._shortest_s = max(scenario.link.min_duration_s, SHORTEST_CONTACT_S)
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
        self._free_s = [-math.inf] * satellites
        self._served_s = [0.0] * satellites
        self._weights = [_HEAD_START_S**-2] * satellites
        # All that it has booked. The caller takes them away.
        self.contacts: list[Contact] = []

    def add(self, opportunity: Opportunity) -> None:
        """Take the next pass to rise."""
        sky = self._skies[opportunity.station]
        sky.rising.append(opportunity)
        if not self._latest[opportunity.satellite]:
            self._unserved.add(opportunity.satellite)
        if sky.has_idle_antenna:
            self._wake(opportunity.station, opportunity.rise_s)

    def advance(self, until_s: float) -> None:
        """Make every decision before a time. The passes of a turn beyond it must be known."""
        events = self._events
        while events and events[0][0] < until_s:
            now_s, _, station, contact = heapq.heappop(events)
            while now_s >= self._halving_s:
                self._halving_s += _HALF_LIFE_S
                for satellite, served_s in enumerate(self._served_s):
                    self._credit(satellite, -served_s / 2)
            if contact and contact.end_s == now_s:
                self._end_turn(contact)
            elif not contact and self._skies[station].wake_s == now_s:
                self._serve(station, now_s)

    def _wake(self, station: int, time_s: float) -> None:
        sky = self._skies[station]
        if time_s < sky.wake_s:
            sky.wake_s = time_s
            heapq.heappush(self._events, (time_s, -self._top_mbit_s[station], station, None))

    def _credit(self, satellite: int, contact_s: float) -> None:
        served_s = self._served_s[satellite] = max(self._served_s[satellite] + contact_s, 0)
        self._weights[satellite] = (served_s + _HEAD_START_S) ** -2

    def _in_view(self, sky: _Sky, now_s: float) -> list[Opportunity]:
        rising = sky.rising
        while rising and rising[0].rise_s <= now_s:
            sky.in_view.append(rising.popleft())
        shortest_s = self._shortest_s
        sky.in_view = [
            opportunity for opportunity in sky.in_view if opportunity.set_s - now_s >= shortest_s
        ]
        return sky.in_view

    def _serve(self, station: int, now_s: float) -> None:
        """Give work to each antenna that is free, and set the time to look again."""
        sky = self._skies[station]
        in_view = self._in_view(sky, now_s)
        horizon_s = now_s + sky.antennas.turn_s
        sky.wake_s = wake_s = math.inf
        was_idle = sky.has_idle_antenna
        sky.has_idle_antenna = False
        for antenna in sky.antennas.each:
            ahead = antenna.next_contact(now_s)
            until_s = min(ahead.start_s - antenna.setup_s, horizon_s) if ahead else horizon_s
            if until_s - now_s >= self._shortest_s:
                claim, best = self._best_claim(in_view, now_s, until_s, antenna.setup_s)
                end_s = until_s
                if best and was_idle:
                    end_s = min(until_s, self._wanted_s(sky, best, claim, now_s, until_s))
                best = best or self._to_take_over(in_view, now_s, until_s)
                if best and end_s - now_s >= self._shortest_s:
                    ahead = self._book(sky, antenna, best, now_s, end_s)
                else:
                    sky.has_idle_antenna = True
                    if until_s == horizon_s:
                        break
            # What is booked beyond the horizon may still change.
            wake_s = min(wake_s, ahead.ready_s if ahead else horizon_s, horizon_s + antenna.setup_s)
        if sky.has_idle_antenna:
            rise_s = sky.rising[0].rise_s if sky.rising else math.inf
            wake_s = min(
                wake_s, rise_s, *(self._chance_s(opportunity, now_s) for opportunity in in_view)
            )
        # A chance that could not be taken comes again no sooner than a contact could end.
        self._wake(station, wake_s if wake_s > now_s else now_s + max(self._shortest_s, 1))

    def _wanted_s(
        self, sky: _Sky, best: Opportunity, claim: float, now_s: float, until_s: float
    ) -> float:
        """Find when the last free antenna is wanted for a better claim that is still to rise.

        Otherwise the first of a train of satellites would get every pass.
        """
        setup_s = sky.antennas.setup_s
        free = sky.antennas.free_at(now_s)
        for other in sky.rising_by(min(best.set_s, until_s)):
            wait_s = other.rise_s - now_s
            if other.satellite != best.satellite and until_s - other.rise_s >= self._shortest_s:
                later, _ = self._best_claim([other], other.rise_s, until_s, setup_s + wait_s)
                free -= later > _WORTH_WAITING * claim
            if free <= 0:
                return other.rise_s - setup_s
        return math.inf

    def _best_claim(
        self, candidates: Iterable[Opportunity], start_s: float, until_s: float, setup_s: float
    ) -> tuple[float, Opportunity | None]:
        """Find the best claim of the satellites that are free. Most of the time is spent here."""
        overhead_s = max(setup_s, _LEAST_OVERHEAD_S)
        free_s, weights = self._free_s, self._weights
        best_claim, best = 0.0, None
        for candidate in candidates:
            if free_s[candidate.satellite] > start_s:
                continue
            length_s = (candidate.set_s if candidate.set_s < until_s else until_s) - start_s
            rate_mbit_s = candidate.rate_mbit_s
            if candidate.profile:
                length_s = self._turn_end_s(candidate, start_s, until_s) - start_s
                rate_mbit_s = _mean_rate_mbit_s(candidate, start_s, length_s)
            claim = (rate_mbit_s + _TOKEN_RATE_MBIT_S) * length_s / (length_s + overhead_s)
            claim *= weights[candidate.satellite]
            if claim > best_claim:
                best_claim, best = claim, candidate
        return best_claim, best

    def _turn_end_s(self, opportunity: Opportunity, start_s: float, until_s: float) -> float:
        """A turn also ends where the rate fades, as another satellite may then bring more."""
        if opportunity.profile and opportunity.profile.fade_s - start_s >= self._shortest_s:
            return min(opportunity.profile.fade_s, until_s)
        return min(opportunity.set_s, until_s)

    def _chance_s(self, opportunity: Opportunity, now_s: float) -> float:
        """Find when an idle antenna could take a satellite: at its contact's end, or before."""
        held = self._latest[opportunity.satellite]
        if not held or held.end_s <= now_s:
            return math.inf
        earliest_s = max(now_s, held.start_s + self._shortest_s + SHORTEST_CONTACT_S)
        latest_s = opportunity.set_s - self._shortest_s - SHORTEST_CONTACT_S
        other = held.opportunity
        if self._rates_differ and opportunity.station != other.station:
            until_s = min(held.end_s, latest_s)
            if earliest_s < until_s and (
                time_s := opportunity.overtakes_s(other, earliest_s, until_s)
            ):
                return time_s
        elif earliest_s <= latest_s < held.end_s == other.set_s < opportunity.set_s:
            # What would be left of this pass is too short to use, so the handover comes early.
            return latest_s
        return held.end_s

    def _to_take_over(
        self, in_view: list[Opportunity], now_s: float, until_s: float
    ) -> Opportunity | None:
        """Find a satellite that is better served here, and end its contact at the other station."""
        if not (self._rates_differ or self._shortest_s > SHORTEST_CONTACT_S):
            return None
        for opportunity in in_view:
            held = self._latest[opportunity.satellite]
            if held and self._chance_s(opportunity, now_s) == now_s and until_s >= held.end_s:
                self._credit(opportunity.satellite, now_s - held.end_s)
                held.end_at(now_s)
                self._wake(held.opportunity.station, held.ready_s)
                return opportunity
        return None

    def _book(
        self, sky: _Sky, antenna: Antenna, opportunity: Opportunity, now_s: float, until_s: float
    ) -> Contact:
        contact = Contact(opportunity, antenna, now_s, now_s)
        self._latest[opportunity.satellite] = contact
        self._unserved.discard(opportunity.satellite)
        self.contacts.append(contact)
        self._grant_turn(sky, contact, until_s)
        antenna.book(contact)
        sky.antennas.keep_one_spare(antenna)
        return contact

    def _grant_turn(self, sky: _Sky, contact: Contact, until_s: float) -> None:
        opportunity = contact.opportunity
        now_s = contact.end_s
        setup_s = contact.antenna.setup_s
        end_s = self._turn_end_s(opportunity, now_s, until_s)
        soonest_s = now_s + max(_FIRST_TURN_S, _SETUPS_A_FIRST_TURN * setup_s, 2 * self._shortest_s)
        if end_s > soonest_s:
            unserved = self._unserved
            if unserved and any(other.satellite in unserved for other in sky.in_view):
                end_s = soonest_s
            elif opportunity.set_s > until_s:
                need = _NEEDIER * self._weights[opportunity.satellite]
                needier = (o for o in sky.rising_by(end_s) if self._weights[o.satellite] > need)
                rise_s = next((other.rise_s for other in needier), math.inf)
                end_s = min(end_s, max(rise_s - setup_s, soonest_s))
        contact.end_at(end_s)
        self._free_s[opportunity.satellite] = end_s
        self._credit(opportunity.satellite, end_s - now_s)
        if end_s < opportunity.set_s:
            heapq.heappush(self._events, (end_s, _TURN_ENDS, next(self._order), contact))

    def _end_turn(self, contact: Contact) -> None:
        """Let a contact go on, unless another satellite has a better claim and no other antenna."""
        opportunity, antenna, now_s = contact.opportunity, contact.antenna, contact.end_s
        sky = self._skies[opportunity.station]
        horizon_s = now_s + sky.antennas.turn_s
        until_s = min(antenna.free_until_s(contact.start_s), horizon_s)
        if until_s <= now_s:
            return
        ready_s = contact.ready_s
        others = (other for other in sky.antennas.each if other is not antenna)
        if not any(other.is_free(ready_s) for other in others):
            rivals = [
                other
                for other in (*self._in_view(sky, now_s), *sky.rising_by(ready_s))
                if other is not opportunity
                and min(other.set_s, until_s) - ready_s >= self._shortest_s
            ]
            claim, _ = self._best_claim(rivals, ready_s, until_s, antenna.setup_s)
            length_s = self._turn_end_s(opportunity, now_s, until_s) - now_s
            rate_mbit_s = _mean_rate_mbit_s(opportunity, now_s, length_s) + _TOKEN_RATE_MBIT_S
            if claim > rate_mbit_s * self._weights[opportunity.satellite]:
                return
        self._grant_turn(sky, contact, until_s)


def _mean_rate_mbit_s(opportunity: Opportunity, start_s: float, length_s: float) -> float:
    if not opportunity.profile:
        return opportunity.rate_mbit_s
    return (
        opportunity.profile.sent_mbit(start_s + length_s) - opportunity.profile.sent_mbit(start_s)
    ) / length_s
