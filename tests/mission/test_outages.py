"""The ranking of outages, against trying every placement, and against simulated missions."""

import numpy as np
import pytest

import satvis
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.listing import Revolutions, chains_of, listed
from satvis.analytic.worst_case.table import tabulate
from satvis.mission.launches import launches_of
from satvis.mission.losses import tabulated
from satvis.mission.losses.worst import worst_of_spells, worst_spells
from satvis.mission.tabulated import Tabulator
from satvis.mission.trajectories import trajectory_of
from satvis.values import figures as f

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

PLAN = {"altitude_km": 560, "inclination_deg": 78.2, "min_elevation_deg": 5, "days": 1}
PLAN |= {"stations": ["-5,-34", "-49,67", "47,-39"], "data_rate_mbit_s": 100}


@pytest.mark.parametrize(
    ("keys", "outage_h"),
    [
        ({"generation_rate_mbit_s": 1}, 6),
        ({"generation_rate_mbit_s": 4}, 20),
        ({"generation_rate_mbit_s": 7, "stations": ["63,-48", "11,-13"]}, 20),
    ],
    ids=["a pass spans two revolutions", "the store runs empty", "a chain ends with a full store"],
)
def test_the_first_of_the_ranking_is_the_worst_placement(keys, outage_h):
    scenario = satvis.load_scenario(**PLAN | keys, uncertainty={"outage_s": 3600 * outage_h})
    table = tabulate(MeanOrbit.of(scenario.satellites[0]), scenario.link, 5, node_count=512)
    contacts = chains_of(table, 5 * 86_400, with_data=True).contacts
    for figure in f.STORAGE, f.CONTACT_24H, f.PASSES_24H:
        ranked, every = (
            worst_of_spells(worst_spells(contacts, figure, scenario.link, 0, steps)[0], figure)
            for steps in (1, 10**9)
        )
        assert ranked.value == pytest.approx(every.value, abs=0.5), figure.name


@pytest.mark.slow
def test_with_missed_passes_too_no_simulation_beats_the_tables(save):
    keys = {"altitude_km": 729.73, "inclination_deg": 67.55, "min_elevation_deg": 5, "days": 1}
    keys |= {"stations": ["-18.48,-48.47", "65.05,-18.17"], "generation_rate_mbit_s": 0.5735}
    keys["rate_table"] = save("elevation_deg,rate_mbit_s\n5,10\n15,25\n30,60\n55,150\n")
    losses = {"missed_passes": 2, "outage_s": "24h"}
    result = satvis.contacts(satvis.load_scenario(**keys, mission_days=60, uncertainty=losses))
    assert result.worst_case[0]["peak_storage_mbit"]
    assert "worse than the tables" not in "".join(result.warnings)


def test_tables_with_and_without_a_pass_can_be_listed_together(save):
    """A fall can take a station out of reach."""
    rates = save("elevation_deg,rate_mbit_s\n5,10\n15,25\n")
    keys = {"inclination_deg": 30, "stations": "48,0", "rate_table": rates}
    node, period_s = np.arange(64), np.full(64, 6000.0)
    parts = []
    for k, altitude_km in enumerate([1200, 300]):
        scenario = satvis.load_scenario(**keys, altitude_km=altitude_km)
        table = tabulate(MeanOrbit.of(scenario.satellites[0]), scenario.link, 5, node_count=64)
        parts.append(Revolutions(table, node, period_s * (64 * k + node), period_s))
    data = listed(parts, np.array([[0, 128 * 6000.0]]), with_data=True).data
    assert 0 < data.end_s.max() <= 64 * 6000


def test_a_closer_look_that_finds_a_milder_outage_keeps_the_figure(monkeypatch):
    """The closer look is made to try fewer outages than the first, so it finds a smaller store."""
    monkeypatch.setattr(tabulated, "_OUTAGE_STEPS", {False: 200_000, True: 1})
    losses = {"missed_passes": 3, "outage_s": "6h"}
    keys = PLAN | {"generation_rate_mbit_s": 2, "mission_days": 30, "uncertainty": losses}
    scenario = satvis.load_scenario(**keys)
    launch = launches_of(scenario.satellites[0], scenario).planned
    trajectory = trajectory_of(launch, scenario.start_s, scenario.mission_end_s)
    tabulator = Tabulator(scenario.link, 5, 30 * 86_400, is_thorough=True, probed=[])
    first = tabulator.candidates(trajectory)[f.STORAGE][0]
    assert [closer.extreme.value for closer in first.refined()] == [first.extreme.value]
