"""Horizon masks, against dense sampling with Skyfield."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ENGINES, EPOCH_S, covered, elements, sampled_sky, simulate, tle

from satvis.scenario import Scenario
from satvis.station import HorizonMask, Station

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
    own = simulate(replace(DAY, stations=(replace(STATION, min_elevation_deg=10),)))
    assert own.rise_s.tolist() == simulate(replace(DAY, min_elevation_deg=(10,))).rise_s.tolist()
