"""Horizon masks, against dense sampling with Skyfield."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ENGINES, EPOCH_S, covered, elements, sampled_sky, simulate, skyfield_passes, tle

from satvis.values.scenario import Scenario
from satvis.values.station import HorizonMask, Station

STATION = Station("Munich", 48.1, 11.3)
DAY = Scenario(elements(tle()), (STATION,), (0.0,), EPOCH_S, EPOCH_S + 86400)


@pytest.fixture(scope="module")
def dense():
    passes = simulate(DAY)
    time_s = np.concatenate(
        [np.arange(a, b, 1.0) for a, b in zip(passes.rise_s, passes.set_s, strict=True)]
    )
    return time_s, {bent: sampled_sky(tle(), STATION, time_s, bent)[:2] for bent in (False, True)}


@settings(max_examples=25)
@given(
    st.dictionaries(st.integers(0, 719), st.floats(-2, 70), min_size=1, max_size=40),
    st.floats(1, 20),
    st.booleans(),
    st.sampled_from(ENGINES),
)
def test_the_limit_is_the_higher_of_theta_and_the_mask(
    dense, points, theta_deg, refraction, engine
):
    time_s, skies = dense
    mask = HorizonMask(*zip(*sorted((k / 2, top) for k, top in points.items()), strict=True))
    stations = (replace(STATION, horizon=mask),)
    passes = simulate(
        replace(
            DAY,
            stations=stations,
            min_elevation_deg=(theta_deg,),
            refraction=refraction,
            engine=engine,
        )
    )
    elevation_deg, azimuth_deg = skies[refraction]
    top_deg = np.interp(azimuth_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
    clearance_deg = elevation_deg - np.maximum(top_deg, theta_deg)
    clear_cut = abs(clearance_deg) > 0.01
    assert np.array_equal(covered(passes, time_s)[clear_cut], clearance_deg[clear_cut] > 0)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_thin_mast_splits_a_pass(engine):
    clear = simulate(DAY)
    best = clear[[clear.peak_elevation_deg.argmax()]]
    (mast_deg,) = sampled_sky(tle(), STATION, best.peak_s)[1]
    mast = HorizonMask(tuple(mast_deg + np.array([-0.051, -0.05, 0.05, 0.051])), (0, 90, 90, 0))
    window = {"start_s": best.rise_s[0] - 60, "end_s": best.set_s[0] + 60}
    halves = simulate(
        replace(DAY, stations=(replace(STATION, horizon=mast),), engine=engine, **window)
    )
    assert len(halves) == 2
    assert 0 < halves.rise_s[1] - halves.set_s[0] < 0.2
    assert halves.complete.all()


def test_a_stations_own_minimum_acts_as_a_mask():
    raised = simulate(replace(DAY, stations=(replace(STATION, min_elevation_deg=10),)))
    assert raised.rise_s.tolist() == simulate(replace(DAY, min_elevation_deg=(10,))).rise_s.tolist()


@pytest.mark.parametrize("engine", ENGINES)
def test_each_station_has_its_own_mask(engine):
    masks = HorizonMask((0, 180), (20, 20)), None, HorizonMask((0, 180), (8, 8))
    stations = tuple(replace(STATION, horizon=mask) for mask in masks)
    passes = simulate(replace(DAY, stations=stations, engine=engine))
    for index, top_deg in enumerate((20, 0, 8)):
        mine = passes[passes.station == index]
        truth_s = skyfield_passes(
            tle(), STATION, DAY.start_s, DAY.end_s, lambda up, _, top=top_deg: up - top
        )
        assert np.c_[mine.rise_s, mine.set_s] == pytest.approx(truth_s, abs=0.01, rel=0)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("after_peak_s", [-47, -23, 31, 59])
def test_a_path_that_grazes_a_slope_is_seen_for_a_moment(after_peak_s, engine):
    clear = simulate(DAY)
    low = clear[[abs(clear.peak_elevation_deg - 15).argmin()]]
    touch_s = low.peak_s[0] + after_peak_s
    elevation_deg, azimuth_deg, _ = sampled_sky(tle(), STATION, touch_s + np.array([-0.5, 0, 0.5]))
    # The tangent to the path, lowered by a hair: the path shows over it only around there.
    slope = (elevation_deg[2] - elevation_deg[0]) / (azimuth_deg[2] - azimuth_deg[0])
    off_deg = np.array([-15, 15])
    corners_deg, tops_deg = azimuth_deg[1] + off_deg, elevation_deg[1] + slope * off_deg - 1e-4
    station = replace(STATION, horizon=HorizonMask(tuple(corners_deg), tuple(tops_deg)))
    window = {"start_s": touch_s - 20, "end_s": touch_s + 29}
    ((rise_s, set_s),) = skyfield_passes(
        tle(),
        STATION,
        *window.values(),
        lambda up, azimuth: up - np.interp(azimuth, corners_deg, tops_deg),
        step_s=0.2,
    )
    assert set_s - rise_s < 3
    whole = simulate(replace(DAY, stations=(station,), engine=engine))
    found = whole[abs(whole.rise_s - touch_s) < 20]
    assert [*found.rise_s, *found.set_s] == pytest.approx([rise_s, set_s], abs=0.05, rel=0)
