"""CCSDS Orbit Mean-elements Messages as CSV, JSON, XML or KVN."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.inputs.orbits.element_fields import RANGES, SGP4_XP, InvalidRecord, require_sgp4
from satvis.inputs.text import clocks, times, values
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_xml
from satvis.inputs.text.records import Record
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.units import DEGREES
from satvis.values.decay import Body
from satvis.values.orbit import ElementSet

# Keyword: field of ElementSet, and the only unit that the standard allows.
_ELEMENTS = {
    "MEAN_MOTION": ("mean_motion_rev_day", "rev/day"),
    "ECCENTRICITY": ("eccentricity", ""),
    "INCLINATION": ("inclination_deg", "deg"),
    "RA_OF_ASC_NODE": ("node_deg", "deg"),
    "ARG_OF_PERICENTER": ("perigee_deg", "deg"),
    "MEAN_ANOMALY": ("mean_anomaly_deg", "deg"),
    "BSTAR": ("bstar_per_radius", "1/ER"),
}
# Where present, these must have one of the listed values.
_CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_OTHERS = ("OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID", "EPOCH", "EPHEMERIS_TYPE", "BTERM", "AGOM")
_ANGLES = [key for key, (_, unit) in _ELEMENTS.items() if unit == "deg"]
# What the standard and Space-Track add. SGP4 needs none of it.
_IDLE = re.compile(
    "CCSDS_OMM_VERS|COMMENT|ORIGINATOR|CLASSIFICATION_TYPE|REV_AT_EPOCH|MEAN_MOTION_D?DOT|PERIOD"
    "|SEMIMAJOR_AXIS|APOAPSIS|PERIAPSIS|OBJECT_TYPE|RCS_SIZE|COUNTRY_CODE|LAUNCH_DATE|SITE"
    "|DECAY_DATE|FILE|GP_ID|TLE_LINE[012]",
    re.IGNORECASE,
)
_COLUMNS = {
    key: Column(
        (key.replace("_", " ").lower(),),
        DEGREES if key in _ANGLES else None,
        required=key in ("EPOCH", "MEAN_MOTION"),
    )
    for key in (*_ELEMENTS, *_CONVENTIONS, *_OTHERS, "CREATION_DATE", "ELEMENT_SET_NO")
}
_ASIDE = re.compile(r"[\[(](.+)[\])]")
_CATALOG_IDS = Range(0, 999_999_999)

Fields = dict[str, Any]
# Where a record is, and its fields.
Records = Iterable[tuple[str, Fields]]


def csv_records(document: Document) -> Records | None:
    table = read_table(document, _COLUMNS, is_known=_IDLE.fullmatch)
    return None if table is None else _csv_records(table)


def _csv_records(table: Iterable[Record]) -> Records:
    """Carry into the fields what the headers and comments say of the units and the clock."""
    stated: dict[str, str] | None = None
    for row in table:
        if stated is None:
            asides = {key: _ASIDE.search(place.header) for key, place in row.places.items()}
            stated = {key: aside[1] for key, aside in asides.items() if aside}
            with located(row.where):
                _require_utc(row)
        fields = dict(row.cells)
        for key in fields.keys() & _ELEMENTS:
            if row.places[key].factor not in (None, 1):
                with located(f"{row.where}: {key}"):
                    fields[key] = str(row.number(key, limits.ANGLE_DEG))
            elif key in stated and key not in _ANGLES:
                fields[key] += f" [{stated[key]}]"
        yield row.where, fields


def _require_utc(row: Record) -> None:
    for text in (row.places["EPOCH"].header, *clocks.in_comments(row.comments)):
        clock, unknown = clocks.in_header(text)
        if unknown or clock not in (None, clocks.Clock("UTC")):
            raise InputError(f"the epochs are given as {quoted(text)}; allowed: UTC")


def xml_records(document: Document) -> Records:
    fields: Fields = {}
    number = 0
    for element in read_xml(document):
        tag = element.tag
        text = element.text or ""
        unit = element.get("units")
        element.clear()
        if tag.lower() == "segment":
            number += 1
            yield f"{document.name}, record {number}", fields
            fields = {}
        elif tag.upper() in _COLUMNS:
            fields[tag.upper()] = f"{text} [{unit}]" if unit else text


def kvn_records(document: Document) -> Records:
    fields: Fields = {}
    start = 0
    for number, line in enumerate(document.text.split("\n"), start=1):
        key, _, value = (part.strip() for part in line.partition("="))
        key = key.upper()
        if fields and (key == "CCSDS_OMM_VERS" or key in fields):
            yield document.at(start), fields
            fields = {}
        if key in _COLUMNS:
            start = start if fields else number
            fields[key] = value
    if fields:
        yield document.at(start), fields


def read_omm(records: Records) -> Iterator[ElementSet | InvalidRecord]:
    for where, raw in records:
        fields = {
            k: v.strip() if isinstance(v, str) else v for k, v in raw.items() if k in _COLUMNS
        }
        fields = {k: v for k, v in fields.items() if v not in (None, "")}
        try:
            yield _element_set(fields)
        except InputError as error:
            yield InvalidRecord(where, str(fields.get("OBJECT_NAME", "")), str(error))


def _element_set(fields: Fields) -> ElementSet:
    theory = str(fields.get("MEAN_ELEMENT_THEORY", "")).upper()
    extended = "BSTAR" not in fields and {"BTERM", "AGOM"} & fields.keys()
    if "XP" in theory or extended:
        raise InputError(SGP4_XP)
    stated_type = re.fullmatch(r"(\d)(\.0)?", str(fields.get("EPHEMERIS_TYPE")), re.ASCII)
    ephemeris_type = require_sgp4(int(stated_type[1]) if stated_type else 0)
    for key, allowed in _CONVENTIONS.items():
        if str(fields.get(key, allowed[0])).upper() not in allowed:
            raise InputError(f"{key} is {quoted(fields[key])}; allowed: {', '.join(allowed)}")
    if missing := [key for key in ("EPOCH", *_ELEMENTS) if key not in fields]:
        raise InputError(f"not usable element data: it has no {', '.join(missing)}")

    numbers = {}
    for key, (field, unit) in _ELEMENTS.items():
        with located(key):
            numbers[field] = values.number(
                _bare(fields[key], unit), RANGES[field], decimal_comma=True
            )
    with located("EPOCH"):
        epoch_s = times.time_s(fields["EPOCH"])
        if not re.search(r"\d:\d\d:\d\d", fields["EPOCH"]):
            raise InputError(
                f"{quoted(fields['EPOCH'])} has lost its seconds, as spreadsheets do to times; "
                "allowed: a full time such as 2026-03-01T12:00:00.123456"
            )
    catalog_id = None
    if "NORAD_CAT_ID" in fields:
        with located("NORAD_CAT_ID"):
            catalog_id = values.whole_number(fields["NORAD_CAT_ID"], _CATALOG_IDS)
    with located("OBJECT_NAME"):
        name = values.name(fields.get("OBJECT_NAME") or catalog_id or fields.get("OBJECT_ID", ""))
    return ElementSet(
        name,
        catalog_id,
        epoch_s,
        **numbers,
        object_id=printable(str(fields.get("OBJECT_ID", "")))[:40],
        ephemeris_type=ephemeris_type,
        issue=_issue(fields),
        design=None,
        body=Body(),
        osculating=None,
        keeps_longitude=False,
    )


def _issue(fields: Fields) -> tuple[float, int]:
    """These only break a tie, so a set does not fail on them."""
    created_s = 0.0
    serial = 0
    with suppress(InputError, KeyError):
        created_s = times.time_s(fields["CREATION_DATE"])
    with suppress(InputError, KeyError):
        serial = values.whole_number(fields["ELEMENT_SET_NO"], _CATALOG_IDS)
    return created_s, serial


def _bare(value: Any, unit: str) -> Any:
    """The value without its `[unit]`, which must be the standard's."""
    if not isinstance(value, str) or not value.endswith("]"):
        return value
    number, _, given = value[:-1].partition("[")
    spelt = re.sub(r"\[?earth radii\]?", "er", given.strip().lower())
    if spelt not in (unit.lower(), "n/a", ""):
        raise InputError(f"the unit is {quoted(given)}; allowed: {unit or 'none'}")
    return number
