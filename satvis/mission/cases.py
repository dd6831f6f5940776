"""The worst of each figure, and the examples that show it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from satvis.mission.launches import Launch
from satvis.values.figures import Figure
from satvis.values.passes import Outage


class Example(NamedTuple):
    """What to simulate, to see a worst figure. With no launches, it is the scenario's own."""

    launches: tuple[Launch, ...]
    start_s: float
    end_s: float
    # Known outages that stand for the lost passes.
    outages: tuple[Outage, ...] = ()


Examples = Callable[[], Iterable[Example]]


class Worst(NamedTuple):
    # None for a store with no peak, and for a first contact that never comes.
    value: float | None
    # Such as "15 km low, at high solar activity, in month 22".
    when: str
    launch: Launch
    # The likeliest come first. Each can take a fall to work out, so they wait until a check fails.
    examples: tuple[Examples, ...]


class Reentry(NamedTuple):
    time_s: float
    launch: Launch
    # How that launch differs from the planned one.
    words: list[str]


class Figures(NamedTuple):
    """The worst case of one orbit at one θ."""

    worst: dict[Figure, Worst]
    # The earliest, if one falls within the mission.
    reentry: Reentry | None = None


def just(example: Example) -> list[Example]:
    """With `partial`, this makes `Examples` that can be sent to another process."""
    return [example]


def earliest(reentries: Iterable[Reentry | None]) -> Reentry | None:
    return min(filter(None, reentries), key=lambda reentry: reentry.time_s, default=None)


def worst_of(candidates: Sequence[Figures]) -> Figures:
    """Take each figure from where it is worst. The next worst lends its examples as well."""
    worst = {}
    for figure in dict.fromkeys(figure for figures in candidates for figure in figures.worst):
        found = [figures.worst[figure] for figures in candidates if figure in figures.worst]
        first, *others = sorted(found, key=lambda case: -figure.badness(case.value))
        spare = others[0].examples if others else ()
        worst[figure] = first._replace(examples=(*first.examples, *spare))
    return Figures(worst, earliest(figures.reentry for figures in candidates))
