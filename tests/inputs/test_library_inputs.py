"""The library takes what numpy and pandas users hold, and names what it cannot take."""

import numpy as np
import pandas as pd
import pytest

import satvis
from satvis.values.station import Station


def test_a_dataframe_of_stations():
    frame = pd.DataFrame(
        {"Lat": [48.1, 5], "Lon": [11.3, 7], "alt_km": [0.6, None], "mast height": [9, 9]},
        index=["Munich", "Uyo"],
    )
    scenario = satvis.load_scenario("iss", stations=frame)
    assert scenario.stations == (Station("Munich", 48.1, 11.3, 600), Station("Uyo", 5, 7))
    assert "'mast height' is not used" in scenario.warnings[0]


def test_numpy_values():
    plain = {
        "stations": [(1, 2), (3, 4)],
        "min_elevation_deg": [0, 5],
        "refraction": True,
        "days": 2,
    }
    wrapped = {key: np.array(value) for key, value in plain.items()}
    assert satvis.load_scenario("iss", **wrapped) == satvis.load_scenario("iss", **plain)
    assert satvis.load_scenario("iss", stations=np.array([1, 2])).stations == (
        Station("1N 2E", 1, 2),
    )


def test_the_times_that_satvis_returns():
    passes = satvis.find_passes(satvis.load_scenario("iss", days=1))
    for table in (passes, pd.DataFrame(passes)):
        scenario = satvis.load_scenario("iss", start=table["rise"][0], end=table["set"][0])
        assert scenario.end_s - scenario.start_s == pytest.approx(passes["duration_s"][0], abs=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: satvis.find_passes(s, workers=-3), "workers: -3"),
        (lambda s: satvis.validate(s, workers=1.5), "workers: 1.5"),
        (lambda _: satvis.validate(7), "scenario: 7"),
        (lambda _: satvis.fit_exponential([500, 600]), "altitude_km: .* not one number"),
        (lambda _: satvis.duration_s([500, 600], [0, 5, 15]), "shapes that broadcast"),
        (lambda _: satvis.altitude_for_duration_km([500, 600], [0, 5, 15]), "broadcast"),
        (lambda _: satvis.load_scenario("iss", start=np.datetime64("NaT")), "start: 'NaT'"),
        (lambda _: satvis.load_scenario("iss", start=pd.NaT), "start"),
    ],
)
def test_bad_arguments_are_input_errors(call, message):
    with pytest.raises(satvis.InputError, match=message):
        call(satvis.load_scenario("iss"))
