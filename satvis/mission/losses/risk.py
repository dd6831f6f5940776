"""The figures of many missions, in each of which every pass is flown only by chance.

Method. Each mission is a row, and each segment of time a column, so one array operation serves many
missions. A pass is flown if a seeded random number is under its station's availability.
"""

import numpy as np

from satvis.base.arrays import Bools, Floats
from satvis.base.constants import DAY_S
from satvis.mission.losses.segments import NO_PASS, Segments
from satvis.mission.losses.spells import day_starts_s
from satvis.mission.losses.worst import steps_of
from satvis.values.contact_list import ContactList, ContactSteps
from satvis.values.figures import PASSES_24H, Figure, Period
from satvis.values.link import Link

# Any seed would do. A fixed one gives the same answer on every run.
_SEED = 1
# Missions x segments at a time, which keeps the arrays in the processor's cache.
_CELLS_AT_ONCE = 100_000


def random_badness(
    contacts: ContactList, figure: Figure, link: Link, missions: int, satellite: int = 0
) -> Floats:
    """Give a figure's badness in each mission. Each satellite has random numbers of its own."""
    passes, first = np.unique(contacts.contact.pass_index, return_index=True)
    chance = np.take(
        [s.availability_pct or 100 for s in link.stations], contacts.contact.station[first]
    )
    steps = steps_of(contacts, figure)
    steps = steps._replace(pass_index=passes.searchsorted(steps.pass_index))
    segments = Segments.of(steps, contacts.spans_s)
    parts = steps.parts()
    rng = np.random.default_rng([_SEED, satellite])
    size = max(_CELLS_AT_ONCE // segments.rate.size, 1)
    found = []
    for done in range(0, missions, size):
        # The last column stands for no pass.
        is_flown = np.zeros((min(size, missions - done), len(passes) + 1), bool)
        is_flown[:, :NO_PASS] = 100 * rng.random((len(is_flown), len(passes))) < chance
        if figure == PASSES_24H:
            found.append(-_fewest_passes(is_flown, parts, contacts.spans_s))
        else:
            found.append(
                _badness(_rates(segments, is_flown), segments.edges_s, figure, link, steps)
            )
    return np.concatenate(found)


def _rates(segments: Segments, is_flown: Bools) -> Floats:
    rate = is_flown.take(segments.pass_index[:, 0], axis=1) * segments.rate[:, 0]
    for pass_index, other in zip(segments.pass_index.T[1:], segments.rate.T[1:], strict=True):
        np.maximum(rate, is_flown.take(pass_index, axis=1) * other, out=rate)
    return rate


def _badness(
    rate: Floats, edges_s: Floats, figure: Figure, link: Link, steps: ContactSteps
) -> Floats:
    elapsed_s = edges_s[1:] - edges_s[0]
    if figure.period == Period.LONGEST_GAP:
        return np.asarray((elapsed_s - np.maximum.accumulate((rate > 0) * elapsed_s, 1)).max(1))
    if figure.period == Period.FROM_LAUNCH:
        return np.asarray(np.where(rate > 0, edges_s[:-1] - edges_s[0], np.inf).min(1))
    sent = np.cumsum(rate * np.diff(edges_s), axis=1)
    if figure.period == Period.WHOLE_MISSION:
        return np.asarray(-sent[:, -1] / elapsed_s[-1] * DAY_S)
    if figure.period == Period.FILLING_STORE:
        balance = link.generation_mbit_s * elapsed_s - sent
        peak_mbit = (balance - np.minimum(np.minimum.accumulate(balance, 1), 0)).max(1)
        unit = 1 if figure.unit == "Mbit" else link.generation_mbit_s
        return np.where(balance[:, -1] > 0, np.inf, peak_mbit / unit)

    def sent_by(time_s: Floats) -> Floats:
        segment = edges_s[1:-1].searchsorted(time_s)
        short_s = edges_s[segment + 1] - time_s
        return np.asarray(sent.take(segment, axis=1) - rate.take(segment, axis=1) * short_s)

    from_s = day_starts_s(steps, edges_s[None, [0, -1]])
    return np.asarray((sent_by(from_s) - sent_by(from_s + DAY_S)).max(1))


def _fewest_passes(is_flown: Bools, parts: ContactSteps, spans_s: Floats) -> Floats:
    begin_s = parts.start_s
    begun = np.pad(np.cumsum(is_flown[:, parts.pass_index], axis=1), ((0, 0), (1, 0)))
    from_s = np.append(spans_s[0, 0], begin_s[begin_s <= spans_s[0, 1] - DAY_S])
    first, last = begin_s.searchsorted([from_s, from_s + DAY_S], "right")
    return np.asarray((begun[:, last] - begun[:, first]).min(1), float)
