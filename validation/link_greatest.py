"""The greatest range and rates of `link`, against a year of Skyfield's own on seeded orbits."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import finish, parser, print_table
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.nutationlib import iau2000b_radians
from worst_case_plans import written_tle

import satvis

LEAST = 0.995
MOST = 1.05
TIGHT_SHARE = 0.95
# The method was developed on the seeds below this one.
FIRST_SEED = 8000
# Both sides get the same time, as a long ellipse gives other figures as its perigee moves on.
DAYS = 365
KINDS = "LEO", "MEO", "ellipse", "mask"
KEYS = "max_range_km", "max_doppler_hz", "max_doppler_rate_hz_s", "max_angular_rate_deg_s"
# At this frequency a range rate of 1 km/s is a shift of 1 Hz.
FREQUENCY_MHZ = 0.299_792_458
# Skyfield is slow, so of each figure only the best passes of a rough look are sampled finely.
FINE_PASSES = 12
FINE_SAMPLES = 201
TIMESCALE = load.timescale()


def seeded_keys(seed: int, folder: Path) -> dict:
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    altitude_km = rng.uniform(3000, 23_000) if kind == "MEO" else rng.uniform(400, 1500)
    e = rng.uniform(0, 0.002)
    if kind == "ellipse":
        e = rng.choice([rng.uniform(0.005, 0.05), rng.uniform(0.1, 0.6)])
        altitude_km = (6378 + altitude_km) / (1 - e) - 6378
    inclination_deg = rng.uniform(10, 100)
    angles = dict(
        zip(("node_deg", "perigee_deg", "anomaly_deg"), rng.uniform(0, 360, 3), strict=True)
    )
    elements = {"altitude_km": altitude_km, "inclination_deg": inclination_deg, "eccentricity": e}
    reach_deg = min(inclination_deg + 5, 80)
    keys = {
        "elements": written_tle(folder / "orbit.tle", **elements, **angles, bstar=1e-9),
        "stations": [[rng.uniform(-reach_deg, reach_deg), rng.uniform(-180, 180)]],
        "min_elevation_deg": float(rng.choice([0, 5, 10, 20])),
        "frequency_mhz": FREQUENCY_MHZ,
    }
    if kind == "mask":
        rows = (f"{azimuth},{rng.uniform(0, 25):.1f}\n" for azimuth in range(0, 360, 30))
        (folder / "mask.csv").write_text("azimuth_deg,elevation_deg\n" + "".join(rows))
        keys["horizon"] = folder / "mask.csv"
    return keys


def skyfield_figures(keys: dict, time_s: np.ndarray) -> np.ndarray:
    """Give the four figures at each time. Only the range's second rate is a difference."""
    satellite = EarthSatellite(*keys["elements"].read_text().splitlines(), ts=TIMESCALE)
    place = wgs84.latlon(*keys["stations"][0])
    days, seconds = np.divmod(np.append(time_s, time_s + 0.05), 86_400)
    times = TIMESCALE.utc(1970, 1, 1 + days.astype(int), 0, 0, seconds)
    times._nutation_angles_radians = iau2000b_radians(times)
    up, _, away, up_rate, turn_rate, away_rate = (
        (satellite - place).at(times).frame_latlon_and_rates(place)
    )
    angular = np.hypot(
        up_rate.degrees.per_second, turn_rate.degrees.per_second * np.cos(up.radians)
    )
    now, later = np.split(away_rate.km_per_s, 2)
    figures = away.km[: len(now)], np.abs(now), np.abs(later - now) / 0.05, angular[: len(now)]
    return np.reshape(figures, (4, *time_s.shape))


def ratios(seed: int) -> np.ndarray | None:
    with tempfile.TemporaryDirectory() as folder:
        keys = seeded_keys(seed, Path(folder))
        (row,) = satvis.link(satvis.load_scenario(**keys, mission_days=DAYS)).links
        # Other scripts hold these edges against Skyfield.
        passes = satvis.find_passes(satvis.load_scenario(**keys, days=DAYS))
        rise_s, peak_s, set_s = (
            passes[key].astype(float) / 1000 for key in ("rise", "peak", "set")
        )
        if not len(rise_s):
            return None
        rough = skyfield_figures(keys, np.array([rise_s, peak_s, set_s])).max(axis=1)
        best = np.unique(rough.argsort(axis=1)[:, -FINE_PASSES:])
        fine = skyfield_figures(keys, np.linspace(rise_s[best], set_s[best], FINE_SAMPLES))
    return np.divide(
        [row[key] for key in KEYS], np.maximum(rough.max(axis=1), fine.max(axis=(1, 2)))
    )


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--orbits", type=int, default=100)
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    args = arguments.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    seeds = range(args.first_seed, args.first_seed + args.orbits)
    found = {seed: each for seed in seeds if (each := ratios(seed)) is not None}
    rows = []
    for number, kind in enumerate(KINDS):
        same = np.array([each for seed, each in found.items() if seed % len(KINDS) == number])
        tight = int((same.max(axis=1) <= MOST).sum())
        rows.append((kind, len(same), f"{same.min():.4f}", f"{same.max():.3f}", tight))
    print_table(("kind", "orbits", "least ratio", "greatest ratio", f"within {MOST}"), rows)
    failures = [
        f"orbit {seed}: {each.round(4)}" for seed, each in found.items() if each.min() < LEAST
    ]
    is_loose = sum(row[-1] for row in rows) < TIGHT_SHARE * len(found)
    finish(failures + ["too few are tight"] * is_loose, len(found))


if __name__ == "__main__":
    main()
