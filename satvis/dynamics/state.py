"""From one position and velocity to SGP4's mean elements.

SGP4 adds short-period terms to its mean elements. They are taken out by iteration: fly a guess to
the epoch, and correct the guess by how far its osculating elements are from the wanted ones.

SGP4 leaves out terms in J2 times the eccentricity, which would put the period wrong by enough to
move passes by 15 s a day. So the mean motion comes from the state's energy, which J2 conserves.

The iteration is on equinoctial elements, which stay defined on a circle and over the equator.
They are: revolutions a day, the eccentricity vector, the inclination as a vector toward the node,
and the mean longitude. Angles are in radians. Inputs and the simulation both solve for these.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from skyfield import keplerlib

from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, WGS72_MU_KM3_S2, WGS84_J2, WGS84_MU_KM3_S2, WGS84_RADIUS_KM
from satvis.base.errors import InputError
from satvis.base.timescale import utc_of
from satvis.dynamics.frames import turn_to_teme
from satvis.dynamics.sgp4_elements import as_designed, satrec_of
from satvis.values.orbit import DesignedOrbit, ElementSet, Frame

# Each round gains about three digits, but fewer in a high orbit near the equator.
_ROUNDS = 30
_CLOSE_ENOUGH_KM = 1e-6
_ENERGY_ROUNDS = 5
# Beyond this miss at the epoch, as a share of the radius, SGP4 cannot stand for the orbit.
_MOST_MISS = 2e-4
_POLAR_RADIUS_KM = 6356.0
# Under this eccentricity, a heading gives one altitude and not two.
_NEARLY_CIRCULAR = 0.003
# Skyfield's solver divides by the eccentricity. Under this one, the anomalies agree to 2 cm.
_CIRCULAR = 1e-9


def osculating(position_km: Floats, velocity_km_s: Floats) -> tuple[Floats, Floats]:
    """Mean motions in rad/s, zero where no ellipse fits, and eccentricity vectors."""
    radius_km = np.linalg.norm(position_km, axis=0)
    inverse_axis = 2 / radius_km - (velocity_km_s**2).sum(axis=0) / WGS72_MU_KM3_S2
    momentum = np.cross(position_km, velocity_km_s, axis=0)
    toward = np.cross(velocity_km_s, momentum, axis=0) / WGS72_MU_KM3_S2 - position_km / radius_km
    return np.sqrt(WGS72_MU_KM3_S2 * np.maximum(inverse_axis, 0) ** 3), toward


def equinoctial(position_km: Floats, velocity_km_s: Floats) -> Floats:
    motion_rad_s, toward = osculating(position_km, velocity_km_s)
    normal = np.cross(position_km, velocity_km_s)
    node = math.atan2(normal[0], -normal[1])
    inclination_rad = math.atan2(math.hypot(*normal[:2]), normal[2])
    along = np.array([math.cos(node), math.sin(node), 0])
    across = np.array(
        [
            -along[1] * math.cos(inclination_rad),
            along[0] * math.cos(inclination_rad),
            math.sin(inclination_rad),
        ]
    )
    perigee, argument = (math.atan2(v @ across, v @ along) for v in (toward, position_km))
    e = min(float(np.linalg.norm(toward)), 0.99)
    true = argument - perigee
    anomaly = math.atan2(math.sqrt(1 - e * e) * math.sin(true), e + math.cos(true))
    return np.array(
        [
            motion_rad_s * DAY_S / math.tau,
            *(e * turn(node + perigee) for turn in (math.cos, math.sin)),
            *(inclination_rad * turn(node) for turn in (math.cos, math.sin)),
            node + perigee + anomaly - e * math.sin(anomaly),
        ]
    )


def element_set_of(values: Floats, epoch_s: float) -> ElementSet:
    rev_day, ex, ey, ix, iy, longitude = values.tolist()
    node = math.atan2(iy, ix)
    perigee = math.atan2(ey, ex)
    angles_deg = (math.degrees(a) % 360 for a in (node, perigee - node, longitude - perigee))
    shape = math.hypot(ex, ey), math.degrees(math.hypot(ix, iy))
    node_deg, perigee_deg, anomaly_deg = angles_deg
    return ElementSet(
        "fit", None, epoch_s, rev_day, *shape, node_deg, perigee_deg, anomaly_deg, 0.0
    )


class State(NamedTuple):
    name: str
    tai_s: float
    frame: Frame
    # x, y and z in km, then their rates in km/s.
    vector: tuple[float, ...]


def state_vector(ellipse: DesignedOrbit, true_anomaly_deg: float | None) -> tuple[float, ...]:
    """Return the position and velocity on an osculating ellipse, in the frame of its angles.

    With no true anomaly, the ellipse's own phase places the satellite.
    """
    e = ellipse.eccentricity
    anomaly_rad = math.radians(ellipse.phase_deg - ellipse.perigee_deg)
    if true_anomaly_deg is not None:
        anomaly_rad = math.radians(true_anomaly_deg)
    elif e > _CIRCULAR:
        anomaly_rad = keplerlib.true_anomaly_closed(e, keplerlib.eccentric_anomaly(e, anomaly_rad))
    semi_latus_rectum_km = (WGS84_RADIUS_KM + ellipse.altitude_km) * (1 - e**2)
    angles_rad = np.radians([ellipse.inclination_deg, ellipse.node_deg, ellipse.perigee_deg])
    position_km, velocity_km_s = keplerlib.ele_to_vec(
        semi_latus_rectum_km, e, *angles_rad, anomaly_rad, WGS84_MU_KM3_S2
    )
    return *position_km.tolist(), *velocity_km_s.tolist()


def mean_elements(state: State) -> ElementSet:
    """Free of drag. Its `design` gives the orbit both as it was given and as a mean one."""
    _require_units(state.vector)
    teme = np.reshape(state.vector, (2, 3, 1)).astype(float)
    turn_to_teme(state.frame, np.array([state.tai_s]), teme)
    position_km, velocity_km_s = teme[..., 0]
    given_km, given_eccentricity = _ellipse(position_km, velocity_km_s)
    elements = _solved(position_km, velocity_km_s, utc_of(state.tai_s))
    elements = _with_energy(elements, position_km, velocity_km_s)
    mean = as_designed(elements)
    design = (
        f"{_size(given_km, given_eccentricity)} as given (osculating), which is a mean "
        f"{_size(mean.altitude_km, mean.eccentricity)} and {mean.inclination_deg:.5g}°"
    )
    two_body = _two_body(position_km, velocity_km_s, given_km, elements.epoch_s)
    given = f"{_size(given_km, given_eccentricity)} and {two_body.inclination_deg:.5g}°"
    two_body = replace(two_body, name=state.name, design=given)
    return replace(elements, name=state.name, design=design, osculating=two_body)


def _two_body(
    position_km: Floats, velocity_km_s: Floats, altitude_km: float, epoch_s: float
) -> DesignedOrbit:
    mirror = _mirror(position_km, velocity_km_s)
    # Those elements are for SGP4's GM. At this speed they have the shape that WGS84's gives.
    velocity_km_s = velocity_km_s * math.sqrt(WGS72_MU_KM3_S2 / WGS84_MU_KM3_S2)
    angles = element_set_of(equinoctial(mirror * position_km, mirror * velocity_km_s), epoch_s)
    orbit = as_designed(_mirrored(angles) if mirror[1] < 0 else angles)
    return replace(orbit, altitude_km=altitude_km)


def _mirror(position_km: Floats, velocity_km_s: Floats) -> Floats:
    """Equinoctial elements fail at 180° of inclination, so a retrograde orbit is seen mirrored."""
    return np.array([1, -1 if np.cross(position_km, velocity_km_s)[2] < 0 else 1, 1])


def _require_units(vector: tuple[float, ...]) -> None:
    radius_km = math.hypot(*vector[:3])
    speed_km_s = math.hypot(*vector[3:])
    where = f"the position is {radius_km:,.6g} km from the Earth's centre"
    if not radius_km <= limits.RADIUS_KM.high:
        raise InputError(f"{where}, so it is probably in metres; allowed: km")
    if radius_km < _POLAR_RADIUS_KM:
        raise InputError(f"{where}, which is below the ground; allowed: km from the centre")
    if not speed_km_s < limits.FASTEST_KM_S:
        raise InputError(f"the speed is {speed_km_s:,.6g}, so it is probably in m/s; allowed: km/s")


def _ellipse(position_km: Floats, velocity_km_s: Floats) -> tuple[float, float]:
    """The osculating mean altitude and eccentricity, if they are those of an Earth orbit."""
    radius_km = math.hypot(*position_km)
    speed_km_s = math.hypot(*velocity_km_s)
    escape_km_s = math.sqrt(2 * WGS84_MU_KM3_S2 / radius_km)
    if speed_km_s >= escape_km_s:
        raise InputError(
            f"at {speed_km_s:.3f} km/s the satellite escapes from the Earth; allowed: under "
            f"{escape_km_s:.3f} km/s at that height"
        )
    axis_km = WGS84_MU_KM3_S2 / (escape_km_s**2 - speed_km_s**2)
    eccentricity = math.hypot(*osculating(position_km, velocity_km_s)[1])
    perigee_km = axis_km * (1 - eccentricity) - WGS84_RADIUS_KM
    if perigee_km < limits.ALTITUDE_KM.low:
        raise InputError(
            f"the perigee is at an altitude of {perigee_km:,.0f} km, so the satellite falls; check "
            "the frame, as an Earth-fixed velocity read as an inertial one does that; allowed: "
            f"{limits.ALTITUDE_KM.low} km or more"
        )
    altitude_km = axis_km - WGS84_RADIUS_KM
    if altitude_km > limits.ALTITUDE_KM.high:
        raise InputError(
            f"the mean altitude is {altitude_km:,.0f} km, as the satellite all but escapes; "
            f"allowed: {limits.ALTITUDE_KM}"
        )
    return altitude_km, eccentricity


def _solved(position_km: Floats, velocity_km_s: Floats, epoch_s: float) -> ElementSet:
    mirror = _mirror(position_km, velocity_km_s)
    wanted = equinoctial(mirror * position_km, mirror * velocity_km_s)
    # A velocity counts as the distance that it covers in a radian of the orbit.
    radian_s = math.hypot(*position_km) / math.hypot(*velocity_km_s)
    guess = wanted
    misses_km = {}
    for _ in range(_ROUNDS):
        elements = element_set_of(guess, epoch_s)
        elements = _mirrored(elements) if mirror[1] < 0 else elements
        error, flown_km, flown_km_s = satrec_of(elements).sgp4_tsince(0.0)
        if error:
            break
        miss_km = math.dist(flown_km, position_km) + radian_s * math.dist(flown_km_s, velocity_km_s)
        misses_km[elements] = miss_km
        if miss_km < _CLOSE_ENOUGH_KM:
            break
        correction = wanted - equinoctial(mirror * flown_km, mirror * flown_km_s)
        correction[-1] = math.remainder(correction[-1], math.tau)
        guess = guess + correction
    if min(misses_km.values(), default=math.inf) > _MOST_MISS * math.hypot(*position_km):
        raise InputError(
            "no element set of SGP4 passes through this state, as can happen over the equator; "
            "allowed: an ephemeris of it, or the mean elements of a designed orbit"
        )
    return min(misses_km, key=misses_km.__getitem__)


def _mirrored(elements: ElementSet) -> ElementSet:
    node_deg = -elements.node_deg % 360
    return replace(elements, inclination_deg=180 - elements.inclination_deg, node_deg=node_deg)


def _with_energy(elements: ElementSet, position_km: Floats, velocity_km_s: Floats) -> ElementSet:
    """With the mean motion at which Brouwer's (1959) mean energy is the state's, under J2."""
    radius_km = math.hypot(*position_km)
    k2_km2 = WGS84_J2 * WGS84_RADIUS_KM**2 / 2
    # Minus the energy, over GM.
    binding = (
        1 / radius_km
        - velocity_km_s @ velocity_km_s / (2 * WGS84_MU_KM3_S2)
        + k2_km2 / radius_km**3 * (1 - 3 * (position_km[2] / radius_km) ** 2)
    )
    cos2 = math.cos(math.radians(elements.inclination_deg)) ** 2
    eta = math.sqrt(1 - elements.eccentricity**2)
    first_order = (3 * cos2 - 1) / (2 * eta**3)
    second_order = (
        15 / 32 * (1 - 18 / 5 * cos2 + cos2**2) / eta**5
        + 3 / 8 * (1 - 3 * cos2) ** 2 / eta**6
        - 15 / 32 * (1 - 2 * cos2 - 7 * cos2**2) / eta**7
    )
    axis_km = 1 / (2 * binding)
    for _ in range(_ENERGY_ROUNDS):
        bulge = first_order * k2_km2 / axis_km**3 + second_order * k2_km2**2 / axis_km**5
        axis_km = 1 / (2 * (binding - bulge))
    # An element set holds Kozai's mean motion, which is in proportion to Brouwer's.
    satrec = satrec_of(elements)
    brouwers_rad_s = satrec.xke / satrec.a**1.5 / 60
    scale = math.sqrt(WGS84_MU_KM3_S2 / axis_km**3) / brouwers_rad_s
    return replace(elements, mean_motion_rev_day=float(elements.mean_motion_rev_day * scale))


def _size(altitude_km: float, eccentricity: float) -> str:
    if eccentricity < _NEARLY_CIRCULAR:
        return f"{altitude_km:,.1f} km"
    variation_km = eccentricity * (WGS84_RADIUS_KM + altitude_km)
    return f"{altitude_km - variation_km:,.0f} by {altitude_km + variation_km:,.0f} km"
