"""`link`: the greatest figures, the budget, and a radio's rates in the other commands."""

import math
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satvis
from satvis.inputs.text.values import power_dbw
from satvis.values.radio import Mode, Radio, dvb_s2_modes

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
PLAN = {"altitude_km": 600, "inclination_deg": 97.8, "stations": "48,11", "min_elevation_deg": 5}
PLAN |= {"days": 2, "mission_days": 20}
RADIO = {"frequency_mhz": 2200, "eirp_dbw": 0, "gt_db_k": 10, "required_ebn0_db": 6}
ONE_RATE = RADIO | {"data_rate_mbit_s": 2}


def link(**keys):
    return satvis.link(satvis.load_scenario(**PLAN | keys))


def network(**keys):
    return satvis.contacts(satvis.load_scenario(**PLAN | {"mission_days": None} | keys)).network[0]


def test_a_budget_by_hand():
    """The path loss is 32.45 + 20 log(km) + 20 log(MHz), and k is -228.6 dB."""
    radio = Radio(2000, 5, 12, 3, 3, (Mode(1, 9),))
    assert radio.path_loss_db(1000) == pytest.approx(158.47, abs=0.01)
    assert radio.cn0_dbhz(1000) == pytest.approx(84.13, abs=0.01)
    assert radio.margin_db(1000) == pytest.approx(15.13, abs=0.01)
    assert radio.highest_rate_mbit_s(1000) == pytest.approx(10**1.213, rel=0.002)


@given(st.floats(100, 50_000), st.floats(0.1, 500))
def test_a_radio_has_at_each_range_the_highest_rate_that_closes(range_km, symbol_rate_mbaud):
    radio = Radio(8000, 10, 20, 2, 3, dvb_s2_modes(symbol_rate_mbaud))
    spare_db = radio.cn0_dbhz(range_km) - 3
    closing = [mode.rate_mbit_s for mode in radio.modes if mode.required_cn0_dbhz <= spare_db]
    assert radio.highest_rate_mbit_s(range_km) == max(closing, default=0)
    assert list(radio.rate_table().limits) == sorted(radio.rate_table().limits, reverse=True)


@pytest.mark.parametrize("text", ["2W", "2000 mW", "33.0103dBm", "3.0103 dBW", 3.0103])
def test_a_power_takes_its_unit(text):
    assert power_dbw(text) == pytest.approx(3.0103, abs=1e-4)


def test_in_its_own_world_the_textbook_is_exact():
    result = link(world="ideal", inclination_deg=0, stations="0,0", frequency_mhz=2200)
    (row,) = result.links
    assert [row[key] for key in row if key.endswith("error_pct")] == pytest.approx(
        [0] * 5, abs=0.01
    )
    assert row["formula_holds"]


def test_the_greatest_figures_are_no_less_than_a_track_shows():
    keys = {"altitude_km": 9000, "eccentricity": 0.3, "frequency_mhz": 1500, "inclination_deg": 50}
    (row,) = link(**keys).links
    track = satvis.track(satvis.load_scenario(**PLAN | keys | {"days": 20, "step_s": 60}))
    assert row["max_range_km"] >= track["range_km"].max() - 0.01
    assert row["max_doppler_hz"] >= np.abs(track["doppler_hz"]).max() - 0.01
    assert row["formula_holds"] is False


def test_the_greatest_figures_reach_to_the_ends_of_the_ranges():
    (wide,), (high,), (low,) = (
        link(**keys).links
        for keys in (
            {"uncertainty": {"altitude_km": 50}},
            {"altitude_km": 650},
            {"altitude_km": 550},
        )
    )
    assert wide["max_range_km"] == pytest.approx(high["max_range_km"], rel=0.002)
    assert wide["max_angular_rate_deg_s"] == pytest.approx(low["max_angular_rate_deg_s"], rel=0.005)


def test_a_radio_gives_the_rates_of_a_table_by_range(save):
    reach_km = 10 ** ((0 + 10 + 228.599 - 6 - 3 - 63.0103 - 32.4478 - 20 * math.log10(2200)) / 20)
    table = save(f"range_km,rate_mbit_s\n{reach_km},2\n{reach_km / 2},8\n", "rates.csv")
    stepped = network(**RADIO, radio_rates_mbit_s=[8, 2])
    assert stepped["data_mbit_per_day"] == pytest.approx(
        network(rate_table=table)["data_mbit_per_day"], rel=1e-3
    )


def test_the_link_closes_above_its_closing_elevation():
    closing_deg = link(**ONE_RATE | {"eirp_dbw": -4}).links[0]["closing_elevation_deg"]
    (row,) = link(**ONE_RATE | {"eirp_dbw": -4}, min_elevation_deg=closing_deg).links
    assert closing_deg > 10
    assert row["link_margin_db"] == pytest.approx(3, abs=0.02)


def test_no_other_elevation_brings_more_data_than_the_best():
    (best,) = link(**ONE_RATE).best
    for row in link(**ONE_RATE, min_elevation_deg=[5, 15, 25, 35, 45]).links:
        keys = {"min_elevation_deg": row["min_elevation_deg"], "days": 20}
        other = network(**keys, data_rate_mbit_s=row["max_rate_mbit_s"])
        assert other["data_mbit_per_day"] <= 1.002 * best["data_mbit_per_day"]
    keys = {"min_elevation_deg": best["min_elevation_deg"], "days": 20}
    flown = network(**ONE_RATE | keys | {"data_rate_mbit_s": best["data_rate_mbit_s"]})
    assert flown["data_mbit_per_day"] == pytest.approx(best["data_mbit_per_day"], rel=1e-4)


def test_the_curve_of_data_follows_the_rules_on_passes():
    result = link(**ONE_RATE, acquisition_s=60, min_duration_s=120)
    simulated_mbit = result.best[0]["data_mbit_per_day"]
    assert result.curves[0].data_mbit_per_day.max() == pytest.approx(simulated_mbit, rel=0.02)


def test_a_station_file_gives_its_own_receiver(save):
    listed = save("name,lat,lon,G/T (dB/K),losses_db\nA,48,11,17,2\nB,48,11,,\n", "stations.csv")
    one, other = link(**ONE_RATE, stations=None, stations_file=listed).links
    assert one["link_margin_db"] - other["link_margin_db"] == pytest.approx(5)


def test_a_link_that_never_closes_is_a_result(cli):
    result = cli("link cubesat-radio --mission-days 5 --eirp -40 --required-margin 3")
    assert "no elevation closes the link in every pass" in result.out
    assert "dB short" in result.out


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"eirp_dbw": 3}, "lacks frequency_mhz, gt_db_k, required_ebn0_db and one of data_rate"),
        (RADIO | {"symbol_rate_mbaud": 5}, "exclude each other"),
        (ONE_RATE | {"eirp_dbw": "3 km"}, "is not a power"),
        ({"checks": [{"quantity": "link_margin_db", "at_least": 3}]}, "needs a radio"),
    ],
)
def test_a_radio_that_is_not_whole_is_refused(keys, words):
    with pytest.raises(satvis.InputError, match=words):
        link(**keys)


def test_a_radio_beside_a_rate_table_is_refused(save):
    with pytest.raises(satvis.InputError, match="a rate table exclude each other"):
        link(**RADIO, rate_table=save("range_km,rate_mbit_s\n2000,2\n", "rates.csv"))


def test_a_trade_shows_a_rate_as_no_time(cli, save):
    plan = 'version = 1\naltitude_km = 600\ninclination_deg = 98\nstations = "48,11"\n'
    plan += "mission_days = 10\nfrequency_mhz = 8000\n"
    check = '[[checks]]\nquantity = "max_doppler_rate_hz_s"\nat_most = 5000\n'
    printed = cli("trade --vary altitude_km=600", save(plan + check, "plan.toml")).out
    assert "rate Hz/s" in printed


def test_a_trade_finds_the_least_power():
    check = {"quantity": "link_margin_db", "at_least": 6}
    margin_db = link(**ONE_RATE).links[0]["link_margin_db"]
    scenario = satvis.load_scenario(**PLAN, **ONE_RATE, checks=[check])
    assert satvis.trade(scenario, {"eirp_dbw": "0:6:2"}).best["eirp_dbw"] == 2 * math.ceil(
        (6 - margin_db) / 2
    )


def test_a_formula_of_ones_own_is_scored():
    result = link(formulas="max_range_km = 2 * altitude_km")
    assert result.formulas[0]["error_pct"] == pytest.approx(
        100 * (1200 / result.links[0]["max_range_km"] - 1)
    )


def test_the_answer_fits_a_screen_and_the_report_has_the_budget(
    cli, monkeypatch, tmp_path, blank_pictures
):
    monkeypatch.setenv("COLUMNS", "80")
    result = cli("link cubesat-radio --mission-days 9 --min-elevation 5,10,20 --out", tmp_path)
    lines = result.out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    report = (tmp_path / "report.md").read_text("utf-8")
    assert "Boltzmann" in report
    settings = tomllib.loads(report.split("```toml")[1].split("```")[0])
    assert settings["radio_rates_mbit_s"] == [1, 2, 4, 8]


def test_time_gives_the_slant_range(cli):
    (row,) = cli("time --altitude 600 --min-elevation 0 --format json").json["rows"]
    assert row["slant_range_km"] == pytest.approx(math.sqrt(6978.14**2 - 6378.14**2))


@pytest.mark.parametrize(
    ("quantity", "text", "bound"),
    [
        ("peak_storage_mbit", "4GB", 32_000),
        ("longest_gap_s", "12h", 43_200),
        ("data_mbit_per_day", "2 Gbit/day", 2000),
        ("contact_s_per_day", "30 min", 1800),
    ],
)
def test_a_bound_takes_a_unit(quantity, text, bound):
    scenario = satvis.load_scenario(**PLAN, checks=[{"quantity": quantity, "at_most": text}])
    assert scenario.checks[0].at_most == bound
    with pytest.raises(satvis.InputError, match=r"at_most.*does not fit"):
        satvis.load_scenario(**PLAN, checks=[{"quantity": quantity, "at_most": "3 km"}])
