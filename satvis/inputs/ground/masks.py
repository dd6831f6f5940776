"""Horizon masks from CSV, PVGIS, STK .aem and GMAT files."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import groupby, islice, pairwise, takewhile

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import counted
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import looks_like, refusal
from satvis.inputs.text.nested import json_records, read_json
from satvis.inputs.text.records import ERROR_CELL, Layout, Record, record_of
from satvis.inputs.text.tables import name_unused, read_table
from satvis.inputs.text.units import DEGREES
from satvis.values.station import HorizonMask

_ELEVATION = "elevation|elev|el"
_EXTRAS = "horizon mask angle min minimum terrain obstacle decimal"
_COLUMNS = {
    "azimuth": Column(
        ("azimuth", "azim|azi|az", "bearing"),
        DEGREES,
        True,
        f"{_EXTRAS} true from north south",
        conventions="south magnetic counter counterclockwise anticlockwise ccw",
    ),
    "elevation": Column(
        (f"horizon|min {_ELEVATION}", "elevation", "elev|el", "horizon", "mask", "altitude", "alt"),
        DEGREES,
        True,
        _EXTRAS,
        conventions="zenith",
    ),
}
_PVGIS = {"azimuth": Column(("a",), required=True), "elevation": Column(("h hor",), required=True)}
_ALLOWED = (
    "CSV with the header azimuth,elevation, a PVGIS horizon, an STK .aem file, or a GMAT mask file"
)
_KEYWORD = re.compile(
    r"stk\.v|begin\s|end\s|(azimuthelevation|elevationazimuth)angles"
    r"|coordinateaxes\s+(default|parentbody)",
    re.IGNORECASE,
)
_FLAGS = re.IGNORECASE | re.MULTILINE
_COUNT = re.compile(r"^[ \t]*(Num(?:berOf)?Points)[ \t]+(\d{1,9})[ \t]*$", _FLAGS)
_STK_DATA = re.compile(r"^[ \t]*Begin[ \t]+AzElMaskData", _FLAGS)
# Any keyword may stand above STK's data, but for one that turns the mask.
_STK_KEYWORD = re.compile(r"(?!coordinateaxes)[a-z]", re.IGNORECASE)
_COMMENT = re.compile(r"[#$%!]|//")
# Azimuth and elevation, in degrees.
Point = tuple[float, float]

# Points at one azimuth are a vertical edge; each is moved on from the last by this much.
_EDGE_DEG = 1e-6


def read_mask(document: Document) -> HorizonMask:
    records = list(islice(_records(document), limits.MASK_POINTS + 1))
    if not 0 < len(records) <= limits.MASK_POINTS:
        amount = "too many" if records else "no"
        raise InputError(
            f"{document.name}: {amount} mask points; the limit is 1 to {limits.MASK_POINTS:,}"
        )
    points = [_point(record) for record in records]
    if (declared := _COUNT.search(document.text)) and int(declared[2]) != len(points):
        raise InputError(
            f"{document.name}: {declared[1]} is {declared[2]} but {len(points)} points follow"
        )
    places = records[0].places
    sources = [f"{key} from {quoted(place.header)}" for key, place in places.items()]
    sources = [] if list(places) == [place.header for place in places.values()] else sources
    header = words(places["azimuth"].header)
    if header == ["a"] or "south" in header:
        points = [(azimuth_deg + 180, top_deg) for azimuth_deg, top_deg in points]
        sources.append("counted from south in the file")
    for doubt in doubts(points, from_north="north" in header):
        document.warn(doubt)
    azimuth_deg, top_deg = max(points, key=lambda point: point[1])
    highest = f"highest obstacle {top_deg:g}° at azimuth {azimuth_deg % 360:g}°"
    document.note("; ".join([counted(len(points), "mask point"), highest, *sources]))
    return skyline(points)


def holds_a_mask(text: str) -> bool:
    """Whether the top of a sheet starts as a mask does."""
    try:
        return any(_records(Document("", text)))
    except InputError:
        return False


def _records(document: Document) -> Iterable[Record]:
    if document.text.lstrip().startswith(("{", "[")):
        return _from_json(document)
    if pvgis := read_table(document, _PVGIS):
        # A legend in words follows the rows.
        return takewhile(lambda row: not re.match("[A-Z]", row.cells.get("azimuth", "")), pvgis)
    return read_table(document, _COLUMNS) or _bare_pairs(document)


def _from_json(document: Document) -> Iterator[Record]:
    data = read_json(document)
    outputs = data.get("outputs") if isinstance(data, dict) else None
    if isinstance(outputs, dict) and "horizon_profile" in outputs:
        data = outputs["horizon_profile"]
    unused: dict[str, str] = {}
    for number, item in enumerate(json_records(data), start=1):
        fields = item if isinstance(item, dict) else {}
        columns = _PVGIS if "H_hor" in fields else _COLUMNS
        record = record_of(f"{document.name}, record {number}", fields, columns)
        if len(record.places) < len(columns):
            raise refusal(document, f"record {number} has no azimuth and elevation", _ALLOWED)
        unused.update(record.unused)
        yield record
    name_unused(document, unused)


def _bare_pairs(document: Document) -> Iterator[Record]:
    """Azimuth and elevation with no header, between the keywords of STK or GMAT or alone."""
    keys = list(_COLUMNS)
    stk_data = _STK_DATA.search(document.text)
    stk_header_lines = document.text.count("\n", 0, stk_data.start()) if stk_data else 0
    layout = Layout(keys, _COLUMNS)
    range_lines = 0
    for number, raw in enumerate(document.text.split("\n"), start=1):
        line = raw if ERROR_CELL.match(raw.lstrip()) else _COMMENT.split(raw, maxsplit=1)[0]
        line = line.strip(" \t,;")
        if number <= stk_header_lines and _STK_KEYWORD.match(line):
            continue
        if line.lower().startswith("elevationazimuth"):
            keys = ["elevation", "azimuth"]
        for doubt in () if line else layout.heed(raw):
            document.warn(f"line {number}: {doubt}")
        if not line or _KEYWORD.match(line) or _COUNT.match(line):
            continue
        cells = [cell.strip(',"') for cell in re.split(r"[;\s]+", line, maxsplit=3) if cell != ","]
        cells = [cell.strip('"') for cell in line.split(",")] if len(cells) == 1 else cells
        if range_lines:
            range_lines -= 1
            if len(cells) == 2:
                continue
            raise InputError(
                f"{document.at(number)}: {quoted(raw.strip())} stands where the point above has "
                "another range; allowed: an elevation and a range"
            )
        if stk_data and len(cells) == 3 and re.fullmatch(r"[0-9]{1,9}", cells[2]):
            # A full mask counts the lines that follow: how far away the lower obstacles are.
            range_lines = int(cells.pop())
        if len(cells) != 2 or not any(c.isdigit() for c in cells[0]):
            if looks_like(document) not in (None, "a horizon mask"):
                raise refusal(document, "", _ALLOWED)
            raise InputError(
                f"{document.at(number)}: {quoted(raw.strip())} is not an azimuth and an elevation; "
                f"allowed: {_ALLOWED}"
            )
        yield Record(document.at(number), dict(zip(keys, cells, strict=True)), layout.places)


def _point(record: Record) -> Point:
    with located(f"{record.where}: azimuth"):
        azimuth_deg = record.number("azimuth", limits.ANGLE_DEG)
    with located(f"{record.where}: elevation"):
        return azimuth_deg, record.number("elevation", limits.MASK_ELEVATION_DEG)


def skyline(points: list[Point]) -> HorizonMask:
    points = _clockwise(points) or points
    # Where the ends of a full circle meet, the far end is the left side of any edge.
    ordered = sorted(points, key=lambda point: (point[0] % 360, -(point[0] // 360)))
    azimuths_deg: list[float] = []
    elevations_deg: list[float] = []
    for (azimuth_deg, elevation_deg), _ in groupby((az % 360, el) for az, el in ordered):
        floor_deg = azimuths_deg[-1] + _EDGE_DEG if azimuths_deg else 0.0
        if max(azimuth_deg, floor_deg) < 360:
            azimuths_deg.append(max(azimuth_deg, floor_deg))
            elevations_deg.append(elevation_deg)
    return HorizonMask(tuple(azimuths_deg or [0.0]), tuple(elevations_deg or [points[0][1]]))


def _clockwise(points: list[Point]) -> list[Point] | None:
    """With azimuths that never fall, if the points go round at most once in either direction."""
    for wraps in (0, 1):
        for way in (points, points[::-1]):
            falls = [k for k in range(1, len(way)) if way[k][0] < way[k - 1][0]]
            if len(falls) == wraps and (not falls or way[-1][0] <= way[0][0]):
                cut = falls[0] if falls else len(way)
                return way[:cut] + [(az + 360, el) for az, el in way[cut:]]
    return None


def doubts(points: list[Point], from_north: bool) -> Iterator[str]:
    """Shapes and ranges that suggest another convention."""
    azimuths_deg = sorted(azimuth_deg for azimuth_deg, _ in points)
    low_deg, high_deg = azimuths_deg[0], azimuths_deg[-1]
    if _clockwise(points) is None:
        yield (
            "the azimuth doubles back, as in the outline of an obstacle; the points are sorted by "
            "azimuth, so give only the skyline, once round"
        )
    if low_deg < 0 and high_deg <= 180 and not from_north:
        yield (
            "azimuths from -180° to 180° often count from south, but these are read from north; "
            "to settle it, head the column 'azimuth from south' or 'azimuth from north'"
        )
    around_deg = sorted(azimuth_deg % 360 for azimuth_deg in azimuths_deg)
    gaps = pairwise([*around_deg, around_deg[0] + 360])
    left_deg, right_deg = max(gaps, key=lambda gap: gap[1] - gap[0])
    if len(points) > 2 and low_deg < high_deg <= math.tau + 0.01:
        yield "no azimuth is over 2π, but they are read as degrees; for radians, use azimuth_rad"
    elif right_deg - left_deg > 180 and len({top_deg for _, top_deg in points}) > 1:
        yield (
            f"there is no point from azimuth {left_deg:g}° round to {right_deg % 360:g}°, so the "
            "mask runs straight between those two; check that azimuth is the first column"
        )
    if min(top_deg for _, top_deg in points) >= 60:
        yield "every elevation is 60° or more; angles from the zenith would look like that"
