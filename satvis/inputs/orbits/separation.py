"""SpaceX's separation message: YAML with an Earth-fixed state in metres for each deployment."""

from dataclasses import replace
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.dynamics.state import State, mean_elements
from satvis.inputs.orbits.ephemerides.time_systems import written_s
from satvis.inputs.text import values
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_yaml
from satvis.values.decay import Body
from satvis.values.orbit import ElementSet

_VECTORS = {"r_ecef_m": Range(-1e15, 1e15, "m"), "v_ecef_m_per_s": Range(-1e15, 1e15, "m/s")}
_COEFFICIENT = "ballistic_coef_kg_per_m2"
_USED = {"name", "date", _COEFFICIENT, *_VECTORS}
# The mean elements that it also lists say no more than the state does.
_IDLE = "sequence_number", "mission_time_s", "mean_"


def read_separation(document: Document) -> list[ElementSet]:
    """Give one satellite for each deployment."""
    data = read_yaml(document)
    deployments = data.get("deployments") if isinstance(data, dict) else data
    if not isinstance(deployments, list) or not all(isinstance(d, dict) for d in deployments):
        raise InputError(f"{document.name}: it has no list of deployments")
    with located(document.name):
        limits.require_at_most(len(deployments), limits.STATES, "the deployments", "split the file")
    sets = []
    for number, fields in enumerate(deployments, start=1):
        with located(f"{document.name}, deployment {number}"):
            sets.append(_element_set(fields, f"deployment {number}"))
    unused = {key for fields in deployments for key in fields.keys() - _USED}
    if unused := {key for key in unused if not key.startswith(_IDLE)}:
        document.warn(f"the keys {quoted(sorted(unused))} are not used")
    return sets


def _element_set(fields: dict[str, Any], default_name: str) -> ElementSet:
    if missing := [key for key in ("date", *_VECTORS) if key not in fields]:
        raise InputError(f"it has no {missing[0]}, and that is never guessed")
    with located("date"):
        tai_s = written_s(str(fields["date"]), "UTC")
    vector = []
    for key, allowed in _VECTORS.items():
        with located(key):
            if not isinstance(fields[key], list) or len(fields[key]) != 3:
                raise InputError(f"{quoted(fields[key])} is no vector; allowed: [x, y, z]")
            vector += [values.number(part, allowed) / 1000 for part in fields[key]]
    name = values.name(fields.get("name") or default_name)
    elements = mean_elements(State(name, tai_s, "ITRF", tuple(vector)))
    with located(_COEFFICIENT):
        coefficient = values.number(fields.get(_COEFFICIENT) or 0, Range(0, 1e15, "kg/m2"))
    return replace(elements, body=Body(ballistic_coefficient_kg_m2=coefficient or None))
