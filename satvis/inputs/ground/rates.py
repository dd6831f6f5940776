"""A table of a link's rate by elevation or by range."""

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.limits import Range
from satvis.base.wording import counted
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column, Record
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.units import DEGREES, KILOMETRES, MEGABITS
from satvis.values.station import RateTable

_ELEVATION = Column(("elevation|elev|el|theta",), DEGREES, True, "min minimum from angle")
_RANGE = Column(("range|distance",), KILOMETRES, True, "max maximum slant to")
RATE = Column(("rate|throughput|bitrate",), MEGABITS, True, "data downlink bit net", strict=True)
_RATE_MBIT_S = Range(0, limits.DATA_RATE_MBIT_S.high, "Mbit/s")
_LIMITS = {"elevation_deg": limits.MASK_ELEVATION_DEG, "range_km": Range(50, 2_000_000, "km")}
_ALLOWED = "a table with the columns elevation_deg,rate_mbit_s or range_km,rate_mbit_s"


def read_rate_table(document: Document) -> RateTable:
    by_elevation = read_table(document, {"elevation_deg": _ELEVATION, "rate": RATE})
    by_range = read_table(document, {"range_km": _RANGE, "rate": RATE})
    if by_elevation and by_range:
        raise InputError(f"{document.name}: it has both elevation and range; allowed: {_ALLOWED}")
    rows = by_elevation or by_range
    if rows is None:
        raise refusal(document, "no header line names the columns of a rate table", _ALLOWED)
    key = "elevation_deg" if by_elevation else "range_km"

    records = list(rows)
    cells = [text for record in records for text in record.cells.values()]
    has_comma = any("," in text and not values.could_be_thousands(text) for text in cells)
    rates_mbit_s: dict[float, float] = {}
    for record in records:
        with located(record.where):
            for column in record.cells:
                values.require_unambiguous(record.bare(column)[0], "," if has_comma else ".")
            limit, rate_mbit_s = _row(record, key)
            if rates_mbit_s.setdefault(limit, rate_mbit_s) != rate_mbit_s:
                raise InputError(
                    f"{key} {limit:g} has the rates {rates_mbit_s[limit]:g} and {rate_mbit_s:g}; "
                    "allowed: one rate for each"
                )
            limits.require_at_most(len(rates_mbit_s), limits.RATE_ROWS, "the rows", "use fewer")
    if not any(rates_mbit_s.values()):
        raise InputError(f"{document.name}: no row has a rate above 0; allowed: {_ALLOWED}")
    ordered = sorted(rates_mbit_s, reverse=not by_elevation)
    top_mbit_s = max(rates_mbit_s.values())
    document.note(f"{counted(len(ordered), 'rate')} by {key}, up to {top_mbit_s:,g} Mbit/s")
    return RateTable(
        by="elevation_deg" if by_elevation else "range_km",
        limits=tuple(ordered),
        rates_mbit_s=tuple(rates_mbit_s[limit] for limit in ordered),
    )


def _row(record: Record, key: str) -> tuple[float, float]:
    """Its limit and its rate."""
    with located(key):
        limit = record.number(key, _LIMITS[key])
    with located("rate"):
        return limit, record.number("rate", _RATE_MBIT_S)
