"""Naming the format of a file that a reader cannot use."""

import re

from satvis.base.errors import InputError
from satvis.inputs.text.files import Document

# The first that matches.
_SIGNS = {
    "a saved web page": r"<(!doctype\s+html|html|head|title|h1)[\s>]",
    "GPX": r"<gpx\b",
    "KML": r"<kml\b",
    "a CCSDS ephemeris (OEM)": r"CCSDS_OEM_VERS|<(\w+:)?oem\b",
    "a CCSDS state vector (OPM)": r"CCSDS_OPM_VERS|<(\w+:)?opm\b",
    "element sets (OMM)": r"MEAN_MOTION",
    "element sets (TLE)": r"^1 [ \w]{5}[UCS] ",
    "an SP3 ephemeris": r"\A#[a-d ][PV ]\d{4}",
    "a Starlink ephemeris": r"^ephemeris_start:",
    "an STK ephemeris": r"^\s*BEGIN Ephemeris",
    "a horizon mask": r"AzElMask|AzimuthElevationAngles",
    "an STK file": r"\Astk\.v\.",
    "XML": r"\A<[?\w]",
    "GeoJSON": r'"(FeatureCollection|coordinates)"',
    "a scenario": r"^version\s*=",
    "TOML or INI": r"^\[+[\w .]+\]+\s*\n[\w ]+=",
    "JSON": r'\A[\[{\s]+"',
    "YAML": r"\A---$|^[ \t]*- +\w+: |^\w+:[ \t]*\n[ \t]+\w+:|\A(\w+: .*\n){3}",
}
_FORMAT_NAME = re.compile(r"\w*[A-Z]{2}\w*")


def looks_like(document: Document) -> str | None:
    start = document.text[:2000].lstrip()
    flags = re.IGNORECASE | re.MULTILINE
    return next((name for name, sign in _SIGNS.items() if re.search(sign, start, flags)), None)


def refusal(document: Document, otherwise: str, allowed: str) -> InputError:
    """Says what the file looks like, where it has a known look."""
    kind = looks_like(document)
    finding = f"this looks like {kind}" if kind else otherwise
    # Where that very format is allowed, its look is not the cause.
    if kind and otherwise and any(name in allowed for name in _FORMAT_NAME.findall(kind)):
        finding += f", but {otherwise}"
    return InputError(f"{document.name}: {finding}; allowed: {allowed}")
