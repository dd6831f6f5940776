"""Records and forecasts of solar activity, as their producers and spreadsheets write them."""

import json
import tomllib
from datetime import date, timedelta

import numpy as np
import pytest
from samples import space_weather_csv, space_weather_text

import satvis
from satvis import InputError
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.text.files import Document

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
FALLING = {"altitude_km": 330, "inclination_deg": 52, "ballistic_coefficient_kg_m2": 50}
# Well within the forecasts.
START = "2026-03-01"
DAYS = [(date(2026, 1, 1) + timedelta(k), 100 + k, 110, 5) for k in range(10)]
MONTHS = [date(2026 + k // 12, 1 + k % 12, 1) for k in range(24)]
MSAFE = "TIME  F10.7  Ap\n 95.0% 50% 5.0% 95.0% 50% 5.0%\n" + "".join(
    f" {m.year + (m.month - 1) / 12:.4f} {m:%b} 215 123 70 17 13 8\n".upper() for m in MONTHS
)


def noaa(low, mean, high):
    fluxes = {"predicted_f10.7": mean, "high_f10.7": high, "low_f10.7": low}
    return json.dumps([{"time-tag": f"{m:%Y-%m}", "predicted_ssn": 50, **fluxes} for m in MONTHS])


def read(text):
    return read_space_weather(Document("file", text))


def reentries_s(**keys):
    decay = satvis.load_scenario(**FALLING, **keys, start=START, days=600).satellites[0].decay
    return [fall.reentry_s for fall in (decay.at_low_activity, decay.flown, decay.at_high_activity)]


def test_a_fit_gives_way_to_the_predictions_and_goes_on_after_them():
    def block(name, days):
        return space_weather_text(days).partition("up\n")[2].replace("OBSERVED", name)

    predicted = block("MONTHLY_PREDICTED", [(MONTHS[1], 150, 150, None)])
    fit = block("MONTHLY_FIT", [(month, 90, 90, 7) for month in MONTHS[1:3]])
    activity = read(f"{space_weather_text(DAYS)}{predicted}MONTHLY_FIT_TYPE  some\n{fit}")
    assert activity.record.flux_sfu[-3:].tolist() == [109, 150, 90]


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%-m/%-d/%Y", "%d.%m.%y", "%d-%b-%y", "serial"])
def test_dates_as_a_spreadsheet_respells_them(form):
    def spelt(day):
        return (day - date(1899, 12, 30)).days if form == "serial" else day.strftime(form)

    respelt = read(space_weather_csv([(spelt(day), *rest) for day, *rest in DAYS]))
    assert respelt.day_s.tolist() == read(space_weather_csv(DAYS)).day_s.tolist()


def test_a_hole_is_filled_and_named_where_it_is_used(save):
    days = [*DAYS[:3], (DAYS[3][0], 0, 110, 5), *DAYS[4:6], *DAYS[7:]]
    assert read(space_weather_text(days)).record.flux_sfu[3] == 103
    path = save(space_weather_text(days))
    for start, is_used in (("2026-01-02", True), ("2026-01-10", False)):
        warnings = satvis.load_scenario(**FALLING, space_weather=path, start=start).warnings
        assert any("has no usable indices for 2 days" in text for text in warnings) == is_used


def test_a_long_hole_is_refused():
    days = [(date(2026, 1, 1) + timedelta(k), 0 if 0 < k < 80 else 99, 110, 5) for k in range(90)]
    with pytest.raises(InputError, match="missing from 2026-01-01 to 2026-03-22"):
        read(space_weather_text(days))


@pytest.mark.parametrize("text", [MSAFE, noaa(70, 123, 215)], ids=["msafe", "noaa"])
def test_a_flat_forecast_is_a_steady_flux(text, save):
    assert reentries_s(space_weather=save(text)) == pytest.approx(reentries_s(), abs=60)


def test_a_forecasts_own_curves_give_the_range_and_the_worst_case(save):
    path = save(noaa(100, 120, 140))
    steady_s = [reentries_s(solar_flux=flux)[1] for flux in (100, 120, 140)]
    assert reentries_s(space_weather=path) == pytest.approx(steady_s, abs=60)
    check = {"quantity": "contact_s_per_day", "at_least": 1e4}
    keys = {"stations": "48,11", "mission_days": 300, "checks": [check], "min_elevation_deg": 5}
    result = satvis.contacts(
        satvis.load_scenario(**FALLING, **keys, start=START, space_weather=path)
    )
    (worst,) = result.worst_case
    earliest_s = np.datetime64(worst["reentry"][:-1], "s").astype(float)
    assert earliest_s == pytest.approx(steady_s[2], abs=8 * 86400)
    example = tomllib.loads(result.checks[0]["counterexample"])
    assert example["forecast_curve"] == "high"
    shown = satvis.contacts(satvis.load_scenario(**example)).checks[0]["worst"]
    assert shown == pytest.approx(worst["contact_s_per_day"], rel=0.05)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (noaa(150, 120, 140), "no month of the forecast is usable"),
        (noaa(70, 120, 140).replace("high_f", "top_f"), "it has no high_f10.7"),
        (MSAFE.replace(" 13 8\n", " 13\n"), "line 3: .* has 5 values"),
    ],
    ids=["order", "key", "cut"],
)
def test_a_damaged_forecast_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_curve_needs_a_forecast():
    with pytest.raises(InputError, match="forecast_curve has nothing to apply to"):
        satvis.load_scenario(**FALLING, forecast_curve="high")
