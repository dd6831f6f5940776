"""The worst case against simulated missions: is it safe, and is it tight?

Safe: an optimiser tries to beat each figure, by simulating launches within the plan's ranges. It
starts from random launches and from those of the counterexamples, and then mutates the launch that
has come nearest. Tight: each figure's counterexample, simulated, fails and comes near that figure.

With --losses, each plan also has missed passes or an outage. The optimiser's missions then lose
what hurts them most, and a counterexample loses only what its known outages say.
"""

import tempfile
import time
import tomllib
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import finish, parser, print_table
from worst_case_plans import (
    SAFE_PCT,
    Plan,
    figures_of,
    plain,
    plan,
    simulated,
    unmet,
    worse_pct,
    written_tle,
)

import satvis

TIGHT_PCT = 5
TIGHT_SHARE = 0.95
# The method was developed on the seeds below this one.
FIRST_SEED = 50_000
# A launch is a dictionary of these keys. A mutation moves each by up to this share of its range.
ANGLES = "node_deg", "phase_deg", "argument_of_perigee_deg"
SHAPE = "altitude_km", "inclination_deg", "eccentricity"
MUTATIONS = 0.3, 0.05, 0.005


class Outcome(NamedTuple):
    seed: int
    kind: str
    # By figure: how much worse the worst mission is, and how far off the counterexample is.
    beyond_pct: dict[str, float]
    example_pct: dict[str, float]
    seconds: float


def ranges_of(made: Plan) -> dict[str, tuple[float, float]]:
    """Give the least and the most of each key that a launch may change."""
    keys, sizes = made.tle or made.keys, made.keys["uncertainty"]
    # An element set is written with few digits, which must not take it out of its range.
    inside = 0.99 if made.tle else 1
    ranges = {}
    for key in SHAPE:
        middle, size = keys.get(key, 0), inside * sizes.get(key, 0)
        ranges[key] = max(middle - size, 0), middle + size
    if "node_longitude_deg" not in keys:
        ranges |= dict.fromkeys(ANGLES, (0, 360))
    if coefficient := keys.get("ballistic_coefficient_kg_m2"):
        spread = coefficient * sizes.get("ballistic_coefficient_pct", 0) / 100
        ranges["ballistic_coefficient_kg_m2"] = coefficient - spread, coefficient + spread
        ranges |= {} if "solar_flux" in keys else {"solar_flux": (70, 215)}
    return ranges


def fly(made: Plan, launch: dict, folder: Path) -> dict:
    if not made.tle:
        return simulated(plain(made.keys) | launch, SAFE_PCT)
    angles = {"perigee_deg": launch["argument_of_perigee_deg"], "anomaly_deg": launch["phase_deg"]}
    path = written_tle(folder / "launch.tle", **made.tle | launch | angles)
    return simulated(plain(made.keys) | {"elements": path}, SAFE_PCT)


def attacks(
    made: Plan, claimed: dict, examples: list[dict], count: int, seed: int, folder: Path
) -> Iterator[dict]:
    """Give, for each simulated launch, how much worse than the claim each figure is."""
    rng = np.random.default_rng([seed, 1])
    ranges = ranges_of(made)

    def drawn() -> dict:
        shares = np.clip(rng.uniform(-0.5, 1.5, len(ranges)), 0, 1)
        launch = {
            k: float(np.interp(s, (0, 1), ranges[k])) for k, s in zip(ranges, shares, strict=True)
        }
        return launch | {key: rng.uniform(0, 360) for key in ANGLES if key in ranges}

    def moved(launch: dict, size: float) -> dict:
        steps = {k: launch[k] + size * rng.uniform(-1, 1) * (b - a) for k, (a, b) in ranges.items()}
        return {
            k: v % 360 if k in ANGLES else float(np.clip(v, *ranges[k])) for k, v in steps.items()
        }

    def like(example: dict) -> dict:
        orbit = example | example.get("orbits", [{}])[0]
        orbit["solar_flux"] = {"low": 70, "high": 215}.get(
            orbit.get("solar_flux"), orbit.get("solar_flux")
        )
        return moved(
            drawn() | {k: orbit[k] for k in ranges if isinstance(orbit.get(k), int | float)}, 0
        )

    starts = [drawn() for _ in range(count // 4)] + [like(e) for e in examples[: count // 4]]
    flown = []
    for number in range(count):
        figure = list(SAFE_PCT)[number % len(SAFE_PCT)]
        if number < len(starts):
            launch = starts[number]
        else:
            nearest, _ = max(flown, key=lambda pair: pair[1][figure])
            launch = moved(nearest, rng.choice(MUTATIONS))
        figures = fly(made, launch, folder)
        flown.append((launch, {f: worse_pct(f, figures[f], claimed[f]) for f in SAFE_PCT}))
        yield flown[-1][1]


def tried(seed: int, missions: int, has_losses: bool) -> Outcome:
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    with tempfile.TemporaryDirectory() as folder:
        made = plan(seed, Path(folder), has_losses)
        began_s = time.perf_counter()
        checks = satvis.check(satvis.load_scenario(**made.keys, checks=unmet(SAFE_PCT))).checks
        seconds = time.perf_counter() - began_s
        claimed = figures_of(checks)
        examples = [tomllib.loads(check["counterexample"]) for check in checks]
        example_pct = {}
        for figure, example in zip(SAFE_PCT, examples, strict=True):
            shown = simulated(example, [figure])[figure]
            example_pct[figure] = worse_pct(figure, shown, claimed[figure])
        flown = list(attacks(made, claimed, examples, missions, seed, Path(folder)))
    beyond_pct = {figure: max(worse[figure] for worse in flown) for figure in SAFE_PCT}
    return Outcome(seed, made.kind, beyond_pct, example_pct, seconds)


def report(outcomes: list[Outcome]) -> list[str]:
    """Print the table by kind of plan, and give the failures."""
    rows = []
    for kind in [*dict.fromkeys(outcome.kind for outcome in outcomes), "all"]:
        same = [outcome for outcome in outcomes if kind in (outcome.kind, "all")]
        beyond_pct = [
            max(o.beyond_pct[f] for o in same for f in SAFE_PCT if SAFE_PCT[f] == bound_pct)
            for bound_pct in sorted({*SAFE_PCT.values()})
        ]
        unsafe = sum(any(o.beyond_pct[f] > SAFE_PCT[f] for f in SAFE_PCT) for o in same)
        tight = np.mean([abs(off) <= TIGHT_PCT for o in same for off in o.example_pct.values()])
        seconds = float(np.median([outcome.seconds for outcome in same]))
        rows.append((kind, len(same), unsafe, *beyond_pct, float(100 * tight), seconds))
    headers = (
        "kind",
        "plans",
        "beaten",
        "most in gap or a day %",
        "in store or 24 h %",
        "tight %",
        "median s",
    )
    print_table(headers, rows)
    whole = sum(max(map(abs, o.example_pct.values())) <= TIGHT_PCT for o in outcomes)
    print(f"In {whole} of {len(outcomes)} plans, every counterexample is within {TIGHT_PCT}%.")
    failures = [f"{unsafe} plans were beaten"] * bool(unsafe)
    return failures + ["too few counterexamples are tight"] * bool(tight < TIGHT_SHARE)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--plans", type=int, default=300)
    arguments.add_argument("--losses", action="store_true")
    arguments.add_argument("--missions", type=int, default=24, help="simulated for each plan")
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    arguments.add_argument("--workers", type=int, default=2)
    args = arguments.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.plans)
    outcomes = []
    with ProcessPoolExecutor(args.workers) as pool:
        for outcome in pool.map(
            partial(tried, missions=args.missions, has_losses=args.losses), seeds
        ):
            outcomes.append(outcome)
            for figure, bound_pct in SAFE_PCT.items():
                case = f"plan {outcome.seed} ({outcome.kind}): {figure}"
                if (beyond_pct := outcome.beyond_pct[figure]) > bound_pct:
                    print(f"{case} is beaten by {beyond_pct:.2f}%", flush=True)
                if abs(off_pct := outcome.example_pct[figure]) > TIGHT_PCT:
                    print(f"{case} has a counterexample that is {off_pct:+.1f}% off", flush=True)
    finish(report(outcomes) if outcomes else [], len(outcomes))


if __name__ == "__main__":
    main()
