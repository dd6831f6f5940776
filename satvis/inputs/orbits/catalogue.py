"""From element sets to satellites: which sets belong together, and which are wanted."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from sgp4.alpha5 import from_alpha5

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.base.wording import collapse_warnings, iso_time, warning_group
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.orbits.history import ElementChoice, by_epoch, history
from satvis.inputs.text.files import Document
from satvis.inputs.text.values import named
from satvis.values.orbit import ElementSet, History, Satellite, label

# What generators and launch providers write for a satellite that has no number yet.
_PLACEHOLDERS = (None, 0, 99999)
# Two fits of one satellite at one epoch agree far better than this.
_SAME_PLACE_DEG = 0.5


# For each satellite, what bears its names and number.
Groups = Sequence[Sequence[Satellite]]


def read_satellites(
    documents: Sequence[Document],
    wanted: Sequence[str] = (),
    ignore_checksum: bool = False,
    near_s: float | None = None,
    choice: ElementChoice = "single",
) -> tuple[tuple[ElementSet | History, ...], list[str]]:
    """The wanted satellites, and warnings.

    The choice `single` keeps the set whose epoch is nearest `near_s`, or else the newest.
    """
    sets = [s for document in documents for s in read_elements(document, ignore_checksum)]
    limits.require_at_most(len(sets), limits.SATELLITES, "the number of element sets", "use fewer")
    groups = _told_apart(_by_satellite(sets))
    if wanted:
        groups = [groups[k] for k in selected(groups, wanted, documents)]

    kept: list[ElementSet | History] = []
    repeats = []
    doubtful = []
    for group in groups:
        used = by_epoch(group)
        if choice == "single" and len(group) > 1:
            used = [
                used[-1] if near_s is None else min(used, key=lambda s: abs(s.epoch_s - near_s))
            ]
            repeats.append(
                f"{label(used[0])} has {len(group)} element sets; using the one of "
                f"{iso_time(used[0].epoch_s)}"
            )
        kept.append(history(used, choice))
        if (kind := max(s.ephemeris_type for s in used)) > 1:
            doubtful.append(f"{label(kept[-1])}, of type {kind}")
    return tuple(kept), warning_group(
        repeats, "satellites have several element sets"
    ) + warning_group(
        doubtful,
        "satellites",
        "the ephemeris type is not 0 ({}): the set is read as a usual one, but if its mean motion "
        "is Brouwer's, passes drift by about 10 s a day",
        most_listed=1,
    )


def _by_satellite(sets: list[ElementSet]) -> list[list[ElementSet]]:
    """Each satellite's sets, in the order of the files. A set given twice counts once."""
    numbered = defaultdict(list)
    for elements in {(s, s.object_id): s for s in sets}.values():
        numbered[elements.catalog_id].append(elements)
    groups = []
    for number, group in numbered.items():
        if number not in _PLACEHOLDERS and not _in_two_places(group):
            groups.append(group)
            continue
        by_name = defaultdict(list)
        for elements in group:
            by_name[elements.name, elements.object_id].append(elements)
        for (name, _), alike_sets in by_name.items():
            distinct = name == str(number) or _in_two_places(alike_sets)
            groups += [[s] for s in alike_sets] if distinct else [alike_sets]
    order = {id(elements): k for k, elements in enumerate(sets)}
    return sorted(groups, key=lambda group: order[id(group[0])])


def _in_two_places(sets: list[ElementSet]) -> bool:
    """Whether these sets cannot be of one satellite, as two of one epoch lie apart."""
    for one, other in pairwise(sorted(sets, key=lambda s: s.epoch_s)):
        turns_deg = (
            one.inclination_deg - other.inclination_deg,
            one.node_deg - other.node_deg,
            one.perigee_deg + one.mean_anomaly_deg - other.perigee_deg - other.mean_anomaly_deg,
            # Over a hundredth of a day.
            3.6 * (one.mean_motion_rev_day - other.mean_motion_rev_day),
        )
        apart = any(abs((turn + 180) % 360 - 180) > _SAME_PLACE_DEG for turn in turns_deg)
        if apart and other.epoch_s - one.epoch_s < 1:
            return True
    return False


def _told_apart(groups: list[list[ElementSet]]) -> list[list[ElementSet]]:
    """Results are keyed by name and number, so satellites that share both get more of a name."""
    twins = defaultdict(list)
    for group in groups:
        twins[group[0].name, group[0].catalog_id].append(group)
    for alike_groups in (found for found in twins.values() if len(found) > 1):
        uses = Counter(group[0].object_id for group in alike_groups)
        for count, group in enumerate(alike_groups, start=1):
            own_id = group[0].object_id
            suffix = f"[{own_id if own_id and uses[own_id] == 1 else count}]"
            group[:] = [replace(s, name=f"{s.name} {suffix}") for s in group]
    return groups


def matching(groups: Groups, text: str) -> list[int]:
    """By number, name or wildcard."""
    names = [{s.name.casefold() for s in group} for group in groups]
    numbered = re.fullmatch(r"\d{1,9}|[A-HJ-NP-Z]\d{4}", text.upper(), re.ASCII)
    number = from_alpha5(text.upper()) if numbered else -1
    found = [k for k, group in enumerate(groups) if group[0].catalog_id == number]
    found = found + named(text, names) or _starting(names, f"{text.casefold()} [")
    # "ISS" for "ISS (ZARYA)", where that can mean only one satellite.
    partial = _starting(names, f"{text.casefold()} (")
    return found or (partial if len(partial) == 1 else [])


def selected(groups: Groups, wanted: Sequence[str], documents: Sequence[Document]) -> list[int]:
    chosen: set[int] = set()
    for text in wanted:
        if not (found := matching(groups, text)):
            hint = suggestion(text, (group[0].name for group in groups))
            skipped = collapse_warnings(
                line for document in documents for line in document.warnings
            )
            raise InputError(
                f"{', '.join(d.name for d in documents)}: no one satellite is named or numbered "
                f"{quoted(text)}; allowed: a full name, one with * or ?, or a catalogue number "
                f"from the file.{hint}" + "".join(f" Note: {line}" for line in skipped[:1])
            )
        chosen.update(found)
    return sorted(chosen)


def _starting(names: list[set[str]], start: str) -> list[int]:
    return [k for k, known in enumerate(names) if any(name.startswith(start) for name in known)]
