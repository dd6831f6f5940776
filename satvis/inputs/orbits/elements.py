"""A file of element sets: what kind it is, which sets are sound, and which are wanted."""

import re
from collections.abc import Iterable, Sequence

from sgp4.alpha5 import from_alpha5

from satvis import limits
from satvis.errors import InputError, quoted, suggestion
from satvis.inputs.orbits import omm
from satvis.inputs.orbits.element_fields import Damage
from satvis.inputs.orbits.tle import ELEMENT_LINE, read_tle
from satvis.inputs.text.files import Document
from satvis.orbit import ElementSet, label
from satvis.text import alike, folded, iso_time

_ALLOWED = "allowed: TLE, or OMM as CSV, JSON, XML or KVN"
_WEB_PAGE = re.compile(r"<(!doctype\s+html|html|head|title|h1)[\s>]", re.IGNORECASE)
_KVN_LINE = re.compile(r"^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.MULTILINE | re.IGNORECASE)


def read_elements(
    document: Document,
    wanted: Sequence[str] = (),
    ignore_checksum: bool = False,
    near_s: float | None = None,
) -> tuple[tuple[ElementSet, ...], list[str]]:
    """One set for each wanted satellite, and warnings.

    Of several sets for one satellite, the one whose epoch is nearest `near_s` is used, or the
    newest.
    """
    sets, damaged = [], []
    for count, record in enumerate(_records(document, ignore_checksum), start=1):
        if count > limits.SATELLITES:
            raise InputError(
                f"{document.name}: more than the limit of {limits.SATELLITES:,} element sets"
            )
        if isinstance(record, Damage):
            damaged.append(str(record))
        else:
            sets.append(record)
    if not sets:
        others = f" (and {len(damaged) - 1:,} more; none is usable)" if len(damaged) > 1 else ""
        raise InputError(damaged[0] + others if damaged else _not_elements(document))
    warnings = alike([f"skipped {line}" for line in damaged], "element sets are damaged")
    if wanted:
        sets = _selected(sets, wanted, document.name, warnings)
    kept, repeats = _one_each(sets, near_s)
    return kept, warnings + alike(repeats, "satellites have several element sets")


def _records(document: Document, ignore_checksum: bool) -> Iterable[ElementSet | Damage]:
    start = document.text[:10_000].lstrip()
    if _KVN_LINE.search(start):
        return omm.read_omm(omm.kvn_records(document))
    # Before the tests on the first character, which may belong to a satellite's name.
    if ELEMENT_LINE.search(start):
        return read_tle(document, ignore_checksum)
    if start.startswith("<") and _WEB_PAGE.search(start):
        raise InputError(
            f"{document.name}: this is a saved web page, not element data; download it again; "
            + _ALLOWED
        )
    if start.startswith("<"):
        return omm.read_omm(omm.xml_records(document))
    if start.startswith(("[", "{")):
        return omm.read_omm(omm.json_records(document))
    if (table := omm.csv_records(document)) is not None:
        return omm.read_omm(table)
    return read_tle(document, ignore_checksum)


def _not_elements(document: Document) -> str:
    first_line = document.text.lstrip().partition("\n")[0]
    return f"{document.name}: not element data: no set found after {quoted(first_line)}; {_ALLOWED}"


def _selected(
    sets: list[ElementSet], wanted: Sequence[str], source: str, skipped: list[str]
) -> list[ElementSet]:
    names = [s.name.casefold() for s in sets]
    chosen: set[int] = set()
    for text in wanted:
        numbered = re.fullmatch(r"\d{1,9}|[A-HJ-NP-Z]\d{4}", text.upper(), re.ASCII)
        number = from_alpha5(text.upper()) if numbered else -1
        name = text.casefold()
        found = [k for k, s in enumerate(sets) if s.catalog_id == number or names[k] == name]
        # "ISS" for "ISS (ZARYA)", where that can mean only one satellite.
        partial = found or [k for k, full in enumerate(names) if full.partition(" (")[0] == name]
        if not found and len({sets[k].catalog_id for k in partial}) != 1:
            hint = suggestion(text, [sets[k].name for k in partial] or (s.name for s in sets))
            raise InputError(
                f"{source}: no one satellite is named or numbered {quoted(text)}; allowed: a full "
                f"name or a catalogue number from the file.{hint}"
                + "".join(f" Note: {line}" for line in folded(skipped)[:1])
            )
        chosen.update(partial)
    return [sets[k] for k in sorted(chosen)]


def _one_each(
    sets: list[ElementSet], near_s: float | None
) -> tuple[tuple[ElementSet, ...], list[str]]:
    by_satellite: dict[object, list[ElementSet]] = {}
    for elements in sets:
        by_satellite.setdefault(elements.catalog_id or elements.name, []).append(elements)
    kept, repeats = [], []
    for group in by_satellite.values():
        best = min(group, key=lambda s: -s.epoch_s if near_s is None else abs(s.epoch_s - near_s))
        kept.append(best)
        if len(group) > 1:
            repeats.append(
                f"{label(best)} has {len(group)} element sets; using the one of "
                f"{iso_time(best.epoch_s)}"
            )
    return tuple(kept), repeats
