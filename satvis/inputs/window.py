"""The time that a run covers."""

import math
from collections.abc import Sequence
from statistics import median_low

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError
from satvis.base.wording import iso_time, warning_group
from satvis.inputs.overrides import MergedSettings
from satvis.values.orbit import Satellite, label


def window_s(
    merged: MergedSettings, satellites: Sequence[Satellite]
) -> tuple[float, float, list[str]]:
    """Its start and end, and warnings."""
    settings = merged.settings
    warnings = list[str]()
    start_s, end_s = settings.start, settings.end
    tables_s = [satellite.table_span_s for satellite in satellites if satellite.table_span_s]
    first_s = min((first_s for first_s, _ in tables_s), default=None)
    last_s = max((last_s for _, last_s in tables_s), default=None)
    if first_s is not None and last_s is not None:
        first_s, last_s = math.ceil(first_s * 1000) / 1000, math.floor(last_s * 1000) / 1000
        start_s = first_s if start_s is None else start_s
    if start_s is None:
        start_s, warnings = _newest_epoch_s(satellites, merged.label("start"))
    # To the millisecond, as printed, so that the printed window repeats the run.
    start_s = round(start_s, 3)
    if first_s is not None and last_s is not None:
        if end_s is None and "days" not in merged.given:
            end_s = last_s
        if start_s >= last_s or (end_s or start_s + settings.days * DAY_S) <= first_s:
            raise InputError(
                f"{merged.label('start')}: the window from {iso_time(start_s)} misses the "
                f"ephemeris; allowed: {iso_time(first_s)} to {iso_time(last_s)}"
            )
    warnings += _before_separation(satellites, start_s)
    if end_s is None:
        return start_s, round(start_s + settings.days * DAY_S, 3), warnings
    end_s = round(end_s, 3)
    where = f"{merged.label('end')}: {iso_time(end_s)}"
    if end_s <= start_s:
        raise InputError(
            f"{where} is not after the start; allowed: a time after {iso_time(start_s)}"
        )
    days = (end_s - start_s) / DAY_S
    limits.require_at_most(
        days, int(limits.DAYS.high), f"{where}: the window in days", "end sooner"
    )
    return start_s, end_s, warnings


def _before_separation(satellites: Sequence[Satellite], start_s: float) -> list[str]:
    early = [
        f"{label(satellite)}, {iso_time(satellite.epoch_s)}"
        for satellite in satellites
        if satellite.design and satellite.element_sets and start_s < satellite.epoch_s - 1
    ]
    template = "the window starts before the state ({}), so its first passes may never be flown"
    return warning_group(early, "satellites", template, most_listed=1)


def _newest_epoch_s(satellites: Sequence[Satellite], flag: str) -> tuple[float, list[str]]:
    newest = max(satellites, key=lambda satellite: satellite.epoch_s)
    days = (newest.epoch_s - median_low(s.epoch_s for s in satellites)) / DAY_S
    warning = (
        f"the window starts at the newest epoch, {iso_time(newest.epoch_s)} of {label(newest)}, "
        f"which is {days:.1f} days after the median epoch; choose another with {flag}"
    )
    warnings = [warning] if days > 1 else []
    oldest_s = min((s.element_sets[0].epoch_s for s in satellites if s.evolves), default=None)
    if oldest_s is not None:
        warnings.append(
            f"the window starts at the newest epoch, so older element sets go unused; to follow "
            f"them, give {flag}, from {iso_time(oldest_s)} on"
        )
    return newest.epoch_s, warnings
