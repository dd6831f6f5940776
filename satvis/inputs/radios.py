"""Giving each station its radio, and the rates that follow from it."""

from collections.abc import Sequence
from dataclasses import replace

from satvis.base.errors import InputError
from satvis.base.wording import listed_words
from satvis.inputs.option import Label
from satvis.inputs.settings import RADIO_KEYS, Settings
from satvis.values.radio import DEFAULT_MARGIN_DB, Mode, Radio, dvb_s2_modes
from satvis.values.station import Station


def with_radios(
    stations: Sequence[Station], settings: Settings, label: Label
) -> tuple[list[Station], list[str]]:
    """Also give warnings. A frequency and a data rate alone make no radio."""
    given = [key for key in RADIO_KEYS if getattr(settings, key) is not None]
    if not given:
        has_keys = any(s.gt_db_k is not None or s.losses_db is not None for s in stations)
        idle = f"a station's G/T and losses do nothing with no radio; give {label('eirp_dbw')}"
        return list(stations), [idle] * has_keys
    if settings.rate_table or any(station.rate_table for station in stations):
        raise InputError(
            f"{label(given[0])} and a rate table exclude each other, as a radio makes its own "
            "rates; give one"
        )
    radios = [_radio(station, settings, label) for station in stations]
    pairs = zip(stations, radios, strict=True)
    return [replace(s, radio=radio, rates=radio.rate_table()) for s, radio in pairs], []


def _radio(station: Station, settings: Settings, label: Label) -> Radio:
    rates_mbit_s = settings.radio_rates_mbit_s or [settings.data_rate_mbit_s or 0.0]
    symbol_rate_mbaud = settings.symbol_rate_mbaud
    if station.data_rate_mbit_s:
        rates_mbit_s, symbol_rate_mbaud = [station.data_rate_mbit_s], None
    gt_db_k = settings.gt_db_k if station.gt_db_k is None else station.gt_db_k
    losses_db = settings.losses_db if station.losses_db is None else station.losses_db
    needed = {"frequency_mhz": settings.frequency_mhz, "eirp_dbw": settings.eirp_dbw}
    needed["gt_db_k"] = gt_db_k
    if not symbol_rate_mbaud:
        needed["required_ebn0_db"] = settings.required_ebn0_db
    lacking = [label(key) for key, value in needed.items() if value is None]
    if not (symbol_rate_mbaud or all(rates_mbit_s)):
        keys = "data_rate_mbit_s", "radio_rates_mbit_s", "symbol_rate_mbaud"
        lacking.append(f"one of {', '.join(map(label, keys))}")
    if lacking or gt_db_k is None or settings.eirp_dbw is None:
        raise InputError(f"the radio for {station.name} lacks {listed_words(lacking)}")

    modes = dvb_s2_modes(symbol_rate_mbaud) if symbol_rate_mbaud else ()
    margin_db = settings.required_margin_db
    return Radio(
        frequency_mhz=settings.frequency_mhz or 0.0,
        eirp_dbw=settings.eirp_dbw,
        gt_db_k=gt_db_k,
        losses_db=losses_db or 0.0,
        required_margin_db=DEFAULT_MARGIN_DB if margin_db is None else margin_db,
        modes=modes
        or tuple(Mode(r, settings.required_ebn0_db or 0.0) for r in sorted(rates_mbit_s)),
    )
