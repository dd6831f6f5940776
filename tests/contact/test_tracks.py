"""Samples along passes, against Skyfield."""

import io

import numpy as np
import pandas as pd
import pytest
from ephemerides import SET, kvn, segment
from skyfield.api import EarthSatellite, wgs84
from support import TIMESCALE, sampled_sky, tle

import satvis
from satvis.values.station import Station


def assert_as_skyfield(text, samples):
    seconds = samples["time"].astype("datetime64[ms]").astype(float) / 1000
    times = TIMESCALE.utc(1970, 1, 1 + (seconds // 86400).astype(int), 0, 0, seconds % 86400)
    place = wgs84.latlon(70, -60, 300)
    seen = (EarthSatellite(*text.splitlines(), ts=TIMESCALE) - place).at(times)
    elevation, azimuth, distance, _, _, rate = seen.frame_latlon_and_rates(place)
    assert np.abs(samples["elevation_deg"] - elevation.degrees).max() < 0.001
    assert np.abs((samples["azimuth_deg"] - azimuth.degrees + 180) % 360 - 180).max() < 0.001
    assert np.abs(samples["range_km"] - distance.km).max() < 0.01
    assert np.abs(samples["range_rate_km_s"] - rate.km_per_s).max() < 1e-4


@pytest.mark.parametrize(
    "text",
    [SET, tle(i=55, rev_day=2.006, e=0.01), tle(i=63.4, e=0.72, perigee=270, rev_day=2.006)],
    ids=["leo", "meo", "molniya"],
)
def test_the_command_against_skyfield(text, cli, save):
    command = (
        "track --station 70,-60,300 --days 0.5 --step 45 --frequency 437 --format csv --elements"
    )
    table = pd.read_csv(io.StringIO(cli(command, save(text)).out))
    samples = {key: table[key].to_numpy() for key in table} | {
        "time": table.time.str[:-1].to_numpy(str)
    }
    assert len(table) > 30
    assert_as_skyfield(text, samples)
    assert table.doppler_hz.tolist() == pytest.approx(
        -437e6 * table.range_rate_km_s / 299_792.458, abs=0.01
    )


@pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
def test_to_the_very_end_of_an_ephemeris(save):
    keys = {"stations": "70,-60,300", "step_s": 7}
    peak = satvis.find_passes(satvis.load_scenario(elements=save(SET), **keys))["peak"][0]
    end_s = (peak - np.datetime64("2026-01-01")).astype("timedelta64[m]").astype(int) * 60
    path = save(kvn(segment(np.arange(0, end_s + 1, 60))))
    samples = satvis.track(satvis.load_scenario(ephemeris=path, **keys))
    assert samples["time"][-1] == np.datetime64("2026-01-01") + np.timedelta64(end_s, "s")
    assert np.isnan(samples["doppler_hz"]).all()
    assert_as_skyfield(SET, samples)


def test_samples_run_from_rise_to_set_however_they_are_cut(monkeypatch):
    monkeypatch.setattr("satvis.contact.tracks._SAMPLES_AT_ONCE", 7)
    scenario = satvis.load_scenario("walker", min_elevation_deg=10, days=0.05, step_s=60)
    passes, samples = satvis.find_passes(scenario), satvis.track(scenario)
    step = np.timedelta64(60, "s")
    edges = zip(passes["satellite"], passes["rise"], passes["set"], strict=True)
    expected = [(name, t) for name, rise, end in edges for t in (*np.arange(rise, end, step), end)]
    assert list(zip(samples["satellite"], samples["time"], strict=True)) == expected
    assert samples["elevation_deg"].min() == pytest.approx(10, abs=0.001)


def test_refraction_bends_each_sample_as_skyfield_does(save):
    keys = {"stations": "70,-60,300", "days": 0.2, "step_s": 30, "refraction": True}
    samples = satvis.track(satvis.load_scenario(elements=save(SET), **keys))
    time_s = samples["time"].astype(float) / 1000
    station = Station("any", 70, -60, 300)
    bent_deg, plain_deg = (sampled_sky(SET, station, time_s, bend)[0] for bend in (True, False))
    assert samples["elevation_deg"] == pytest.approx(bent_deg, abs=0.002)
    assert (bent_deg - plain_deg).max() > 0.4
