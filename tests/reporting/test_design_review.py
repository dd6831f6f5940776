"""What a design review reads: the checks first, the formula, and orbits side by side."""

import json

import pytest

PLAN = """version = 1
altitude_km = 600
inclination_deg = 98
stations = ["48,11", "78,15", "-53,-71"]
min_elevation_deg = 10
days = 2
"""
GAP = '[[checks]]\nname = "OPS-7"\nquantity = "longest_gap_s"\nat_most = "{}"\n'
pytestmark = pytest.mark.usefixtures("blank_pictures")


def test_a_plans_report_opens_with_its_checks(cli, save, tmp_path):
    assert cli("passes", save(PLAN + GAP.format("12h")), "--out", tmp_path / "out").status == 0
    report = (tmp_path / "out/report.md").read_text("utf-8")
    header, _, row = [line for line in report.splitlines() if line.startswith("|")][:3]
    assert header.split()[1::2][:6] == ["name", "check", "bound", "figure", "margin", "outcome"]
    assert "OPS-7" in row and "at most 12.0 h" in row and "passed" in row


def test_check_writes_a_folders_table_and_counterexamples(cli, save, tmp_path):
    save(PLAN + "mission_days = 3\n" + GAP.format("1h"), "plan.toml")
    assert cli("check", tmp_path, "--out", tmp_path / "out").status == 1
    assert "FAILED" in (tmp_path / "out/report.md").read_text("utf-8")
    (counterexample,) = (tmp_path / "out").glob("counterexample*.toml")
    assert cli("check", counterexample).status == 1


def test_the_papers_experiment_is_one_command(cli, tmp_path):
    command = "validate --altitude 780,20000 --inclination 55 --station 5,8 --days 2 --engine fast"
    assert cli(command, "--out", tmp_path / "out").status == 0
    rows = json.loads((tmp_path / "out/result.json").read_text("utf-8"))["thresholds"]
    # Udofia (2022), at θ = 0°, 5° and 15°.
    paper_s = [903.96, 750.76, 522.62, 18003.66, 16832.2, 14565.77]
    assert [row["analytic_s"] for row in rows] == pytest.approx(paper_s, abs=0.005)
    index = (tmp_path / "out/index.md").read_text("utf-8")
    assert index.index("Udofia") < index.index("The orbits side by side")


def test_a_trade_with_no_checks_tries_each_set_of_stations(cli, save):
    designs = cli("trade --vary select_stations=1:3 --format json", save(PLAN)).json["designs"]
    assert [row["select_stations"].count(" + ") + 1 for row in designs] == [1, 1, 1, 2, 2, 2, 3]
    assert designs[-1]["contact_s_per_day"] == max(row["contact_s_per_day"] for row in designs)


def test_a_lucky_window_is_not_said_to_get_the_data_down(cli, save):
    plan = save(PLAN + "data_rate_mbit_s = 1\nmission_days = 30\n[uncertainty]\naltitude_km = 50\n")
    result = cli("passes --summary --format json", plan).json
    window, worst = (result[name][0]["data_mbit_per_day"] for name in ("network", "worst_case"))

    def gets_down(mbit_per_day):
        out = cli(f"passes --summary --generation-rate {mbit_per_day / 86400}", plan).out
        return "gets down" in " ".join(out.split())

    assert gets_down(worst / 2) and not gets_down((window + worst) / 2)
