"""Satellites that are worked out together keep their own passes and figures."""

import pytest
from support import tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
KEYS = {"stations": "40,0", "min_elevation_deg": 5, "days": 1, "engine": "fast"}


def test_each_of_a_fleet_has_the_row_that_it_has_alone(save):
    sets = [tle(k + 1, node=40 * k, i=50 + k, rev_day=15 - 0.2 * k) for k in range(9)]
    together = satvis.validate(satvis.load_scenario(elements=save("".join(sets)), **KEYS))
    for text, row in zip(sets, together.thresholds, strict=True):
        (alone,) = satvis.validate(satvis.load_scenario(elements=save(text), **KEYS)).thresholds
        assert row["passes"] == alone["passes"] > 0
        assert row["mean_s"] == pytest.approx(alone["mean_s"], abs=0.01)
    assert together.model_totals[-1]["missed"] == 0
    assert set(together.pass_table.satellite.tolist()) == set(range(9))


def test_each_of_a_constellation_is_matched_with_its_own_prediction():
    validation = satvis.validate(satvis.load_scenario("walker", walker="4/2/1", **KEYS))
    (row,), refined = validation.thresholds, validation.models[-1]
    assert (refined["matched"], refined["missed"], refined["extra"]) == (row["passes"], 0, 0)
