"""Passes as the scheduler sees them: opportunities for a contact, each with its rates."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from satvis.contact.search import PassBatch
from satvis.values.scenario import Scenario

# A pass fades when its rate falls under this share of its best for the last time.
_FADED_SHARE = 0.5


class RateProfile:
    """The rate along one pass: a step function from its rise to its set."""

    __slots__ = "_rates_mbit_s", "_sent_mbit", "_times_s", "fade_s"

    def __init__(self, times_s: list[float], rates_mbit_s: list[float]) -> None:
        """Each rate holds from its time to the next, so there is one more time than rates."""
        self._times_s = times_s
        self._rates_mbit_s = rates_mbit_s
        steps = zip(pairwise(times_s), rates_mbit_s, strict=True)
        self._sent_mbit = [0.0, *accumulate((b - a) * rate for (a, b), rate in steps)]
        good_mbit_s = _FADED_SHARE * max(rates_mbit_s)
        self.fade_s = times_s[max(k for k, r in enumerate(rates_mbit_s) if r >= good_mbit_s) + 1]

    def _step(self, time_s: float) -> int:
        return bisect_right(self._times_s, time_s, 1, len(self._rates_mbit_s)) - 1

    def sent_mbit(self, time_s: float) -> float:
        """Give what the link can carry from the rise to this time."""
        k = self._step(time_s)
        return self._sent_mbit[k] + self._rates_mbit_s[k] * (time_s - self._times_s[k])

    def steps(self, start_s: float, end_s: float) -> Iterator[tuple[float, float, float]]:
        """Give the start, the end and the rate of each step between two times."""
        for k in range(self._step(start_s), self._step(end_s) + 1):
            from_s, until_s = max(self._times_s[k], start_s), min(self._times_s[k + 1], end_s)
            if from_s < until_s:
                yield from_s, until_s, self._rates_mbit_s[k]


@dataclass(slots=True)
class Opportunity:
    rise_s: float
    set_s: float
    satellite: int
    station: int
    threshold: int
    # A constant rate has no profile. With no rates, every pass has a rate of 1.
    rate_mbit_s: float
    profile: RateProfile | None = None

    def steps(self, start_s: float, end_s: float) -> Iterator[tuple[float, float, float]]:
        if self.profile:
            return self.profile.steps(start_s, end_s)
        return iter([(start_s, end_s, self.rate_mbit_s)])

    def sent_mbit(self, start_s: float, end_s: float) -> float:
        """Give what the link can carry between two times. Before the rise, it carries nothing."""
        start_s = max(start_s, self.rise_s)
        if self.profile:
            return self.profile.sent_mbit(end_s) - self.profile.sent_mbit(start_s)
        return self.rate_mbit_s * (end_s - start_s)

    def overtakes_s(self, other: "Opportunity", start_s: float, end_s: float) -> float | None:
        """Find the first moment between two times at which this has the better rate."""
        for from_s, until_s, rate_mbit_s in self.steps(start_s, end_s):
            for time_s, _, other_mbit_s in other.steps(from_s, until_s):
                if rate_mbit_s > other_mbit_s:
                    return time_s
        return None


def opportunities(scenario: Scenario, batch: PassBatch) -> list[Opportunity]:
    passes = batch.passes
    tables = scenario.link.rates
    top_mbit_s = [max(table.rates_mbit_s) for table in tables] or [1.0] * len(scenario.stations)
    columns = passes.rise_s, passes.set_s, passes.satellite, passes.station, passes.threshold
    rates_mbit_s = np.take(top_mbit_s, passes.station).tolist()
    found = list(map(Opportunity, *(column.tolist() for column in columns), rates_mbit_s))
    if all(table.is_constant for table in tables):
        return found

    rates = batch.rates.only(np.lexsort((batch.rates.start_s, batch.rates.owner)))
    cuts = rates.owner.searchsorted(np.arange(len(found) + 1)).tolist()
    steps = np.column_stack([rates.start_s, rates.end_s, rates.rate_mbit_s]).tolist()
    is_constant = [table.is_constant for table in tables]
    for opportunity, (first, last) in zip(found, pairwise(cuts), strict=True):
        if not is_constant[opportunity.station]:
            opportunity.profile = _profile(opportunity, steps[first:last])
    return found


def _profile(opportunity: Opportunity, steps: list[list[float]]) -> RateProfile:
    """Between the steps that a table covers, the rate is 0."""
    times_s = [opportunity.rise_s]
    rates_mbit_s = []
    for start_s, end_s, rate_mbit_s in steps:
        if start_s > times_s[-1]:
            times_s.append(start_s)
            rates_mbit_s.append(0.0)
        times_s.append(end_s)
        rates_mbit_s.append(rate_mbit_s)
    if opportunity.set_s > times_s[-1] or not rates_mbit_s:
        times_s.append(opportunity.set_s)
        rates_mbit_s.append(0.0)
    return RateProfile(times_s, rates_mbit_s)
