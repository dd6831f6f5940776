"""CCSDS Orbit Parameter Messages (CCSDS 502.0-B), as KVN or XML."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.dynamics.state import State, mean_elements
from satvis.inputs.orbits.ephemerides.frame_names import frame_named, require_earth
from satvis.inputs.orbits.ephemerides.time_systems import (
    parsed_s,
    time_system,
    without_tdb,
    written_s,
)
from satvis.inputs.text import units, values
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_xml
from satvis.values.decay import Body
from satvis.values.orbit import ElementSet

_UNITS = dict.fromkeys("XYZ", "km") | dict.fromkeys(("X_DOT", "Y_DOT", "Z_DOT"), "km/s")
_REQUIRED = "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", "EPOCH", *_UNITS
_BODY_UNITS = {"MASS": "kg", "DRAG_AREA": "m**2", "DRAG_COEFF": "n/a"}
_NOT_NEGATIVE = Range(0, 1e15)
# In this time the frame of date turns by under a millimetre in a low orbit.
_SAME_DATE_S = 1.0
_ANY_NUMBER = Range(-1e15, 1e15)
# A message may have many manoeuvres, so the values of these are kept one to a line.
_OF_EACH_BURN = "MAN_EPOCH_IGNITION", "MAN_DURATION"

_Fields = dict[str, str]


def read_opm(document: Document) -> list[ElementSet]:
    is_xml = document.text.lstrip().startswith("<")
    messages = []
    for where, fields in (_xml_messages if is_xml else _kvn_messages)(document):
        messages.append((where, fields))
        if len(messages) > limits.STATES:
            raise InputError(f"{document.name}: more than the limit of {limits.STATES:,} OPMs")
    sets = []
    burns_later = False
    for where, fields in messages:
        with located(where):
            sets.append(_element_set(fields))
            burns_later |= _burns_later(fields)
    if burns_later:
        document.warn(
            "its manoeuvres are not flown, so passes after them are wrong; give an ephemeris, or "
            "the state after the last one"
        )
    return sets


def _kvn_messages(document: Document) -> Iterator[tuple[str, _Fields]]:
    fields: _Fields = {}
    start = 1
    for number, line in enumerate(document.text.split("\n"), start=1):
        key, _, value = line.partition("=")
        key = key.strip().upper()
        if re.fullmatch("CCSDS_..._VERS", key):
            if fields:
                yield document.at(start), fields
            fields = {}
            start = number
        if key in _REQUIRED and key in fields:
            raise InputError(f"{document.at(number)}: {key} is given twice; allowed: one state")
        if value.strip() and not key.startswith("COMMENT"):
            _put(fields, key, value.strip())
    yield document.at(start), fields


def _xml_messages(document: Document) -> Iterator[tuple[str, _Fields]]:
    fields: _Fields = {}
    number = 0
    for element in read_xml(document):
        if element.tag.lower() == "segment":
            number += 1
            yield f"{document.name}, record {number}", fields
            fields = {}
        elif text := (element.text or "").strip():
            unit = element.get("units")
            _put(fields, element.tag.upper(), f"{text} [{unit}]" if unit else text)
        element.clear()


def _put(fields: _Fields, key: str, value: str) -> None:
    fields[key] = f"{fields[key]}\n{value}" if key in _OF_EACH_BURN and key in fields else value


def _burns_later(fields: _Fields) -> bool:
    """Tell whether a manoeuvre ends after the epoch. One that cannot be dated may."""
    system = time_system(fields["TIME_SYSTEM"])
    starts, lengths = (fields.get(key, "").splitlines() for key in _OF_EACH_BURN)
    try:
        ends_s = [
            written_s(start, system) + _number("MAN_DURATION", length, "s", _NOT_NEGATIVE)
            for start, length in zip_longest(starts, lengths, fillvalue="0")
        ]
    except InputError:
        return True
    # An impulse at the very epoch may be in the state or not.
    return max(ends_s, default=-math.inf) >= parsed_s(fields["EPOCH"], system)


def _element_set(fields: _Fields) -> ElementSet:
    if "MEAN_MOTION" in fields or "START_TIME" in fields:
        raise InputError("another kind of message stands beside an OPM; allowed: a file for each")
    if missing := [key for key in _REQUIRED if key not in fields]:
        raise InputError(f"the OPM has no {missing[0]}, and it is never guessed")
    require_earth(fields["CENTER_NAME"])
    frame = frame_named(fields["REF_FRAME"])
    system = time_system(fields["TIME_SYSTEM"])
    with located("EPOCH"):
        tai_s = parsed_s(fields["EPOCH"], system)
    if frame in ("TOD", "TEME") and "REF_FRAME_EPOCH" in fields:
        with located("REF_FRAME_EPOCH"):
            apart_s = abs(written_s(fields["REF_FRAME_EPOCH"], system) - tai_s)
        if apart_s > _SAME_DATE_S:
            raise InputError(f"{frame} of a REF_FRAME_EPOCH is not supported; allowed: of date")
    if system == "TDB":
        tai_s = float(without_tdb(np.array(tai_s)))
    name = values.name(fields.get("OBJECT_NAME") or fields.get("OBJECT_ID") or "satellite")
    vector = tuple(_number(key, fields[key], unit, _ANY_NUMBER) for key, unit in _UNITS.items())
    object_id = printable(fields.get("OBJECT_ID", ""))[:40]
    elements = mean_elements(State(name, tai_s, frame, vector))
    return replace(elements, object_id=object_id, body=_body(fields))


def _body(fields: _Fields) -> Body:
    given = {
        key: _number(key, fields[key], unit, _NOT_NEGATIVE)
        for key, unit in _BODY_UNITS.items()
        if key in fields
    }
    # By the standard, a coefficient of zero turns drag off.
    area_m2 = None if given.get("DRAG_COEFF") == 0 else given.get("DRAG_AREA")
    return Body(given.get("MASS"), area_m2, given.get("DRAG_COEFF"))


def _number(key: str, text: str, wanted_unit: str, allowed: Range) -> float:
    number, _, unit = text.removesuffix("]").partition("[")
    with located(key):
        given = unit.strip().lower()
        factor = 1 if given in ("", wanted_unit) else units.known_factor(given, wanted_unit)
        if factor is None:
            raise InputError(f"the unit is {quoted(unit)}; allowed: {wanted_unit}")
        return float(factor) * values.number(number, allowed)
