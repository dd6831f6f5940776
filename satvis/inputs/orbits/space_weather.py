"""CelesTrak's space weather file, as text or CSV: observed indices, then predicted ones."""

import math
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.wording import UNIX_EPOCH, iso_date
from satvis.inputs.orbits.forecasts import index_or_hole, is_forecast, read_forecast
from satvis.inputs.text import times
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.tables import read_table
from satvis.values.decay import FLUX_SFU, Activity, Indices, usual_ap

_ALLOWED = (
    "CelesTrak's space weather as text or CSV, also as STK, GMAT and Orekit ship it; NASA's MSAFE "
    "table; NOAA's predicted solar cycle as JSON"
)
_COLUMNS = {
    "date": Column(("date",), required=True),
    "flux": Column(("f 10 7 obs",), required=True),
    "mean flux": Column(("f 10 7 obs center 81",), required=True),
    "Ap": Column(("ap avg",), required=True),
    "kind": Column(("f 10 7 data type",)),
}
# CelesTrak's other columns, which the model of the air does not need.
_IDLE = re.compile(r"BSRN|ND|KP|AP\d|CP|C9|ISN|F10[._]?7", re.IGNORECASE)
_TEXT_MARK = re.compile(r"^\s*(DATATYPE\s+CssiSpaceWeather|BEGIN\s+OBSERVED)", re.MULTILINE)
_NOT_DATA = re.compile(r"#|DATATYPE|VERSION|UPDATED|NUM_|MONTHLY_FIT_TYPE|BEGIN|END")
# The words in a line of the text form: observed, predicted for a day, and for a month.
_OBSERVED_WORDS = 33
_DAILY_WORDS = 32
_MONTHLY_WORDS = 12
_AP_WORD = 22
# How the CSV marks a prediction for a day, and for a month.
_PREDICTED_KINDS = "PRD", "PRM"
_FLUX_SFU = Range(40, 2000, "sfu")
# A day with no measurement has one of these.
_NO_FLUX = re.compile(r"|0([.,]0*)?|-1([.,]0*)?")
_NUMERIC_DATE = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d\d|\d{4})( 0?0:00(:00)?)?")
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
# Predictions come a month apart, and the first may skip one.
_LONGEST_GAP_DAYS = 62
_SHORTEST_MONTH_DAYS = 28
# A day's flux beyond this is a radio burst during the measurement, which heats no air.
_BURST_SFU = 400.0


class _Day(NamedTuple):
    """As it is written. A monthly prediction has no Ap."""

    where: str
    date: str
    flux: str
    mean_flux: str
    ap: str | None
    # A prediction gives way to what the file has for its date already.
    is_predicted: bool = False


def read_space_weather(document: Document) -> Activity:
    """Read a record or a forecast. Outside the file's dates, activity is mean."""
    if is_forecast(document):
        return read_forecast(document)
    days = list(_text_days(document) if _TEXT_MARK.search(document.text) else _csv_days(document))
    rows: list[tuple[float, float, float, float]] = []
    predicted_s = None
    repeated_s, odd_s = [], []
    for day in _with_plain_dates(days):
        with located(day.where):
            day_s = _start_s(day.date)
            if (
                rows
                and day_s <= rows[-1][0]
                and (day.is_predicted or day_s in (row[0] for row in rows[-_LONGEST_GAP_DAYS:]))
            ):
                repeated_s += [] if day.is_predicted else [day_s]
                continue
            if rows:
                _require_soon_after(day_s, rows[-1][0])
            flux_sfu = _flux_sfu("F10.7", day.flux, _FLUX_SFU)
            mean_sfu = _flux_sfu("the 81-day mean of F10.7", day.mean_flux, limits.MEAN_FLUX_SFU)
            ap = math.nan if day.ap is None else index_or_hole("Ap", day.ap, limits.AP)
        odd_s += [day_s] * (day.ap is not None and math.isnan(ap))
        if predicted_s is None and (day.is_predicted or day.ap is None):
            predicted_s = day_s
        rows.append((day_s, flux_sfu, mean_sfu, ap))
    if not rows:
        raise refusal(document, "it holds no day's indices", _ALLOWED)

    days_s, fluxes_sfu, means_sfu, aps = (np.array(column) for column in zip(*rows, strict=True))
    for column in (fluxes_sfu, means_sfu):
        column[np.isin(days_s, repeated_s)] = np.nan
    holes_s = np.union1d(
        days_s[np.isnan(fluxes_sfu + means_sfu)], [*_skipped_days_s(days_s), *odd_s]
    )
    with located(document.name):
        means_sfu = _filled(days_s, means_sfu)
        fluxes_sfu = _filled(days_s, np.where(fluxes_sfu > _BURST_SFU, means_sfu, fluxes_sfu))
    record = Indices(fluxes_sfu, means_sfu, np.where(np.isnan(aps), usual_ap(means_sfu), aps))
    dates = f"from {iso_date(days_s[0])} to {iso_date(days_s[-1])}"
    document.note(f"solar and geomagnetic indices {dates}")
    words = f"the given space weather {dates}, and mean solar activity at other times"
    return Activity(
        words,
        FLUX_SFU["mean"],
        days_s,
        record,
        holes_s=tuple(holes_s.tolist()),
        predicted_s=predicted_s,
    )


def _skipped_days_s(days_s: Floats) -> Floats:
    """Find the days that are left out between daily rows."""
    steps = np.diff(days_s) / DAY_S
    gaps = np.flatnonzero((steps[:-1] > 1) & (steps[1:] == 1))
    return np.concatenate([[], *(np.arange(days_s[k] + DAY_S, days_s[k + 1], DAY_S) for k in gaps)])


def _filled(days_s: Floats, flux_sfu: Floats) -> Floats:
    """Fill each hole along a straight line between its neighbours."""
    is_known = ~np.isnan(flux_sfu)
    # The months of a prediction are smooth, so any number of them can be filled.
    is_month = np.diff(days_s, prepend=days_s[0]) >= _SHORTEST_MONTH_DAYS * DAY_S
    edges_s = np.concatenate([days_s[:1], days_s[is_known | is_month], days_s[-1:]])
    longest = np.diff(edges_s).argmax()
    from_s, until_s = edges_s[longest : longest + 2]
    if not is_known.any():
        raise InputError(
            "no row is usable; allowed: each date once, with an F10.7 that is in range"
        )
    if until_s - from_s > _LONGEST_GAP_DAYS * DAY_S:
        raise InputError(
            f"F10.7 is missing from {iso_date(from_s)} to {iso_date(until_s)}; allowed: holes of "
            f"up to {_LONGEST_GAP_DAYS} days"
        )
    return np.interp(days_s, days_s[is_known], flux_sfu[is_known])


def _with_plain_dates(days: list[_Day]) -> list[_Day]:
    """Undo a spreadsheet's respelling. The rows follow by a day, which tells it from the month."""
    found = [_NUMERIC_DATE.fullmatch(day.date) for day in days]
    parts = [(int(match[1]), int(match[2]), int(match[3])) for match in found if match]
    if not parts or len(parts) < len(days):
        return days
    firsts, seconds, _ = np.transpose(parts)
    day_first = np.sum(np.diff(firsts) == 1) - np.sum(np.diff(seconds) == 1)
    if max(firsts) > 12 or max(seconds) > 12:
        day_first = max(firsts) - max(seconds)
    if not day_first:
        raise InputError(
            f"{days[0].where}: {quoted(days[0].date)} is ambiguous, as its day and month could be "
            "swapped; allowed: as in 2026-01-31"
        )
    ordered = ((c, b, a) if day_first > 0 else (c, a, b) for a, b, c in parts)
    return [
        day._replace(date=f"{times.full_year(year)}-{month:02}-{of_month:02}")
        for day, (year, month, of_month) in zip(days, ordered, strict=True)
    ]


def _text_days(document: Document) -> Iterator[_Day]:
    is_predicted = False
    for number, line in enumerate(document.text.split("\n"), start=1):
        words = line.split()
        if words[:1] == ["BEGIN"]:
            is_predicted = words[1:] != ["OBSERVED"]
        if not words or _NOT_DATA.match(words[0]):
            continue
        if len(words) not in (_OBSERVED_WORDS, _DAILY_WORDS, _MONTHLY_WORDS):
            raise InputError(
                f"{document.at(number)}: {quoted(line)} has {len(words)} values; allowed: "
                f"{_OBSERVED_WORDS}, or in a prediction {_DAILY_WORDS} or {_MONTHLY_WORDS}"
            )
        # The observed flux, as opposed to that adjusted to 1 au, closes the line.
        flux, mean_flux, _ = words[-3:]
        ap = None if len(words) == _MONTHLY_WORDS else words[_AP_WORD]
        yield _Day(document.at(number), "-".join(words[:3]), flux, mean_flux, ap, is_predicted)


def _csv_days(document: Document) -> Iterator[_Day]:
    records = read_table(document, _COLUMNS, is_known=_IDLE.match)
    if records is None:
        raise refusal(document, "not a space weather file", _ALLOWED)
    for record in records:
        cells = record.cells
        yield _Day(
            where=record.where,
            date=cells.get("date", ""),
            flux=cells.get("flux", ""),
            mean_flux=cells.get("mean flux", ""),
            ap=cells.get("Ap"),
            is_predicted=cells.get("kind", "").upper() in _PREDICTED_KINDS,
        )


def _start_s(text: str) -> float:
    if re.fullmatch(r"[0-9]{5}", text):
        day = _SPREADSHEET_DAY_ZERO + timedelta(int(text))
        return times.time_s(day)
    if named := re.fullmatch(r"(\d\d?[- ][A-Za-z]{3}[- ])(\d\d)", text):
        text = f"{named[1]}{times.full_year(int(named[2]))}"
    try:
        return (date.fromisoformat(text) - UNIX_EPOCH.date()).days * DAY_S
    except ValueError:
        return times.time_s(text) // DAY_S * DAY_S


def _require_soon_after(day_s: float, previous_s: float) -> None:
    if not 0 < day_s - previous_s <= _LONGEST_GAP_DAYS * DAY_S:
        raise InputError(
            f"{iso_date(day_s)} follows {iso_date(previous_s)}; allowed: 1 to {_LONGEST_GAP_DAYS} "
            "days later"
        )


def _flux_sfu(name: str, text: str, allowed: Range) -> float:
    return math.nan if _NO_FLUX.fullmatch(text) else index_or_hole(name, text, allowed)
