"""Monthly forecasts of solar activity, with their low and high curves: NASA's and NOAA's."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import Range
from satvis.base.wording import iso_date
from satvis.inputs.text import times, values
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import json_records, read_json
from satvis.values.decay import FLUX_SFU, Activity, Indices, usual_ap

_MSAFE_ROW = re.compile(r"^[ \t]*(\d{4})\.\d+[ \t]+([A-Za-z]{3})\b(.*)", re.MULTILINE)
# MSAFE's 95th, 50th and 5th percentiles of the flux, and then of Ap.
_MSAFE_ORDER = "high", "mean", "low"
_MSAFE_ODDS_PCT = 90
# NOAA's bands by their chance, the widest first. Each has a key for its low and its high curve.
_NOAA_BANDS = {75: "75_f10.7", 50: "_f10.7"}
_LONGEST_MONTH_S = 31 * DAY_S


class _Month(NamedTuple):
    """As it is written, with a value for each curve. NOAA gives no Ap."""

    where: str
    start: str
    flux: dict[str, object]
    odds_pct: int
    ap: dict[str, object] | None = None


def is_forecast(document: Document) -> bool:
    return bool(_MSAFE_ROW.search(document.text) or '"predicted_f10.7"' in document.text)


def read_forecast(document: Document) -> Activity:
    """Give the middle curve, which holds all three. Outside its dates each has a steady flux."""
    is_json = document.text.lstrip().startswith(("[", "{"))
    starts_s: list[float] = []
    rows: list[Floats] = []
    for month in _noaa_months(document) if is_json else _msafe_months(document):
        with located(month.where):
            start_s = times.time_s(month.start)
            if start_s in starts_s:
                rows[starts_s.index(start_s)][:] = np.nan
                continue
            if starts_s and not 0 < start_s - starts_s[-1] <= 2 * _LONGEST_MONTH_S:
                raise InputError(
                    f"{iso_date(start_s)} follows {iso_date(starts_s[-1])}; allowed: the next month"
                )
            starts_s.append(start_s)
            rows.append(_indices(month))
    is_sound = np.array([not np.isnan(row).any() for row in rows])
    if not is_sound.any():
        raise InputError(
            f"{document.name}: no month of the forecast is usable; allowed: F10.7 from "
            f"{limits.MEAN_FLUX_SFU} that rises from low to high, and Ap from {limits.AP}"
        )
    # The last value holds to the end of its month.
    next_month = np.datetime64(int(starts_s[-1]), "s").astype("datetime64[M]") + 1
    day_s = np.append(starts_s, next_month.astype("datetime64[s]").astype(float) - DAY_S)
    dates = f"from {iso_date(day_s[0])} to {iso_date(day_s[-1])}"
    document.note(
        f"a forecast of solar activity {dates}, whose band has a chance of {month.odds_pct}%"
    )
    holes_s = [np.arange(day_s[k], day_s[k + 1], DAY_S) for k in np.flatnonzero(~is_sound)]
    curves: dict[str, Activity] = {}
    for (name, steady_sfu), columns in zip(FLUX_SFU.items(), np.transpose(rows), strict=True):
        flux_sfu, ap = (np.interp(day_s, day_s[:-1][is_sound], c[is_sound]) for c in columns)
        words = f"the forecast's {name} solar activity"
        record = Indices(flux_sfu, flux_sfu, ap)
        curves[name] = Activity(
            words,
            steady_sfu,
            day_s,
            record,
            curve=name,
            curves=curves,
            odds_pct=month.odds_pct,
            holes_s=tuple(np.concatenate([[], *holes_s]).tolist()),
        )
    return curves["mean"]


def index_or_hole(name: str, value: object, allowed: Range) -> float:
    """Read a number. One that is out of range is NaN, and is filled in as a missing one is."""
    with located(name):
        number = values.number(value, limits.ANY_NUMBER, decimal_comma=True)
    return number if allowed.low <= number <= allowed.high else math.nan


def _indices(month: _Month) -> Floats:
    """Give the flux and then Ap, each from low to high. Curves out of order are a hole too."""
    flux_sfu = np.array(
        [index_or_hole("F10.7", month.flux[k], limits.MEAN_FLUX_SFU) for k in FLUX_SFU]
    )
    if not (np.diff(flux_sfu) >= 0).all():
        flux_sfu[:] = np.nan
    if not month.ap:
        return np.array([flux_sfu, usual_ap(flux_sfu)])
    return np.array([flux_sfu, [index_or_hole("Ap", month.ap[k], limits.AP) for k in FLUX_SFU]])


def _msafe_months(document: Document) -> Iterator[_Month]:
    for number, line in enumerate(document.text.split("\n"), start=1):
        if not (row := _MSAFE_ROW.match(line)):
            if re.match(r"\s*\d{4}\.", line):
                raise InputError(f"{document.at(number)}: {quoted(line.strip())} has no month")
            continue
        cells = row[3].split()
        if len(cells) != 2 * len(_MSAFE_ORDER):
            raise InputError(
                f"{document.at(number)}: {quoted(line.strip())} has {len(cells)} values; allowed: "
                "three percentiles of F10.7, and three of Ap"
            )
        flux, ap = (
            dict(zip(_MSAFE_ORDER, curves, strict=True)) for curves in (cells[:3], cells[3:])
        )
        yield _Month(
            document.at(number), f"1 {row[2]} {row[1]}", dict(flux), _MSAFE_ODDS_PCT, dict(ap)
        )


def _noaa_months(document: Document) -> Iterator[_Month]:
    rows = list(json_records(read_json(document)))
    for odds_pct, ending in _NOAA_BANDS.items():  # noqa: B007
        keys = {"low": f"low{ending}", "mean": "predicted_f10.7", "high": f"high{ending}"}
        if all(isinstance(row, dict) and row.keys() >= {*keys.values()} for row in rows):
            break
    for number, row in enumerate(rows, start=1):
        where = f"{document.name}, record {number}"
        for key in ("time-tag", *keys.values()):
            if not isinstance(row, dict) or key not in row:
                raise InputError(f"{where}: it has no {key}; allowed: NOAA's predicted solar cycle")
        start = re.sub(r"^(\d{4}-\d\d)$", r"\1-01", str(row["time-tag"]))
        yield _Month(where, start, {name: row[key] for name, key in keys.items()}, odds_pct)
