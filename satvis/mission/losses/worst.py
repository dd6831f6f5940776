"""The worst of each figure of a list of contacts, with lost passes and an outage.

Method. `spells` is exact for lost passes, and for the gap with an outage too. For the other
figures, the days around each of the worst `placements` of an outage are cut out and laid end to
end, so that one call serves them all.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.mission.losses import spells
from satvis.mission.losses.placements import Placements, worst_placements
from satvis.mission.losses.spells import Spells
from satvis.values.contact_list import SPAN_MARGIN_S, ContactList, ContactSteps
from satvis.values.figures import (
    CONTACT,
    CONTACT_24H,
    DATA,
    DATA_24H,
    LATENCY,
    PASSES_24H,
    STORAGE,
    Figure,
    Period,
)
from satvis.values.link import Link
from satvis.values.passes import Outage

# The steps of all the days that are cut out, unless the caller has less time.
_MOST_STEPS = 300_000
_FEWEST_PLACEMENTS = 12
# An outage is written this much wider, so that rounding leaves no sliver of a contact.
_SPARE_S = 0.05
# A lost pass has more room, as after months of drag it moves with the last digit of its launch.
_PASS_SPARE_S = 2.0

_SpellsOf = Callable[[ContactSteps, Floats], list[Spells]]


def counts_of(figures: Iterable[Figure], link: Link) -> dict[Figure, int]:
    return {figure: figure.missed_passes or link.missed_passes for figure in figures}


def by_contact(base: Figure, link: Link) -> tuple[Figure, float]:
    """Give the figure to seek, and its factor. At one rate, the data follows from the contact."""
    contact = {DATA: CONTACT, DATA_24H: CONTACT_24H}.get(base)
    return (contact, link.one_rate_mbit_s) if contact and link.one_rate_mbit_s else (base, 1.0)


def is_ranked(figure: Figure, link: Link) -> bool:
    """Tell whether a figure's worst outage comes from a ranking, which may miss it."""
    has_both = link.outage_s and (figure.missed_passes or link.missed_passes)
    return bool(has_both) and figure.period in (Period.FILLING_STORE, Period.ANY_24_HOURS)


def with_losses(
    contacts: ContactList, figures: Sequence[Figure], link: Link, most_steps: int = _MOST_STEPS
) -> dict[str, float | None]:
    """Give the worst value of each figure in one mission, by its key, as a network's row has it."""
    counts = counts_of(figures, link)

    @cache
    def worst(base: Figure) -> list[float | None]:
        sought, factor = by_contact(base, link)
        if sought != base:
            return [value and value * factor for value in worst(sought)]
        found = worst_spells(contacts, base, link, max(counts.values()), most_steps)
        return [worst_of_spells(s, base).value.item() if len(s.value) else None for s in found]

    values = {}
    for figure, count in counts.items():
        value = worst(STORAGE if figure.base == LATENCY else figure.base)[count]
        if figure.period == Period.FILLING_STORE and value is not None:
            has_backlog = (worst(DATA)[count] or 0) < link.generation_mbit_s * DAY_S
            unit = link.generation_mbit_s if figure.base == LATENCY else 1
            value = None if has_backlog else value / unit
        never_comes = figure.period == Period.FROM_LAUNCH and value == np.ptp(contacts.spans_s)
        values[figure.key] = None if never_comes else value
    return values


def worst_spells(
    contacts: ContactList,
    figure: Figure,
    link: Link,
    most: int,
    most_steps: int = _MOST_STEPS,
    day_s: float = DAY_S,
) -> list[Spells]:
    """Find a figure's spells, with the link's outage and with 0 to `most` passes lost.

    Of any 24 hours, only the first `day_s` count.
    """
    steps, spans_s = steps_of(contacts, figure), contacts.spans_s
    down_s = np.array(link.down_s)
    if figure.period in (Period.LONGEST_GAP, Period.FROM_LAUNCH):
        return spells.gaps(steps, spans_s, most, down_s, figure.period == Period.FROM_LAUNCH)
    spells_of = partial(_with_no_outage, figure=figure, link=link, most=most, day_s=day_s)
    plain = spells_of(steps, spans_s)
    if not (down_s.any() and len(steps.rate) and len(plain[0].value)):
        return plain
    stations = np.flatnonzero(down_s >= _shortest_worst_s(plain[0], figure, link)).tolist()
    with_outage = [_down_throughout(k, down_s[k], steps, spans_s, spells_of) for k in stations]
    if figure.period != Period.ANY_24_HOURS or down_s.min() < DAY_S:
        longest = worst_of_spells(plain[-1], figure)
        around_s = max(float(longest.until_s[0] - longest.from_s[0]), DAY_S)
        steps_each = len(steps.rate) * min((2 * around_s + down_s.max()) / np.ptp(spans_s), 1)
        count = max(int(most_steps / steps_each), _FEWEST_PLACEMENTS)
        placements = worst_placements(steps, spans_s, figure, link, plain, count)
        with_outage.append(_around(placements, around_s, steps, spans_s, spells_of))
    return [Spells.joined(list(parts)) for parts in zip(plain, *with_outage, strict=True)]


def worst_of_spells(found: Spells, figure: Figure) -> Spells:
    return found.only(np.array([(found.value if figure.more_is_worse else -found.value).argmax()]))


def steps_of(contacts: ContactList, figure: Figure) -> ContactSteps:
    return contacts.data if figure.needs and contacts.data else contacts.contact


def _with_no_outage(
    steps: ContactSteps, spans_s: Floats, figure: Figure, link: Link, most: int, day_s: float
) -> list[Spells]:
    if figure.period == Period.FILLING_STORE:
        return spells.peak_stores(steps, spans_s, most, link.generation_mbit_s)
    if figure.base == PASSES_24H:
        return spells.fewest_passes(steps, spans_s, most, day_s)
    if figure.period == Period.ANY_24_HOURS:
        from_s = spells.day_starts_s(steps, spans_s, day_s)
        return spells.least_sent(steps, spans_s, most, from_s, from_s + day_s)
    totals = spells.least_sent(steps, spans_s, most, spans_s[:, 0], spans_s[:, 1])
    return [t._replace(value=t.value / (t.until_s - t.from_s) * DAY_S) for t in totals]


def _shortest_worst_s(plain: Spells, figure: Figure, link: Link) -> float:
    """Give the least time that a spell must last to be worse than those with no loss."""
    if figure.period == Period.FILLING_STORE:
        return float(plain.value.max()) / link.generation_mbit_s
    if figure.period == Period.ANY_24_HOURS:
        return DAY_S
    return float(np.min(plain.until_s - plain.from_s))


def _down_throughout(
    station: int, down_s: float, steps: ContactSteps, spans_s: Floats, spells_of: _SpellsOf
) -> list[Spells]:
    """Give the spells that are so short that an outage can take a station out of all of one."""
    found = []
    for each in spells_of(steps.only(steps.station != station), spans_s):
        short = each.only(each.until_s - each.from_s <= down_s + spells.ROUNDING_S)
        stations = np.full(len(short.value), station)
        found.append(short._replace(down_station=stations, down_s=short.from_s))
    return found


def _around(
    placements: Placements,
    around_s: float,
    steps: ContactSteps,
    spans_s: Floats,
    spells_of: _SpellsOf,
) -> list[Spells]:
    station, start_s, end_s = placements.station, placements.start_s, placements.end_s
    first_s, last_s = spells.span_of((start_s + end_s) / 2, spans_s).T
    from_s = np.clip(start_s - around_s, first_s, last_s)
    until_s = np.clip(end_s + around_s, from_s, last_s)
    length_s = until_s - from_s
    begin_s = np.cumsum(length_s + SPAN_MARGIN_S) - length_s
    shift_s = begin_s - from_s
    cut, span = steps.slices(from_s, until_s, shift_s)
    cut = cut.outside(
        cut.station == station[span], (start_s + shift_s)[span], (end_s + shift_s)[span]
    )
    found = []
    for laid in spells_of(cut, np.column_stack([begin_s, until_s + shift_s])):
        span = begin_s.searchsorted((laid.from_s + laid.until_s) / 2, "right") - 1
        times_s = laid.from_s - shift_s[span], laid.until_s - shift_s[span]
        found.append(Spells(laid.value, *times_s, station[span], start_s[span]))
    return found


def worst_outages(contacts: ContactList, figure: Figure, link: Link) -> list[Outage]:
    """Give the known outages that do to a simulation what the link's losses do at their worst."""
    if figure.period == Period.FILLING_STORE:
        figure = STORAGE if with_losses(contacts, [figure], link)[figure.key] else DATA
    count = link.missed_passes
    if not len((found := worst_spells(contacts, figure, link, count)[count]).value):
        return []
    spell = worst_of_spells(found, figure)
    steps = steps_of(contacts, figure)
    from_s, until_s = float(spell.from_s[0]), float(spell.until_s[0])
    station, down_s = int(spell.down_station[0]), float(spell.down_s[0])
    outages = []
    if link.outage_s and station != spells.NO_STATION and down_s < np.inf:
        outages.append(Outage(station, down_s - _SPARE_S, down_s + link.outage_s + _SPARE_S))
        steps = steps.outside(steps.station == station, down_s, down_s + link.down_s[station])
    if figure.base == PASSES_24H:
        parts = steps.parts()
        in_day = parts.pass_index[(parts.start_s >= from_s) & (parts.start_s < until_s)]
        lost = [index for index, _ in Counter(in_day.tolist()).most_common(count)]
    else:
        # The ends are rounded, and the passes next to a gap must stay out of it.
        lost = spells.costliest_passes(steps, count, from_s + 1e-4, until_s - 1e-4)
    for index in lost:
        whole = contacts.contact.only(contacts.contact.pass_index == index)
        ends_s = whole.start_s.min() - _PASS_SPARE_S, whole.end_s.max() + _PASS_SPARE_S
        outages.append(Outage(int(whole.station[0]), *ends_s))
    return outages
