"""Designed and real satellites behind one interface."""

from dataclasses import replace

import pytest
from support import elements, tle

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")


def test_a_scenario_can_mix_kinds():
    designed = satvis.load_scenario("iss", walker="4/2/1", days=1, engine="fast")
    real = replace(designed, satellites=elements(tle(90001) + tle(90002, i=98)))
    mixed = replace(
        designed, satellites=real.satellites[:1] + designed.satellites + real.satellites[1:]
    )
    assert mixed.orbits() == [range(1), range(1, 5), range(5, 6)]
    apart = satvis.validate(real).thresholds
    apart[9:9] = satvis.validate(designed).thresholds
    # Orbits that are simulated together share rounds of the search, which moves the last digits.
    assert satvis.validate(mixed).thresholds == [pytest.approx(row, abs=1e-3) for row in apart]
