"""The long run and the advice of `validate`, against 730 simulated days of seeded random cases."""

import warnings
from typing import NamedTuple

import numpy as np
from common import finish, parser, print_table, simulate
from long_run_cases import random_cases

import satvis
from satvis.execution.parallel import open_executor

DAYS = 730
MOST_ERROR_PCT = 2
LEAST_CLAIMED_SHARE = 0.9
QUANTITIES = "longest_s", "mean_s", "passes_per_day", "contact_s_per_day"


class Outcome(NamedTuple):
    keys: dict[str, object]
    # Of each quantity; None where no long run is claimed.
    errors_pct: list[float] | None
    # The true error of each piece of advice other than to simulate.
    advice_pct: dict[str, float]
    tolerance_pct: float


def error_pct(value: float | None, truth: float | None) -> float:
    if not value and not truth:
        return 0.0
    return abs(100 * (value / truth - 1)) if value and truth else np.inf


def two_years(keys: dict[str, object]) -> dict[str, float | None]:
    passes = simulate(satvis.load_scenario(days=DAYS, **keys))
    durations_s = passes.duration_s[passes.complete]
    return {
        "longest_s": float(durations_s.max()) if len(durations_s) else None,
        "mean_s": float(durations_s.mean()) if len(durations_s) else None,
        "passes_per_day": passes.count_by_edges() / DAYS,
        "contact_s_per_day": float(passes.duration_s.sum()) / DAYS,
    }


def outcome(keys: dict[str, object]) -> Outcome:
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    truth = two_years(keys)
    scenario = satvis.load_scenario(engine="fast", **keys)
    validation = satvis.validate(scenario)
    (row,) = validation.thresholds
    errors_pct = None
    if not row["long_run_note"]:
        errors_pct = [error_pct(row[f"long_run_{q}"], truth[q]) for q in QUANTITIES]

    # What a planner who follows the advice would read.
    (estimate,) = satvis.estimate(scenario)
    advice_pct = {}
    for advice in validation.verdict.advice:
        quantity = advice["quantity"]
        if advice["use"] == "estimate":
            value = estimate[f"long_run_{quantity}"]
        elif advice["expression"]:
            scores = validation.formula_scores
            values = (f.value[0] for f in scores if f.expression == advice["expression"])
            value = row["analytic_s"] if advice["use"] == "paper" else next(values)
        else:
            continue
        advice_pct[f"{advice['use']} for {quantity}"] = error_pct(value, truth[quantity])
    return Outcome(keys, errors_pct, advice_pct, scenario.tolerance_pct)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--cases", type=int, default=300, help="each takes about a second")
    options.add_argument("--workers", type=int, default=2)
    options.add_argument("--horizon", metavar="FILE", help="a mask for every case")
    arguments = options.parse_args()
    drawn = random_cases(arguments.seed, arguments.cases)
    cases = (keys | {"horizon": arguments.horizon} for keys in drawn)
    with open_executor(arguments.workers) as executor:
        outcomes = list(executor.map(outcome, cases, arguments.cases))

    claimed = [outcome for outcome in outcomes if outcome.errors_pct]
    failures = [
        f"{max(outcome.errors_pct):.2f}% off: {outcome.keys}"
        for outcome in claimed
        if max(outcome.errors_pct) > MOST_ERROR_PCT
    ]
    failures += [
        f"the advice of {advice} is {off_pct:.2f}% off: {outcome.keys}"
        for outcome in outcomes
        for advice, off_pct in outcome.advice_pct.items()
        if off_pct > outcome.tolerance_pct
    ]
    if len(claimed) < LEAST_CLAIMED_SHARE * len(outcomes):
        failures.append("too few cases are claimed")
    if claimed:
        spread = np.percentile([outcome.errors_pct for outcome in claimed], (50, 95, 100), axis=0)
        rows = zip(QUANTITIES, *spread.tolist(), strict=True)
        print_table(("long run", "median %", "p95 %", "worst %"), rows)
    advice_pct = [off_pct for outcome in outcomes for off_pct in outcome.advice_pct.values()]
    print(f"{len(claimed)} of {len(outcomes)} cases are claimed.")
    print(
        f"The worst of {len(advice_pct)} advised figures is {max(advice_pct, default=0):.2f}% off."
    )
    finish(failures, len(claimed))


if __name__ == "__main__":
    main()
