"""Behaviour of Skyfield and sgp4 that satvis relies on."""

import pickle

import numpy as np
import pytest
from sgp4.api import Satrec
from skyfield.api import wgs84
from skyfield.toposlib import Geoid
from skyfield.vectorlib import VectorFunction
from support import EPOCH_S, TIMESCALE, elements, sampled_sky, tle

from satvis.base.timescale import leap_seconds_s
from satvis.simulation.engines.sites import Sites
from satvis.simulation.engines.skyfield_engine import SkyfieldEngine
from satvis.simulation.propagation.clock import Clock, ut1_table_end_s
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.values.station import Station

STATION = Station("Munich", 48.1, 11.3, 600)


@pytest.mark.parametrize("text", [tle(bstar=" 12345-3"), tle(e=0.7, rev_day=2.006)])
def test_skipping_nutation_and_rebuilding_the_satrec_change_no_angle(text):
    world, time_s = WORLD_BY_NAME["sgp4"], np.linspace(0, 86400, 50)
    sky = SkyfieldEngine(
        [kind_of(elements(text)[0]).propagator(world)],
        Sites.of([STATION], [0], world),
        world,
        Clock(EPOCH_S, EPOCH_S + 86400),
        60,
    )
    ours_deg = sky.sight_lines(np.zeros(50, int), time_s).elevation_deg(time_s)
    assert ours_deg == pytest.approx(sampled_sky(text, STATION, EPOCH_S + time_s)[0], abs=1e-7)


def test_skyfield_still_asks_a_vector_function_through_its_private_hook():
    class Above(VectorFunction):
        center, target = 399, -1

        def _at(self, time):
            return wgs84.latlon(10, 20, 500_000).at(time).xyz.au, np.zeros((3, 2)), None, None

    seen = (Above() - wgs84.latlon(10, 20)).at(TIMESCALE.utc(2026, 1, [1, 2]))
    elevation, _, distance = seen.altaz()
    assert [*elevation.degrees, *distance.km] == pytest.approx([90, 90, 500, 500])


def test_refraction_stops_one_degree_below_the_horizon():
    sites = Sites.of([Station("sea", 0, 0)], [0], WORLD_BY_NAME["sgp4"], refraction=True)
    low_deg = np.array([-1.01, -5.0])
    assert sites.apparent_deg(low_deg, np.zeros(2, int)).tolist() == low_deg.tolist()


def test_a_huge_inverse_flattening_is_a_sphere():
    place = Geoid("sphere", 6_378_140, 1e30).latlon(45, 10)
    assert np.linalg.norm(place.itrs_xyz.km) == pytest.approx(6378.14, abs=1e-9)


def test_time_tables_are_built_in():
    assert 1_483_228_800 in leap_seconds_s()  # 2017-01-01
    assert EPOCH_S < ut1_table_end_s() < EPOCH_S + 10 * 365 * 86400


@pytest.mark.parametrize(("apparent_deg", "bend_deg"), [(0.48, 0.48), (10.09, 0.09)])
def test_standard_refraction(apparent_deg, bend_deg):
    sites = Sites.of([Station("sea", 0, 0)], [0], WORLD_BY_NAME["sgp4"], refraction=True)
    (true_deg,) = sites.geometric_deg(np.array([apparent_deg]), np.zeros(1, int))
    assert apparent_deg - true_deg == pytest.approx(bend_deg, abs=0.005)


def test_a_decayed_satellite_still_has_a_finite_position():
    satrec = Satrec.twoline2rv(*tle(e=0.1, anomaly=180, rev_day=15).splitlines())
    code, position_km, _ = satrec.sgp4_tsince(48)
    assert code == 6 and np.isfinite(position_km).all()


def test_a_satrec_cannot_be_sent_to_a_worker():
    with pytest.raises(TypeError):
        pickle.dumps(Satrec.twoline2rv(*tle().splitlines()))
