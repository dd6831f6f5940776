"""Naming the format of a file that a reader cannot use."""

import re

from satvis.base.errors import InputError
from satvis.inputs.text.files import Document

# No reader takes these. Each has its sign, and what to give in its place.
_UNREAD = {
    "a CCSDS OCM": (r"CCSDS_OCM_VERS|<(\w+:)?ocm\b", "the same orbit as an OEM or an OPM"),
    "Horizons's observer table": (
        r"Date_+\(?(UT|TT|ZONE)|Date_+JD",
        "a vector table from Horizons, with EPHEM_TYPE=VECTORS and CENTER='500@399'",
    ),
    "an access report": (
        r"start time.*stop time.*duration|^\W*(AOS|rise)\b.*\b(LOS|set)\b|Access Summary Report",
        "the orbit itself, as element sets or as a report of its positions",
    ),
    "a Schatten table": (
        r"NOMINAL TIMING|\+ ?2 ?sig.*- ?2 ?sig|PREDICTED SOLAR DATA",
        "NASA's MSAFE table, NOAA's predicted solar cycle, or CelesTrak's space weather",
    ),
    "the text form of SpaceX's separation message": (
        r"SpaceX OPM output|ECEF \(X,Y,Z\) Position",
        "its YAML form, or its numbers in km and km/s as --state X,Y,Z,VX,VY,VZ --frame ITRF "
        "--epoch TIME",
    ),
}
# The first that matches.
_SIGNS = {
    **{name: sign for name, (sign, _) in _UNREAD.items()},
    "a saved web page": r"<(!doctype\s+html|html|head|title|h1)[\s>]",
    "GPX": r"<gpx\b",
    "KML": r"<kml\b",
    "a CCSDS ephemeris (OEM)": r"CCSDS_OEM_VERS|<(\w+:)?oem\b",
    "a CCSDS state vector (OPM)": r"CCSDS_OPM_VERS|<(\w+:)?opm\b",
    "element sets (OMM)": r"MEAN_MOTION",
    "element sets (TLE)": r"^1 [ \w]{5}[UCS] ",
    "an SP3 ephemeris": r"\A#[a-d ][PV ]\d{4}",
    "a Starlink ephemeris": r"^ephemeris_start:",
    "an ephemeris from Horizons": r"^Target body name:",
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
_HEAD_CHARACTERS = 2000
_FORMAT_NAME = re.compile(r"\w*[A-Z]{2}\w*")


def looks_like(document: Document) -> str | None:
    start = document.text[:_HEAD_CHARACTERS].lstrip()
    flags = re.IGNORECASE | re.MULTILINE
    return next((name for name, sign in _SIGNS.items() if re.search(sign, start, flags)), None)


def refusal(document: Document, otherwise: str, allowed: str) -> InputError:
    """Says what the file looks like, where it has a known look."""
    kind = looks_like(document)
    if kind in _UNREAD:
        return InputError(
            f"{document.name}: this is {kind}, which satvis does not read; give {_UNREAD[kind][1]}"
        )
    finding = f"this looks like {kind}" if kind else otherwise
    # Where that very format is allowed, its look is not the cause.
    if kind and otherwise and any(name in allowed for name in _FORMAT_NAME.findall(kind)):
        finding += f", but {otherwise}"
    return InputError(f"{document.name}: {finding}; allowed: {allowed}")
