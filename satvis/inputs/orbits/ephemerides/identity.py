"""Which files are of one satellite. A name alone does not tell: tools write default ones."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from numpy.polynomial import polynomial

from satvis.base.arrays import Floats
from satvis.base.errors import InputError, located
from satvis.base.timescale import tai_of
from satvis.base.wording import printable, warning_group
from satvis.inputs.orbits.ephemerides.cutting import arcs_of, end_to_end
from satvis.inputs.orbits.ephemerides.segment import SAME_STATE_S, Segment
from satvis.values.orbit import Arc, ElementSet, Ephemeris, History, label

# A catalogue number or an international designator, but not the placeholders for them.
_REAL_ID = re.compile(
    r"(?!0+$|9{5,}$)\d{1,9}|(19|20|21)?\d\d-?(?!000)\d{3}-?[A-Z]{1,3}", re.ASCII | re.IGNORECASE
)
# Files with no real identity are one satellite only if they are this close wherever they meet.
_AGREEING_KM = 0.5
# Daily files meet across one step, which may be uneven.
_MEETING_STEPS = 1.5
_COMPARED_TIMES = 3
_STATES_FITTED = 10


def ephemerides(segments: Sequence[Segment], where: str) -> tuple[list[Ephemeris], list[str]]:
    """The satellites in the segments of any number of files, and warnings."""
    groups = defaultdict(list)
    for segment in _adjoined(segments):
        groups[segment.name, segment.object_id].append(segment)
    uses = Counter(name for name, _ in groups)
    found = []
    empty = []
    warnings = []
    for (name, object_id), same_name in groups.items():
        with located(f"{where}: {name}"):
            satellites = _told_apart(same_name)
        number = int(object_id) if re.fullmatch(r"[0-9]{1,9}", object_id) else None
        names = _names(name if uses[name] == 1 else f"{name} [{object_id}]", satellites)
        for unique, arcs in zip(names, satellites, strict=True):
            found.append(Ephemeris(unique, number, end_to_end(arcs), object_id))
            warnings += _outdated(found[-1], arcs)
        if len(satellites) > 1:
            warnings.append(
                f"files that each name their satellite {name} share no catalogue number or "
                f"designator, and do not agree where they meet, so they are kept apart: "
                f"{', '.join(names[:3])}{', and more' if names[3:] else ''}"
            )
        if not satellites:
            empty.append(name)
    if not found:
        raise InputError(f"{where}: no two usable states follow each other")
    empties = warning_group(empty, "satellites", "left out, as no two usable states adjoin: {}")
    return found, [*warning_group(warnings, "doubts about the files"), *empties]


def _adjoined(segments: Sequence[Segment]) -> list[Segment]:
    """Join tables that follow each other by one step. Those that name no satellite may be one."""
    earlier: dict[str, list[Segment]] = defaultdict(list)
    joined = set()
    tables = [segment for segment in segments if segment.is_table and len(segment.tai_s) > 1]
    for table in sorted(tables, key=lambda table: table.tai_s[0]):
        others = earlier[table.name if table.is_named else ""]
        if before := next((other for other in others if _continues(other, table)), None):
            before.tai_s += table.tai_s
            before.states += table.states
            joined.add(id(table))
        else:
            others.append(table)
    return [segment for segment in segments if id(segment) not in joined]


def _continues(before: Segment, after: Segment) -> bool:
    gap_s = after.tai_s[0] - before.tai_s[-1]
    step_s = max(before.tai_s[-1] - before.tai_s[-2], after.tai_s[1] - after.tai_s[0])
    forms = {
        (s.frame, s.time_system == "TDB", len(s.states) // len(s.tai_s)) for s in (before, after)
    }
    if len(forms) > 1 or not SAME_STATE_S < gap_s <= _MEETING_STEPS * step_s:
        return False
    middle_s = after.tai_s[0] - gap_s / 2
    ends_km = [
        _fitted_km(np.array(s.tai_s) - middle_s, np.reshape(s.states, (len(s.tai_s), -1))[:, :3])
        for s in (before, after)
    ]
    return math.dist(*ends_km) <= _AGREEING_KM


def _told_apart(segments: list[Segment]) -> list[list[Arc]]:
    """The arcs of each satellite, among segments of one name and id."""
    # The satellites of SP3 are numbered by a registry.
    known = segments[0].regular or _REAL_ID.fullmatch(segments[0].object_id)
    by_file = defaultdict(list)
    for segment in segments:
        by_file["" if known else segment.source].append(segment)
    files = [arcs for of_file in by_file.values() if (arcs := arcs_of(of_file))]
    satellites: list[list[Arc]] = []
    for arcs in sorted(files, key=lambda arcs: min(arc.start_s for arc in arcs)):
        if same := next((others for others in satellites if _agree(others, arcs)), None):
            same += arcs
        else:
            satellites.append(arcs)
    return satellites


def _agree(ones: list[Arc], others: list[Arc]) -> bool:
    met = False
    for distance_km in _distances_km(end_to_end(ones), end_to_end(others)):
        if distance_km > _AGREEING_KM:
            return False
        met = True
    return met


def _distances_km(ones: Sequence[Arc], others: Sequence[Arc]) -> Iterator[float]:
    """Where two satellites' arcs overlap or meet. Each walks on when its arc ends first."""
    i = j = 0
    while i < len(ones) and j < len(others):
        one, other = ones[i], others[j]
        from_s, to_s = max(one.start_s, other.start_s), min(one.end_s, other.end_s)
        step_s = min(np.diff(one.tai_s).max(), np.diff(other.tai_s).max())
        if from_s - to_s <= _MEETING_STEPS * step_s:
            # Across a gap, both are carried to its middle.
            overlap_s = np.linspace(from_s, to_s, _COMPARED_TIMES)
            for time_s in overlap_s if from_s < to_s else [(from_s + to_s) / 2]:
                yield float(np.linalg.norm(_position_km(one, time_s) - _position_km(other, time_s)))
        i, j = (i + 1, j) if one.end_s < other.end_s else (i, j + 1)


def _position_km(arc: Arc, time_s: float) -> Floats:
    return _fitted_km(arc.tai_s - tai_of(time_s), arc.position_km.T)


def _fitted_km(away_s: Floats, positions_km: Floats) -> Floats:
    """Give the position at the time 0, by the polynomial through the nearest states."""
    nearest = np.argsort(np.abs(away_s))[:_STATES_FITTED]
    scaled = away_s[nearest] / np.abs(away_s[nearest]).max()
    terms, _ = polynomial.polyfit(scaled, positions_km[nearest], len(nearest) - 1, full=True)
    return np.asarray(terms[0])


def _names(name: str, satellites: list[list[Arc]]) -> list[str]:
    """With as much of the path of each one's first file as tells them apart."""
    if len(satellites) < 2:
        return [name] * len(satellites)
    paths = [PurePath(arcs[0].source).parts for arcs in satellites]
    for depth in range(1, max(map(len, paths)) + 1):
        ends = ["/".join(parts[-depth:]) for parts in paths]
        if len(set(ends)) == len(ends):
            break
    return [f"{name} [{printable(end)}]" for end in ends]


def _outdated(ephemeris: Ephemeris, given: list[Arc]) -> list[str]:
    unused = {arc.source for arc in given} - {arc.source for arc in ephemeris.arcs}
    return [
        f"{printable(source)} is not used for {ephemeris.name}, as a later issue or file covers "
        "all of its span"
        for source in sorted(unused)
    ]


def paired(
    ephemerides: Sequence[Ephemeris], catalogue: Sequence[ElementSet | History], where: str
) -> tuple[list[Ephemeris], list[str]]:
    """By number, designator or name, or directly where each side has one."""
    if len(ephemerides) == len(catalogue) == 1:
        return [replace(ephemerides[0], paired=catalogue[0])], []
    owners: dict[str, list[ElementSet | History]] = {}
    for satellite in catalogue:
        for mark in {mark for elements in satellite.element_sets for mark in _marks(elements)}:
            owners.setdefault(mark, []).append(satellite)
    found = []
    for ephemeris in ephemerides:
        sole = (owners[mark][0] for mark in _marks(ephemeris) if len(owners.get(mark, ())) == 1)
        found.append(replace(ephemeris, paired=next(sole, None)))
    alone = [label(ephemeris) for ephemeris in found if not ephemeris.paired]
    if len(alone) == len(found):
        raise InputError(
            f"{where}: no one satellite there has the name or number of an ephemeris, such as "
            f"{alone[0]}; allowed: the same name or number, or one satellite on each side"
        )
    return found, warning_group(
        alone, "satellites", "no one element set is paired with {}", most_listed=1
    )


def _marks(satellite: ElementSet | Ephemeris) -> list[str]:
    """The surest first. 1998-067A is the designator that a TLE writes as 98067A."""
    marks = [] if satellite.catalog_id is None else [str(satellite.catalog_id)]
    if match := re.fullmatch(r"(?:\d\d)?(\d\d)-?(\d{3})-?([A-Z]+)", satellite.object_id):
        marks.append("".join(match.groups()))
    name = satellite.name.casefold()
    # As in "ISS (ZARYA)" and "GPS BIIR-2 (PRN 13)".
    parts = re.split(r" *[()] *", re.sub(r"prn (\d\d)", r"g\1", name).replace("prn ", ""))
    return [*marks, name, *filter(None, parts)]
