"""Decay against four real histories, and its cost beside a run with no drag."""

import math
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import finish, parser, print_table
from timing import Ratio, alternating
from workload import run_satvis

import satvis
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.dynamics.descent import descent
from satvis.dynamics.drag import Drag
from satvis.dynamics.sgp4_elements import as_designed
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.text.files import read_document
from satvis.values.decay import Activity
from satvis.values.orbit import DesignedOrbit

# Just above what the model reaches, so that a change for the worse fails. By the object and the
# place of the first set: in percent of the lifetime, or for one that is still up, in km.
MOST_ERRORS = {(40742, 0): 16, (29655, 0): 6, (32789, 0): 8, (39770, 0): 11, (39770, 3): 6.5}
TIMES_NO_DRAG = 3
FITTED_SHARE = 0.25
# A history that ends under this altitude ends within days of its re-entry.
FALLEN_KM = 250
# A set this far from the median of the first days is taken for another object's.
STRAY_KM = 2
SETTLING_DAYS = 3
FIT_ROUNDS = 6
SPEED_ROUNDS = 5


def fitted_kg_m2(orbits: list[DesignedOrbit], weather: Activity) -> float:
    """So that the model loses as much as the satellite did, between the ends of the fitted part.

    Errors of density add up along the way, so the whole loss says more than a line through it.
    Each end is a median over some days, as a single set can be far off.
    """
    first = orbits[0]
    until_s = first.epoch_s + FITTED_SHARE * (orbits[-1].epoch_s - first.epoch_s)
    time_s = np.array([orbit.epoch_s for orbit in orbits])
    early = time_s <= first.epoch_s + SETTLING_DAYS * DAY_S
    late = (time_s <= until_s) & (time_s >= until_s - SETTLING_DAYS * DAY_S)

    def lost_km(altitude_km: Floats) -> float:
        return float(np.median(altitude_km[early]) - np.median(altitude_km[late]))

    real_km = lost_km(np.array([orbit.altitude_km for orbit in orbits]))
    coefficient = 100.0
    for _ in range(FIT_ROUNDS):
        path = descent(first, Drag(coefficient, weather), until_s)
        # The loss goes nearly as one over the coefficient.
        coefficient *= lost_km(np.interp(time_s, path.time_s, path.altitude_km)) / real_km
    return coefficient


def first_sound(orbits: list[DesignedOrbit]) -> int:
    """Just after a launch, a catalogue often mixes up the objects."""
    soon = [o.altitude_km for o in orbits if o.epoch_s < orbits[0].epoch_s + SETTLING_DAYS * DAY_S]
    return next(k for k, o in enumerate(orbits) if abs(o.altitude_km - np.median(soon)) < STRAY_KM)


class Outcome(NamedTuple):
    coefficient_kg_m2: float
    satvis: str
    real: str
    error: str
    size: float


def flown_from(orbits: list[DesignedOrbit], files: dict[str, Path], weather: Activity) -> Outcome:
    first = orbits[0]
    last = orbits[-1]
    real_days = (last.epoch_s - first.epoch_s) / DAY_S
    coefficient = fitted_kg_m2(orbits, weather)
    scenario = satvis.load_scenario(
        **files,
        ignore_checksum=True,
        start=np.datetime64(math.ceil(first.epoch_s), "s"),
        days=2 * real_days,
        ballistic_coefficient_kg_m2=coefficient,
    )
    flown = scenario.satellites[0].decay.flown
    if last.altitude_km < FALLEN_KM:
        days = ((flown.reentry_s or math.inf) - first.epoch_s) / DAY_S
        error_pct = 100 * (days / real_days - 1)
        words = f"falls after {days:,.0f} days", f"{real_days:,.0f} days", f"{error_pct:+.1f}%"
        return Outcome(coefficient, *words, abs(error_pct))
    altitude_km = flown.altitude_at_km(last.epoch_s)
    error_km = altitude_km - last.altitude_km
    words = f"ends at {altitude_km:.1f} km", f"{last.altitude_km:.1f} km", f"{error_km:+.1f} km"
    return Outcome(coefficient, *words, abs(error_km))


def speed() -> list[str]:
    """As whole commands. The satellite falls from 520 km for all of the five years."""
    plain = "passes --summary --altitude 520 --inclination 97.5 --station 48,11 --days 1826"
    plain += " --workers 1"
    rows = []
    failures = []
    for name, flags in (("one satellite", ""), ("Walker 12/3/1", " --walker 12/3/1")):
        kept = (plain + flags).split()
        falling = [*kept, "--ballistic-coefficient", "45"]
        works = (
            lambda arguments=arguments: run_satvis(*arguments) for arguments in (falling, kept)
        )
        falling_s, kept_s = alternating(SPEED_ROUNDS, *works)
        ratio = Ratio.of(falling_s, kept_s)
        rows.append((name, float(np.median(falling_s)), ratio))
        failures += [f"{name}: at most {TIMES_NO_DRAG} times"] * (ratio.median > TIMES_NO_DRAG)
    print_table(("five years of passes --summary", "seconds", "times with no drag"), rows)
    return failures


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument("--speed", action="store_true", help="also time it; takes two minutes")
    arguments = options.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    data = arguments.data
    weather_path = data / "decay" / "SW-All.txt.gz"
    weather = read_space_weather(read_document(weather_path, limits.TABLE_BYTES))
    paths = [data / "history" / "cubesat40742_decay.tle", *sorted(data.glob("decay/*.tle.gz"))]
    rows = []
    failures = []
    for path in paths:
        sets = read_elements(read_document(path, limits.ELEMENTS_BYTES), ignore_checksum=True)
        orbits = sorted(map(as_designed, sets), key=lambda orbit: orbit.epoch_s)
        files = {"elements": path, "space_weather": weather_path}
        sound = first_sound(orbits)
        for start in dict.fromkeys([0, sound]):
            outcome = flown_from(orbits[start:], files, weather)
            which = "first" if start == 0 else "first sound one"
            number = sets[0].catalog_id
            bound = MOST_ERRORS[number, start]
            rows.append((str(number), which, orbits[start].altitude_km, *outcome[:-1], bound))
            if not outcome.size <= bound:
                failures.append(f"{path.name}: {outcome.error} off")
    print_table(("object", "set", "km", "kg/m²", "satvis", "real", "error", "bound"), rows)
    finish(failures + (speed() if arguments.speed else []), len(rows))


if __name__ == "__main__":
    main()
