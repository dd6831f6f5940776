"""Seeded random cases for the long run, rich in those that are hard."""

import math
from collections.abc import Iterator

import numpy as np

from satvis.dynamics.designed import repeating

EARTH_KM = 6378.137
LOWEST_KM = 350
HIGHEST_KM = 24_000


def random_cases(seed: int, count: int) -> Iterator[dict[str, object]]:
    """Each as the keys of a scenario."""
    for number in range(count):
        yield _case(np.random.default_rng([seed, number]))


def _case(random: np.random.Generator) -> dict[str, object]:
    inclination_deg = random.choice([random.uniform(0, 100), random.uniform(0, 179)], p=(0.8, 0.2))
    if random.random() < 0.5:
        altitude_km = random.uniform(LOWEST_KM + 50, 1500)
    else:
        altitude_km = math.exp(random.uniform(math.log(1500), math.log(HIGHEST_KM)))
    if random.random() < 0.45:
        altitude_km = _near_a_repeat_km(random, altitude_km, inclination_deg)

    # A third are circles, and of the rest most are nearly so.
    roomiest = (altitude_km - LOWEST_KM) / (EARTH_KM + altitude_km)
    eccentricities = 0, random.uniform(0, 0.005), random.uniform(0, 0.03), random.uniform(0, 0.7)
    eccentricity = min(random.choice(eccentricities, p=(0.35, 0.35, 0.15, 0.15)), roomiest)
    theta_deg = random.choice([0, 5, 10, 15, 30, 45, 60])

    # Anywhere that the orbit can be seen from, up to the very edge.
    theta_rad = math.radians(theta_deg)
    beta_rad = math.acos(EARTH_KM / (EARTH_KM + altitude_km) * math.cos(theta_rad)) - theta_rad
    reach_deg = min(90 - abs(inclination_deg - 90) + math.degrees(beta_rad), 90)
    station = random.uniform(-reach_deg, reach_deg), random.uniform(-180, 180)
    return {
        "altitude_km": round(float(altitude_km), 3),
        "inclination_deg": round(float(inclination_deg), 3),
        "eccentricity": round(float(eccentricity), 5),
        "argument_of_perigee_deg": round(random.uniform(0, 360), 1),
        "node_deg": round(random.uniform(0, 360), 1),
        "phase_deg": round(random.uniform(0, 360), 1),
        "epoch": str(np.datetime64("2020-01-01") + int(random.integers(3650))),
        "stations": "{:.3f},{:.3f}".format(*station),
        "min_elevation_deg": float(theta_deg),
    }


def _near_a_repeat_km(
    random: np.random.Generator, altitude_km: float, inclination_deg: float
) -> float:
    """A quarter repeat exactly. The rest are from 10 m to 5 km off."""
    days = int(random.choice([1, 1, 1, 2, 2, 3, 5]))
    period_s = math.tau * math.sqrt((EARTH_KM + altitude_km) ** 3 / 398_600)
    revolutions = min(max(round(days * 86_164 / period_s), 2 * days), 15 * days)
    exact_km = repeating(f"{revolutions}/{days}", float(inclination_deg), 0).altitude_km
    off_km = random.choice([-1, 1]) * 10 ** random.uniform(-2, 0.7)
    return max(exact_km + off_km * (random.random() > 0.25), LOWEST_KM + 10)
