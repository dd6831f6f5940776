"""Horizon masks from CSV, STK .aem and GMAT files."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from satvis import limits
from satvis.errors import InputError, located, quoted
from satvis.inputs.text.files import Document
from satvis.inputs.text.tables import DEGREES, Column, Record, read_table
from satvis.station import HorizonMask

_COLUMNS = {
    "azimuth": Column(("azimuth", "horizonazimuth", "azim", "azi", "az", "bearing"), DEGREES, True),
    "elevation": Column(
        (
            "horizonelevation",
            "minelevation",
            "elevation",
            "elev",
            "el",
            "horizon",
            "mask",
            "altitude",
            "alt",
        ),
        DEGREES,
        True,
    ),
}
_KEYWORD = re.compile(r"(stk\.v|begin\s|end\s|azimuthelevationangles)", re.IGNORECASE)
_COUNT = re.compile(r"^[ \t]*NumberOfPoints[ \t]+(\d{1,9})[ \t]*$", re.IGNORECASE | re.MULTILINE)
# Two points at one azimuth are a vertical edge; the second is moved on by this much.
_EDGE_DEG = 1e-6


def read_mask(document: Document) -> HorizonMask:
    records: Iterable[Record] = read_table(document, _COLUMNS) or _bare_pairs(document)
    points = [_point(document, record) for record in islice(records, limits.MASK_POINTS + 1)]
    if not 0 < len(points) <= limits.MASK_POINTS:
        amount = "too many" if points else "no"
        raise InputError(
            f"{document.name}: {amount} mask points; the limit is 1 to {limits.MASK_POINTS:,}"
        )
    if (declared := _COUNT.search(document.text)) and int(declared[1]) != len(points):
        raise InputError(
            f"{document.name}: NumberOfPoints is {declared[1]} but {len(points)} points follow"
        )
    return _skyline(points)


def _bare_pairs(document: Document) -> Iterator[Record]:
    """Azimuth and elevation with no header, between the keywords of STK or GMAT or alone."""
    for number, raw in enumerate(document.text.split("\n"), start=1):
        line = re.split(r"[#$%]", raw, maxsplit=1)[0].strip(" \t,;")
        if not line or _KEYWORD.match(line) or _COUNT.match(line):
            continue
        cells = [cell.strip(',"') for cell in re.split(r"[;\s]+", line, maxsplit=3) if cell != ","]
        cells = [cell.strip('"') for cell in line.split(",")] if len(cells) == 1 else cells
        if len(cells) != 2 or not any(c.isdigit() for c in cells[0]):
            raise InputError(
                f"{document.at(number)}: {quoted(raw.strip())} is not an azimuth and an elevation; "
                "allowed: CSV with the header azimuth,elevation, an STK .aem file, or a GMAT "
                "AzimuthElevationAngles file"
            )
        yield Record(number, dict(zip(_COLUMNS, cells, strict=True)), {})


def _point(document: Document, record: Record) -> tuple[float, float]:
    with located(f"{document.at(record.line)}: azimuth"):
        azimuth_deg = record.number("azimuth", limits.ANGLE_DEG)
    with located(f"{document.at(record.line)}: elevation"):
        return azimuth_deg, record.number("elevation", limits.MASK_ELEVATION_DEG)


def _skyline(points: list[tuple[float, float]]) -> HorizonMask:
    if points[0][0] > points[-1][0] and points == sorted(points, key=lambda p: -p[0]):
        points = points[::-1]  # The two sides of a vertical edge follow the file's direction.
    last_deg = max(azimuth_deg for azimuth_deg, _ in points)
    # The far end of a full circle is the left side of any edge at its near end.
    ordered = sorted(points, key=lambda p: (p[0] % 360, p[0] != last_deg))
    azimuths_deg: list[float] = []
    elevations_deg: list[float] = []
    for azimuth_deg, elevation_deg in dict.fromkeys((az % 360, el) for az, el in ordered):
        floor_deg = azimuths_deg[-1] + _EDGE_DEG if azimuths_deg else 0.0
        if max(azimuth_deg, floor_deg) < 360:
            azimuths_deg.append(max(azimuth_deg, floor_deg))
            elevations_deg.append(elevation_deg)
    return HorizonMask(tuple(azimuths_deg or [0.0]), tuple(elevations_deg or [points[0][1]]))
