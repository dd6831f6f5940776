"""CelesTrak's space weather file, as text or CSV: observed indices, then predicted ones."""

import math
import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.wording import UNIX_EPOCH, iso_date
from satvis.inputs.text import values
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import refusal
from satvis.inputs.text.tables import read_table
from satvis.values.activity import FLUX_SFU, Activity, Indices, usual_ap

_ALLOWED = "CelesTrak's SW-All or SW-Last5Years, as text or CSV"
_COLUMNS = {
    "date": Column(("date",), required=True),
    "flux": Column(("f 10 7 obs",), required=True),
    "mean flux": Column(("f 10 7 obs center 81",), required=True),
    "Ap": Column(("ap avg",), required=True),
}
# CelesTrak's other columns, which the model of the air does not need.
_IDLE = re.compile(r"BSRN|ND|KP|AP\d|CP|C9|ISN|F10[._]?7", re.IGNORECASE)
_TEXT_MARK = re.compile(r"^\s*(DATATYPE\s+CssiSpaceWeather|BEGIN\s+OBSERVED)", re.MULTILINE)
_NOT_DATA = re.compile(r"#|DATATYPE|VERSION|UPDATED|NUM_|BEGIN|END")
# The words in a line of the text form: observed, predicted for a day, and for a month.
_OBSERVED_WORDS = 33
_DAILY_WORDS = 32
_MONTHLY_WORDS = 12
_AP_WORD = 22
_FLUX_SFU = Range(40, 2000, "sfu")
_AP = Range(0, 400)
# Predictions come a month apart, and the first may skip one.
_LONGEST_GAP_DAYS = 62
# A day's flux beyond this is a radio burst during the measurement, which heats no air.
_BURST_SFU = 400.0


class _Day(NamedTuple):
    """As it is written. A monthly prediction has no Ap."""

    where: str
    date: str
    flux: str
    mean_flux: str
    ap: str | None


def read_space_weather(document: Document) -> Activity:
    """Outside the file's dates, activity is mean."""
    days = _text_days(document) if _TEXT_MARK.search(document.text) else _csv_days(document)
    rows: list[tuple[float, float, float, float]] = []
    for day in days:
        with located(day.where):
            day_s = _start_s(day.date, rows[-1][0] if rows else None)
            flux_sfu = _number("F10.7", day.flux, _FLUX_SFU)
            mean_sfu = _number("the 81-day mean of F10.7", day.mean_flux, limits.SOLAR_FLUX_SFU)
            ap = math.nan if day.ap is None else _number("Ap", day.ap, _AP)
        rows.append((day_s, flux_sfu, mean_sfu, ap))
    if not rows:
        raise refusal(document, "it holds no day's indices", _ALLOWED)

    days_s, fluxes_sfu, means_sfu, aps = (np.array(column) for column in zip(*rows, strict=True))
    record = Indices(
        flux_sfu=np.where(fluxes_sfu > _BURST_SFU, means_sfu, fluxes_sfu),
        mean_flux_sfu=means_sfu,
        ap=np.where(np.isnan(aps), usual_ap(means_sfu), aps),
    )
    dates = f"from {iso_date(days_s[0])} to {iso_date(days_s[-1])}"
    document.note(f"solar and geomagnetic indices {dates}")
    words = f"the given space weather {dates}, and mean solar activity at other times"
    return Activity(words, FLUX_SFU["mean"], days_s, record)


def _text_days(document: Document) -> Iterator[_Day]:
    for number, line in enumerate(document.text.split("\n"), start=1):
        words = line.split()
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
        yield _Day(document.at(number), "-".join(words[:3]), flux, mean_flux, ap)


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
        )


def _start_s(text: str, previous_s: float | None) -> float:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{quoted(text)} is not a date; allowed: as in 2026-01-31") from None
    start_s = (day - UNIX_EPOCH.date()).days * DAY_S
    if previous_s is not None and not 0 < start_s - previous_s <= _LONGEST_GAP_DAYS * DAY_S:
        raise InputError(
            f"{day} follows {iso_date(previous_s)}; allowed: 1 to {_LONGEST_GAP_DAYS} days later"
        )
    return start_s


def _number(name: str, text: str, allowed: Range) -> float:
    with located(name):
        return values.number(text, allowed, decimal_comma=True)
