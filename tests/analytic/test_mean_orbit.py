"""The closed-form orbit against the sgp4 package, which sums the same theory in its own way."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sgp4.api import Satrec
from support import EPOCH_S, elements, tle

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import tidal_rates
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.values.orbit import DesignedOrbit


def both(**shape):
    text = tle(**shape)
    return MeanOrbit.of(elements(text)[0]), Satrec.twoline2rv(*text.splitlines())


@given(st.floats(0, 180), st.sampled_from([(15.5, 0.001), (13, 0.05), (7, 0.4), (2, 0.72)]))
def test_the_secular_rates(inclination_deg, size):
    """The two turn Kozai's mean motion into Brouwer's by series that part at 2 δ².

    The rates of the perigee and the node go as the mean motion to the power 7/3.
    """
    orbit, peer = both(i=inclination_deg, rev_day=size[0], e=size[1])
    delta = 0.75 * peer.j2 / peer.a**2 * (3 * math.cos(peer.inclo) ** 2 - 1)
    apart = 2.1 * delta**2 / (1 - peer.ecco**2) ** 3 + 1e-9
    argument, perigee, node = 60 * np.array(orbit.rates())
    assert argument == pytest.approx(peer.mdot + peer.argpdot, rel=apart, abs=0)
    assert [perigee, node + 60 * EARTH_RATE_RAD_S] == pytest.approx(
        [peer.argpdot, peer.nodedot], rel=7 / 3 * apart, abs=1e-12
    )


@pytest.mark.parametrize("inclination_deg", [35, 63, 98, 140])
@pytest.mark.parametrize(
    ("rev_day", "e", "within_km"),
    [(15.5, 0.0001, 0.05), (11, 0.001, 0.02), (13, 0.02, 0.2), (7, 0.4, 6)],
)
def test_the_place_along_a_revolution(inclination_deg, rev_day, e, within_km):
    """J2 moves a low satellite by kilometres within each revolution.

    The closed form leaves out terms in J2² (tens of metres) and in e J2 (under e times 15 km).
    """
    orbit, peer = both(i=inclination_deg, rev_day=rev_day, e=e, perigee=50, anomaly=20)
    minutes = np.linspace(0, 1440 / rev_day, 60)
    x_km, y_km, z_km = np.transpose([peer.sgp4_tsince(t)[1] for t in minutes])
    argument_rad, _, perigee_rad = orbit.angles_rad(EPOCH_S + 60 * minutes)
    place = orbit.place(argument_rad, perigee_rad)
    level_km = place.axial_km * np.exp(1j * (place.angle_rad + peer.nodedot * minutes))
    assert np.hypot(abs(level_km - x_km - 1j * y_km), place.polar_km - z_km).max() < within_km


def test_the_swing_is_half_the_range_of_altitude_over_its_mean():
    orbit = MeanOrbit.of(DesignedOrbit(1000, 50, eccentricity=200 / 7378.137))
    assert orbit.altitude_variation == pytest.approx(0.2)


@pytest.mark.parametrize("inclination_deg", [1, 28, 55, 98, 140])
@pytest.mark.parametrize("rev_day", [15.5, 12, 5, 1.9])
def test_two_years_on_the_angles_are_those_of_sgp4(rev_day, inclination_deg):
    """With the Sun and the Moon where the orbit is high. 0.05° is 6 km on the ground."""
    e = 0.01 if rev_day > 6 else 0.3
    text = tle(i=inclination_deg, e=e, node=70, perigee=130, rev_day=rev_day)
    satrec = Satrec.twoline2rv(*text.splitlines())
    satrec.sgp4_tsince(730 * 1440)
    orbit, elapsed_s = MeanOrbit.of(elements(text)[0]), 730 * 86400
    tidal = tidal_rates(orbit)
    argument_rad, longitude_rad, _ = orbit.angles_rad(orbit.epoch_s + elapsed_s)
    turned_rad = longitude_rad - orbit.node_longitude_rad + EARTH_RATE_RAD_S * elapsed_s
    node_off_rad = orbit.node_rad + turned_rad + tidal.node_rad_s * elapsed_s - satrec.Om
    ahead_rad = argument_rad + tidal.argument_rad_s * elapsed_s - satrec.mm - satrec.om
    # One revolution ahead moves the track by a revolution's turn of the Earth.
    offs_deg = [math.degrees(math.remainder(a, math.tau)) for a in (node_off_rad, ahead_rad)]
    assert [offs_deg[0], offs_deg[1] / rev_day] == pytest.approx([0, 0], abs=0.05)
    tilt_rad = orbit.inclination_rad + tidal.inclination_rad_s * elapsed_s
    assert math.degrees(tilt_rad - satrec.im) == pytest.approx(0, abs=0.02)
    assert e + tidal.eccentricity_per_s * elapsed_s == pytest.approx(satrec.em, abs=2e-4)
