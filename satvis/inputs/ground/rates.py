"""A table of a link's rate by elevation or by range, for all stations or for each."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError, located
from satvis.base.limits import Range
from satvis.base.wording import counted
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.records import Record
from satvis.inputs.text.tables import read_table
from satvis.inputs.text.units import DEGREES, KILOMETRES, MEGABITS
from satvis.values.station import RateTable

# By the name of a station. The rows that name none are under "".
RateTables = dict[str, RateTable]

_ELEVATION = "elevation|elev|el|theta"
_RANGE = "range|distance"
_RATE = Column(("rate|throughput|bitrate",), MEGABITS, True, "data downlink bit net", strict=True)
_STATION = Column(("station|site|gs",), extras="name ground id")
_RATE_MBIT_S = Range(0, limits.DATA_RATE_MBIT_S.high, "Mbit/s")
_NUMBER = re.compile(r"[-+]?\d+,\d+")
_NO_SURE_MARK = "?"
_ALLOWED = "a table with the columns elevation_deg,rate_mbit_s or range_km,rate_mbit_s"


class _Kind(NamedTuple):
    by: Literal["elevation_deg", "range_km"]
    # Where a rising satellite meets a row, and where it leaves it.
    begins: Column
    ends: Column
    allowed: Range
    # A limit times this grows as the satellite rises.
    sign: int
    # No satellite gets beyond this.
    last: float


_KINDS = (
    _Kind(
        "elevation_deg",
        Column((_ELEVATION,), DEGREES, True, "min minimum from lower low start angle limit"),
        Column((f"{_ELEVATION} max|maximum|to|upper|high|end",), DEGREES, extras="angle limit up"),
        limits.MASK_ELEVATION_DEG,
        sign=1,
        last=90,
    ),
    _Kind(
        "range_km",
        Column((_RANGE,), KILOMETRES, True, "max maximum slant to upper limit"),
        Column((f"{_RANGE} min|minimum|from|lower",), KILOMETRES, extras="slant limit"),
        Range(50, 2_000_000, "km"),
        sign=-1,
        last=-50,
    ),
)


class _Step(NamedTuple):
    rate_mbit_s: float
    # With the sign of its kind.
    end: float


def read_rate_tables(document: Document) -> RateTables:
    """Read a file's rows. Of a table with both an elevation and a range, the elevation serves."""
    for kind in _KINDS:
        columns = {kind.by: kind.begins, "end": kind.ends, "rate": _RATE, "station": _STATION}
        if rows := read_table(document, columns):
            break
    else:
        raise refusal(document, "no header line names the columns of a rate table", _ALLOWED)

    records = list(rows)
    decimal_mark = _decimal_mark(records)
    steps: dict[str, dict[float, _Step]] = defaultdict(dict)
    for record in records:
        with located(record.where):
            for column in record.cells.keys() - {"station"}:
                values.require_unambiguous(record.bare(column)[0], decimal_mark)
            _add_row(record, kind, steps[record.cells.get("station", "")])
    rates_mbit_s = [step.rate_mbit_s for by_limit in steps.values() for step in by_limit.values()]
    if not any(rates_mbit_s):
        raise InputError(f"{document.name}: no row has a rate above 0; allowed: {_ALLOWED}")
    rates = counted(len(rates_mbit_s), "rate")
    document.note(f"{rates} by {kind.by}, up to {max(rates_mbit_s):,g} Mbit/s")
    return {station: _table(by_limit, kind) for station, by_limit in steps.items()}


def _decimal_mark(records: list[Record]) -> str:
    """Tell which mark the numbers use. If only an unused column has a comma, neither is sure."""

    def is_shown(mark: str, cells: Iterable[str]) -> bool:
        return any(mark in text and not values.could_be_thousands(text) for text in cells)

    used = [text for row in records for key, text in row.cells.items() if key != "station"]
    unused = (text for row in records for text in row.unused.values() if _NUMBER.fullmatch(text))
    if is_shown(",", used):
        return ","
    return _NO_SURE_MARK if is_shown(",", unused) and not is_shown(".", used) else "."


def _add_row(record: Record, kind: _Kind, steps: dict[float, _Step]) -> None:
    with located(kind.by):
        limit = record.number(kind.by, kind.allowed)
    with located("rate"):
        step = _Step(record.number("rate", _RATE_MBIT_S), math.inf)
    if "end" in record.cells:
        with located(record.places["end"].header):
            end = record.number("end", kind.allowed._replace(low=min(kind.allowed.low, 0)))
            if kind.sign * end <= kind.sign * limit:
                raise InputError(f"from {limit:g} to {end:g} the row never holds; swap the two")
        step = step._replace(end=kind.sign * end)
    if (known := steps.setdefault(kind.sign * limit, step)) != step:
        raise InputError(
            f"{kind.by} {limit:g} has the rates {known.rate_mbit_s:g} and {step.rate_mbit_s:g}; "
            "allowed: one row for each"
        )
    limits.require_at_most(len(steps), limits.RATE_ROWS, "the rows", "use fewer")


def _table(steps: dict[float, _Step], kind: _Kind) -> RateTable:
    """At each limit, the row holds that began last and has not ended. With none, the rate is 0."""
    edges = sorted({*steps, *(step.end for step in steps.values() if step.end < kind.last)})
    rates_mbit_s = []
    holding = [_Step(0.0, math.inf)]
    for edge in edges:
        holding += [steps[edge]] if edge in steps else []
        while holding[-1].end <= edge:
            holding.pop()
        rates_mbit_s.append(holding[-1].rate_mbit_s)
    return RateTable(kind.by, tuple(kind.sign * edge for edge in edges), tuple(rates_mbit_s))
