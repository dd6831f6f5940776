"""The worst case against simulated missions: is it safe, and is it tight?

Safe: no mission that is drawn from within a plan's ranges is worse than the worst case by more than
a bound. Tight: each figure's counterexample, simulated, comes near that figure.
"""

import tempfile
import tomllib
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import finish, parser, print_table
from worst_case_plans import drawn_mission, plan

import satvis
from satvis.contact.analysis import analyse_contacts
from satvis.values.figures import FIGURE_BY_NAME

SAFE_PCT = {
    "longest_gap_s": 1,
    "contact_s_per_day": 1,
    "data_mbit_per_day": 1,
    "worst_24h_s": 3,
    "worst_24h_mbit": 3,
    "peak_storage_mbit": 3,
    "first_contact_s": 1,
}
TIGHT_PCT = 5
TIGHT_SHARE = 0.95
# The method was developed on the seeds below this one.
FIRST_SEED = 20_000


class Outcome(NamedTuple):
    seed: int
    kind: str
    # By figure: how much worse the worst drawn mission is, and how far off the counterexample is.
    beyond_pct: dict[str, float]
    example_pct: dict[str, float]


def simulated(keys: dict) -> dict:
    """Time after a re-entry counts as time with no contact."""
    scenario = satvis.load_scenario(**keys)
    return analyse_contacts(scenario, for_checks=True, by_station=False).whole_window.network[0]


def worse_pct(figure: str, value: float | None, claimed: float | None) -> float:
    """Say how much worse a simulated value is. A store with no peak is the worst of all."""
    if figure == "longest_gap_s":
        value, claimed = value or 0, claimed or 0
    if claimed is None or value is None:
        return 0.0 if claimed is value else 100.0 if value is None else -100.0
    # A figure of zero is compared as if it were 1.
    return 100 * FIGURE_BY_NAME[figure].badness(value - claimed) / max(claimed, 1)


def tried(seed: int, missions: int) -> Outcome:
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    rng = np.random.default_rng([seed, 1])
    with tempfile.TemporaryDirectory() as folder:
        kind, keys = plan(seed, Path(folder))
        (bare,) = satvis.contacts(satvis.load_scenario(**keys)).worst_case
        load = rng.choice([0.3, 0.7, 0.9])
        keys["generation_rate_mbit_s"] = max(load * bare["data_mbit_per_day"] / 86400, 1e-3)
        # Bounds that no figure keeps, so that each has a counterexample.
        checks = [
            {"quantity": figure}
            | ({"at_most": -1} if FIGURE_BY_NAME[figure].more_is_worse else {"at_least": 1e12})
            for figure in SAFE_PCT
        ]
        result = satvis.contacts(satvis.load_scenario(**keys, checks=checks))
        (claimed,) = result.worst_case
        flown = [simulated(drawn_mission(keys, rng)) for _ in range(missions)]
        beyond_pct = {f: max(worse_pct(f, row[f], claimed[f]) for row in flown) for f in SAFE_PCT}
        example_pct = {}
        for check in result.checks:
            figure = check["quantity"]
            shown = simulated(tomllib.loads(check["counterexample"]))[figure]
            is_gone = claimed["reentry"] and figure == "peak_storage_mbit"
            example_pct[figure] = 0 if is_gone else worse_pct(figure, shown, claimed[figure])
    return Outcome(seed, kind, beyond_pct, example_pct)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--plans", type=int, default=200)
    arguments.add_argument("--missions", type=int, default=6, help="drawn for each plan")
    arguments.add_argument("--first-seed", type=int, default=FIRST_SEED)
    arguments.add_argument("--workers", type=int, default=2)
    args = arguments.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.plans)
    with ProcessPoolExecutor(args.workers) as pool:
        outcomes = list(pool.map(partial(tried, missions=args.missions), seeds))

    failures = []
    loose = set()
    for outcome in outcomes:
        for figure, bound_pct in SAFE_PCT.items():
            case = f"plan {outcome.seed} ({outcome.kind}): {figure}"
            if outcome.beyond_pct[figure] > bound_pct:
                failures.append(f"{case} is unsafe by {outcome.beyond_pct[figure]:.2f}%")
            if abs(outcome.example_pct[figure]) > TIGHT_PCT:
                loose.add(outcome.seed)
                print(
                    f"{case} has a counterexample that is {outcome.example_pct[figure]:+.1f}% off"
                )
    rows = [
        (
            figure,
            max(outcome.beyond_pct[figure] for outcome in outcomes),
            *np.percentile(
                [abs(outcome.example_pct[figure]) for outcome in outcomes], [50, 95]
            ).tolist(),
        )
        for figure in (SAFE_PCT if outcomes else ())
    ]
    print_table(("figure", "worst mission beyond it %", "example off %, median", "p95"), rows)
    tight = len(outcomes) - len(loose)
    print(f"In {tight} of {len(outcomes)} plans, every counterexample is within {TIGHT_PCT}%.")
    if tight < TIGHT_SHARE * len(outcomes):
        failures.append("too few plans are tight")
    finish(failures, len(outcomes))


if __name__ == "__main__":
    main()
