"""Finding the element sets that belong to each ephemeris."""

import re
from collections.abc import Sequence
from dataclasses import replace

from satvis.base.errors import InputError
from satvis.base.wording import warning_group
from satvis.values.orbit import ElementSet, Ephemeris, History, label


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
