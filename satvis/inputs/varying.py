"""The designs of a trade: a scenario with each combination of the values of some keys."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError, located, nearest, quoted
from satvis.base.limits import Range
from satvis.inputs.ground.stations import exact_name
from satvis.inputs.option import Label
from satvis.inputs.orbits.orbit_values import walker_pattern
from satvis.inputs.overrides import MergedSettings
from satvis.inputs.scenario import Files, Origin, Planned, Resolver
from satvis.inputs.settings import BODY_KEYS, DESIGNED_KEYS, OPTIONS, RADIO_KEYS
from satvis.inputs.text import values
from satvis.results.trade import Choice, Lists, design_name
from satvis.values.scenario import Scenario

_SUN_KEYS = "solar_flux", "space_weather"
_THETA = "min_elevation_deg"
_STATIONS = "select_stations"
# Between the names in a set of stations.
_AND = " + "
VARIABLE_KEYS = (
    *(key for key in DESIGNED_KEYS if key not in ("epoch", "star", "osculating")),
    _THETA,
    *BODY_KEYS,
    *_SUN_KEYS,
    "data_rate_mbit_s",
    "generation_rate_mbit_s",
    "frequency_mhz",
    *(key for key in RADIO_KEYS if key != "radio_rates_mbit_s"),
    "antennas",
    _STATIONS,
    "setup_s",
    "schedule_for",
    "acquisition_s",
    "availability_pct",
)
# Each of these takes the place of the designed orbit whose keys can vary.
_OTHER_ORBITS = "orbits", "state", "elements", "ephemeris"
_SATELLITES = Range(1, limits.SATELLITES, "satellites")


class Design(NamedTuple):
    keys: dict[str, Choice]
    # Or the reason that it cannot be built.
    planned: Planned | str


class Study(NamedTuple):
    lists: Lists
    # In order of preference: the first key varies slowest.
    designs: list[Design]
    warnings: list[str]
    files: Files

    def buildable(self) -> list[Scenario]:
        """List the designs that can be built, each before its decay is worked out."""
        return [planned.without_drag for _, planned in self.designs if isinstance(planned, Planned)]


def split_vary(texts: Iterable[str]) -> dict[str, list[str]]:
    """From KEY=LIST. A key that is repeated adds to its list."""
    lists: dict[str, list[str]] = {}
    for text in texts:
        key, equals, items = text.partition("=")
        if not equals:
            raise InputError(
                f"{quoted(text)} has no list; allowed: KEY=LIST, as in altitude_km=500:1000:25"
            )
        lists.setdefault(key.strip(), []).append(items)
    return lists


def read_study(origin: Origin, vary: Mapping[str, object], where: str) -> Study:
    """Build and check every design. `where` is what the user knows `vary` as."""
    base = origin.merged
    # No trade scores a formula, and a Python function may not be able to reach a worker.
    written = tuple(formula for formula in base.settings.formulas if formula.expression)
    base = replace(base, given={**base.given, "formulas": written})
    with located(where):
        lists = _read_lists(vary)
        _require_designed(base, lists)
    sets = (
        _station_sets(base, origin.files, lists, vary[_STATIONS], where)
        if _STATIONS in vary
        else {}
    )
    lists |= {_STATIONS: tuple(sets)} if sets else {}
    with located(where):
        _require_few(math.prod(map(len, lists.values())))

    def label(key: str) -> str:
        return f"{where} {key}"

    designs = list(_designs(base, origin.files, lists, label, sets))
    warnings = _set_aside(base, lists, label) + [
        f"{label(key)}: the Sun is no design choice, so the best design may rest on a luck that "
        "you cannot pick; to hold every design to a range, give solar_flux in [uncertainty], "
        "with mission_days"
        for key in _SUN_KEYS
        if key in lists
    ]
    warnings += [f"{label(key)}: {doubt}" for key in lists for doubt in _doubts(key, vary[key])]
    study = Study(lists, designs, warnings, origin.files)
    if not study.buildable():
        raise InputError(f"the design {design_name(designs[0].keys)}: {designs[0].planned}")
    return study


def _doubts(key: str, given: object) -> list[str]:
    if not (allowed := OPTIONS[key].value.numbers):
        return []
    text = ",".join(map(str, values.list_items(given)))
    return values.mixed_unit_doubts(text, allowed)


def _read_lists(vary: Mapping[str, object]) -> Lists:
    if not vary:
        raise InputError("no key is given; allowed: one or more, as in altitude_km=500:1000:25")
    lists = {}
    for key, given in vary.items():
        if key not in VARIABLE_KEYS:
            raise InputError(
                f"{quoted(key)} cannot vary.{nearest(str(key), VARIABLE_KEYS, 'commands')}"
            )
        with located(key):
            lists[key] = _unique(_walkers(given) if key == "walker" else _choices(key, given))
    return lists


def _station_sets(
    base: MergedSettings, files: Files, lists: Lists, given: object, where: str
) -> dict[Choice, list[str]]:
    """Give each set of stations, the fewest first, with the texts that select it."""
    first = {key: choices[0] for key, choices in lists.items() if key != _STATIONS}
    stations = Resolver(base.with_keys(first, str), files).plan().without_drag.stations
    names = [station.name for station in stations]
    allowed = Range(1, len(names), "stations")
    sets: dict[Choice, list[str]] = {}
    sizes: set[int] = set()
    with located(f"{where}: {_STATIONS}"):
        for item in map(str, values.list_items(given)):
            if re.fullmatch(r"[\d: ]+", item):
                counts: list[Any] = _counted(item, allowed) if ":" in item else [item]
                sizes.update(values.whole_number(count, allowed) for count in counts)
            else:
                sets[item] = [item] if item in names else [n.strip() for n in item.split("+")]
        _require_few(sum(math.comb(len(names), size) for size in sizes))
    for chosen in (chosen for size in sorted(sizes) for chosen in combinations(names, size)):
        sets[_AND.join(chosen)] = [exact_name(name, stations) for name in chosen]
    return sets


def _unique(choices: Iterable[Choice]) -> tuple[Choice, ...]:
    """Stops at the limit, however many are still to come."""
    found: dict[Choice, None] = {}
    for choice in choices:
        found[choice] = None
        _require_few(len(found))
    if not found:
        raise InputError("the list is empty; allowed: one or more values")
    return tuple(found)


def _require_few(designs: int) -> None:
    limits.require_at_most(designs, limits.DESIGNS, "the number of designs", "use shorter lists")


def _choices(key: str, given: object) -> Iterator[Any]:
    kind = OPTIONS[key].value
    for item in values.list_items(given):
        if key == _STATIONS:
            yield str(item)
        elif key == "antennas" and isinstance(item, str) and ":" in item:
            yield from map(kind.parse, _counted(item, limits.ANTENNAS))
        elif kind.numbers and isinstance(item, str) and ":" in item:
            yield from values.steps(item, kind.numbers, either_way=True)
        elif kind.numbers and key == _THETA:
            yield values.number(item, kind.numbers)
        else:
            yield kind.parse(item)


def _counted(text: str, allowed: Range) -> list[float]:
    """Read a range of counts, whose step is 1 unless it is given."""
    return values.steps(text if text.count(":") > 1 else f"{text}:1", allowed, either_way=True)


def _walkers(given: object) -> Iterator[str]:
    """A number of satellites stands for all its patterns: the fewest satellites first, and then
    the fewest planes. Patterns that are spelt out come before those, as they are listed."""
    totals: list[object] = []
    for item in values.list_items(given):
        if "/" in str(item):
            yield walker_pattern(item)
        elif isinstance(item, str) and ":" in item:
            totals += _counted(item, _SATELLITES)
        else:
            totals.append(item)
    for total in sorted({values.whole_number(total, _SATELLITES) for total in totals}):
        for planes in (planes for planes in range(1, total + 1) if total % planes == 0):
            yield from (f"{total}/{planes}/{phasing}" for phasing in range(planes))


def _require_designed(base: MergedSettings, lists: Lists) -> None:
    varied = [key for key in lists if key in DESIGNED_KEYS]
    others = [key for key in _OTHER_ORBITS if getattr(base.settings, key)]
    if varied and others:
        raise InputError(
            f"{varied[0]} cannot vary with {base.label(others[0])}; allowed: one designed orbit, "
            "with its keys at the top of the scenario"
        )


def _set_aside(base: MergedSettings, lists: Lists, label: Label) -> list[str]:
    first = base.with_keys({key: choices[0] for key, choices in lists.items()}, label)
    lost = sorted(base.given.keys() - first.given.keys() - {"description"})
    return [f"{base.label(key)} is set aside, as a varied key takes its place" for key in lost]


def _designs(
    base: MergedSettings, files: Files, lists: Lists, label: Label, sets: dict[Choice, list[str]]
) -> Iterator[Design]:
    satellites = 0
    for choices in product(*lists.values()):
        keys = dict(zip(lists, choices, strict=True))
        merged = base.with_keys(
            {**keys, **({_STATIONS: sets[keys[_STATIONS]]} if sets else {})}, label
        )
        try:
            planned = Resolver(merged, files).plan()
            for check in planned.without_drag.checks if sets else ():
                check.require_station(planned.without_drag.stations)
        except InputError as error:
            yield Design(keys, str(error))
            continue
        satellites += len(planned.without_drag.satellites)
        limits.require_at_most(
            satellites, limits.DESIGNED_SATELLITES, "the satellites of all designs", "use fewer"
        )
        yield Design(keys, planned)
