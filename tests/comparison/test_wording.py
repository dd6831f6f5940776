"""What a run says about itself: verdicts, warnings, totals and checks."""

import numpy as np
import pytest
from support import tle

import satvis
from satvis.analytic.one_liners import one_liners
from satvis.comparison.scoring.budget import budget_rows
from satvis.comparison.scoring.scores import match_by_time
from satvis.results.sweep import Grid
from satvis.studies.sweep import sweep

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def run(source="iss", **keys):
    return satvis.validate(satvis.load_scenario(source, **{"days": 4, "engine": "fast"} | keys))


def said(validation):
    return "\n".join(validation.verdict.sentences)


def test_a_verdict_where_everything_holds():
    """Over the pole, every pass of a polar orbit is overhead."""
    validation = run(
        inclination_deg=90,
        stations=["90,0", "-90,0"],
        formulas="mean_s = overhead_s",
        tolerance_pct=9,
    )
    text = said(validation)
    assert "can serve as the longest pass: it is within 9% in all 6 cases, at worst" in text
    assert "It can serve as the typical pass" in text and "promises" not in text
    assert "Your formula 'mean_s = overhead_s' holds" in text and "luck" not in text
    assert "For the mean pass, use the paper's figure" in text
    assert validation.verdict.advice[0]["expression"] == "overhead_s"
    assert "For passes a day, use the one-liner general-passes" in text
    assert "LET(" not in validation.verdict.advice[2]["expression"]


def test_a_verdict_where_little_does(save):
    validation = run(
        None, elements=save(tle(1, i=30) + tle(2)), stations=["42,0", "85,0"], tolerance_pct=0.3
    )
    text = said(validation)
    assert "too long (1 over 42N 0E" in text and "It cannot serve as the typical pass" in text
    assert "in all 2 judged cases" in text and "use the summary of satvis passes" in text
    assert "such as 1 over 85N 0E, θ = 0°: the orbit never rises above θ there." in text
    assert [row["passes"] for row in validation.overview] == [
        sum(r["passes"] for r in validation.thresholds)
    ]
    assert validation.model_totals[0]["model"] == "overhead"
    assert validation.model_totals[0]["matched"] == validation.overview[0]["passes"]
    assert said(run(stations="0,100", days=0.01)).endswith("There is no pass in the window.")


def test_totals_leave_out_cases_with_too_few_passes():
    validation = run(stations=["40,0", "0,0"], min_elevation_deg=[0, 45], days=2)
    judged = [row for row in validation.thresholds if row["passes"] >= 5]
    assert len(judged) == 2 and any(0 < row["passes"] < 5 for row in validation.thresholds)
    assert [(row["min_elevation_deg"], row["passes"]) for row in validation.overview] == [
        (0, sum(row["passes"] for row in judged))
    ]
    assert {row["cases"] for row in validation.formula_totals} == {2}


def test_beyond_every_model():
    validation = run(eccentricity=0.8, altitude_km=30_000, stations="20,0", days=8)
    assert [row["model"] for row in validation.model_totals] == [
        "overhead",
        "offtrack",
        "rotating",
        "refined",
    ]
    assert "No long run is claimed, as the orbit is too eccentric" in said(validation)


def test_a_simpler_world_is_warned_of_and_recorded():
    validation = run(world="j2")
    assert "leave out the choice of the j2 world" in validation.warnings[-1]
    assert not run().warnings
    assert (
        validation.run["settings"]["world"] == "j2"
        and validation.run["constants"]["day_s"] == 86400
    )


def test_checks_on_formulas_take_the_ones_that_they_name():
    keys = {"stations": "40,0", "min_elevation_deg": 0, "formulas": "longest_s = 0"}
    checks = [
        {"quantity": "error_pct", "tolerance": 0, "expected": -100},
        {"quantity": "error_pct", "tolerance": 2, "formula": "simple-longest"},
        {"quantity": "ideal_error_s", "tolerance": 1},
    ]
    assert [(c["passed"], c["rows"]) for c in run(checks=checks, **keys).checks] == [(True, 1)] * 3
    assert run(checks=checks[1], stations="40,0").passed
    for check, words in (
        (checks[0], "error_pct is a formula's"),
        (checks[1] | {"formula": "simple"}, "'simple' is not a formula of this run"),
        (checks[2] | {"formula": "simple-mean"}, "give one only for error_pct"),
    ):
        with pytest.raises(satvis.InputError, match=words):
            run(checks=check)


def test_the_budget_steps_over_a_gap_and_keeps_a_pass_that_occurred():
    figures = {"analytic_s": 100, "longest_s": 130, "mean_s": 90}
    rows = budget_rows({}, {"overhead": 95, "rotation": float("nan"), "sgp4": 120}, figures)
    assert [row["delta_s"] for row in rows] == [-5, None, 35, 0, -40]


def test_nothing_matches_an_empty_list():
    assert [len(side) for side in match_by_time(np.ones(2), np.empty(0), 9)] == [0, 0]


def test_a_sweeps_cell_is_a_validation_of_it():
    result = sweep(Grid((20182,), (55, 20), (45,), (15,), days=5))
    keys = {
        "altitude_km": 20182,
        "inclination_deg": 55,
        "stations": "45,0",
        "min_elevation_deg": 15,
    }
    (row,) = run(None, days=5, **keys).thresholds
    for key in ("analytic_s", "contact_s_per_day", "estimated_mean_s", "window_contact_s_per_day"):
        assert result.rows[0][key] == pytest.approx(row[key])
    assert result.warnings[0].startswith("in 2 of 2 cells the ground track repeats")
    assert not sweep(Grid((700,), (50,), (45,), (0,), days=1)).warnings


@pytest.mark.parametrize(
    ("sizes", "days", "words"),
    [
        ((20, 20, 20, 20), 1, "the number of cells is 160,000, .*use shorter lists"),
        ((20, 20, 10, 10), 9000, "cells x days is 360,000,000, .*fewer --days"),
        ((1, 1, 30, 30), 9000, "latitudes x thresholds x days is 8,100,000"),
    ],
)
def test_a_sweep_past_a_limit_is_refused_at_once(sizes, days, words):
    lists = [
        tuple(range(start, start + size)) for start, size in zip((500, 0, 0, 0), sizes, strict=True)
    ]
    with pytest.raises(satvis.InputError, match=words):
        sweep(Grid(*lists, days=days))


@pytest.mark.parametrize(("count", "words"), [(1, "."), (2, ", and 1 other station likewise.")])
def test_stations_with_their_own_minimum_are_counted(count, words):
    stations = [
        {"latitude_deg": k, "longitude_deg": 0, "min_elevation_deg": 3} for k in range(count)
    ]
    validation = run(stations=stations)
    assert f"its own minimum of 3°{words} Where" in said(validation)
    assert validation.verdict.tolerance_pct == 5


def test_a_verdict_on_nothing_still_has_its_keys():
    verdict = run(stations="89,0").verdict
    assert verdict.tolerance_pct == 5 and [advice["use"] for advice in verdict.advice] == [None] * 4


@pytest.mark.parametrize(
    ("keys", "uses"),
    [
        ({"stations": "90,0", "inclination_deg": 90, "tolerance_pct": 9}, "paper"),
        ({"stations": "30,0", "tolerance_pct": 0.6}, "estimate"),
        ({"stations": "30,0", "tolerance_pct": 0.001}, "simulation"),
        ({"stations": "90,0"}, None),
    ],
)
def test_advice_has_the_same_keys_whatever_it_advises(keys, uses):
    validation = run(min_elevation_deg=5, **keys)
    advice = validation.verdict.advice[1]
    assert list(advice) == ["quantity", "use", "expression", "worst_error_pct"]
    assert advice["use"] == uses
    assert ("mean pass, use the long run of satvis estimate:" in said(validation)) == (
        uses == "estimate"
    )


def test_one_case_is_too_long_as_the_typical_pass():
    sentence = run(stations="30,0", min_elevation_deg=5).verdict.sentences[2]
    assert "% too long" in sentence and "cases" not in sentence


def test_checks_on_contacts_join_the_others():
    checks = [{"quantity": "passes", "at_least": 999}, {"quantity": "worst_day_s", "at_least": 1}]
    outcomes = {row["quantity"]: row["passed"] for row in run(checks=checks).checks}
    assert outcomes == {"ideal_error_s": True, "passes": False, "worst_day_s": True}


@pytest.mark.parametrize(
    ("check", "words"),
    [
        ({"quantity": "passes", "station": "Oslo"}, "station: 'Oslo' is not"),
        ({"quantity": "passes", "min_elevation_deg": 7}, r"deg: 7.*allowed: \[0.*5.*15"),
        ({"quantity": "data_mbit_per_day"}, "needs data_rate_mbit_s"),
    ],
)
def test_a_check_on_what_the_run_lacks_names_it(check, words):
    with pytest.raises(satvis.InputError, match=words):
        run(checks=check | {"at_least": 1})


def test_a_formula_may_not_take_a_one_liners_name():
    name = one_liners()[0].name
    with pytest.raises(satvis.InputError, match=f"'{name}' names a built-in formula"):
        run(formulas=[{"name": name, "quantity": "mean_s", "expression": "400"}])


def test_too_many_stations_to_rank_are_warned_of(no_worst_case):
    scenario = satvis.load_scenario("iss", stations=[(0, k / 2) for k in range(257)], days=0.05)
    assert "more than 256 stations are not ranked" in satvis.contacts(scenario).warnings


def test_a_sweep_puts_the_perigee_where_it_is_asked():
    """The station is in the north, so its passes are longer with the apogee there."""
    north, south = (
        sweep(Grid((2000,), (63,), (60,), (0,), 1, eccentricity=(0.1,), perigee_deg=deg)).rows[0]
        for deg in (270, 90)
    )
    assert north["longest_s"] > 1.3 * south["longest_s"]
