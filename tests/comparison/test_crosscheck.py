"""Each part of the cross-check, called alone on a case whose figures can be derived."""

from dataclasses import replace

import pytest

import satvis
from satvis.checks.evaluate import evaluate, of_validation
from satvis.comparison.crosscheck import judge
from satvis.comparison.crosscheck.extending import long_run
from satvis.comparison.crosscheck.scoring import score
from satvis.comparison.crosscheck.simulating import simulate
from satvis.values.quantities import Analysis

# Over the equator, the paper's 2β/n is 903.96 s, and 2β/(n − ω) is 971.95 s.
PAPER_S, TURNING_S = 903.96, 971.95


@pytest.fixture(scope="module")
def simulated():
    bound = {"quantity": "mean_s", "at_most": 950}
    keys = {"stations": "0,0", "world": "rotating", "engine": "fast", "checks": bound}
    return simulate(satvis.load_scenario(altitude_km=780, inclination_deg=0, days=1, **keys))


def test_simulate_gives_the_passes_and_the_budgets_levels(simulated):
    (orbit,) = simulated.orbits
    assert orbit.passes.duration_s[orbit.passes.complete] == pytest.approx(TURNING_S, abs=0.01)
    assert orbit.ideal_s[0] == pytest.approx(PAPER_S, abs=0.01)
    assert orbit.possible_s["rotation"] == pytest.approx([TURNING_S], abs=0.01)


def test_score_rests_on_the_passes_that_it_is_given(simulated):
    (orbit,) = simulated.orbits
    longer = replace(orbit.passes, set_s=orbit.passes.set_s + 10)
    ((case,),) = score(replace(simulated, orbits=[replace(orbit, passes=longer)])).cases
    assert case.figures["mean_error_s"] == pytest.approx(PAPER_S - TURNING_S - 10, abs=0.01)


def test_long_run_completes_each_row(simulated):
    (row,) = long_run(score(simulated)).thresholds
    assert row["long_run_longest_s"] == pytest.approx(TURNING_S, abs=0.01)


def test_check_and_judge_rest_on_the_rows_that_they_are_given(simulated):
    compared = long_run(score(simulated))
    assert not checked(compared).passed
    changes = {"mean_s": 940, "long_run_longest_error_pct": 1}
    mended = checked(replace(compared, thresholds=[compared.thresholds[0] | changes]))
    assert mended.passed and mended.verdict.holds_as_longest


def checked(compared):
    validation = judge(compared)
    done = {Analysis.CROSS_CHECK: of_validation(validation)}
    return replace(validation, checks=evaluate(validation.scenario, done=done).checks)
