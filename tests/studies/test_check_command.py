"""`satvis check`: folders, exit statuses, and JUnit as an outside parser reads it."""

import json
from pathlib import Path

import junitparser
import pytest

import satvis
from satvis.contact import search

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

ORBIT = """version = 1
altitude_km = 700
inclination_deg = 98
stations = ["50,5"]
min_elevation_deg = 5
days = 1
grid_deg = 90
"""


def check(quantity, **keys):
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return f'[[checks]]\nquantity = "{quantity}"\n{lines}'


PASSES = check("contact_s_per_day", at_least=100)
FAILS = check("longest_gap_s", at_most=600)
EVERY_KIND = FAILS + check("grid_coverage_pct", at_least=1) + check("mean_error_pct", tolerance=5)


@pytest.fixture
def plans(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = Path("plans", f"{name.replace('__', '/')}.toml")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
        return "plans"

    return write


@pytest.mark.parametrize(
    ("files", "status"),
    [
        ({"a": ORBIT + PASSES, "pyproject": "[tool.x]\ny = 1", "b": ORBIT, "c": ""}, 0),
        ({"a": ORBIT + PASSES, "deep__er__b": ORBIT + FAILS}, 1),
        ({"a": ORBIT + FAILS, "b": "version = = 1"}, 2),
        ({"a": ORBIT + PASSES, "b": ORBIT + PASSES.replace("checks", "check")}, 2),
        ({"a": ORBIT, "pyproject": "[tool.x]\ny = 1"}, 2),
    ],
)
def test_exit_status_and_every_file_is_named(files, status, plans, cli):
    outcome = cli("check", plans(**files))
    assert outcome.status == status
    assert all(f"{name.rpartition('__')[2]}.toml: " in outcome.out for name in files)


def test_each_outcome_is_that_of_its_own_command(plans, cli):
    plans(a=ORBIT + EVERY_KIND)

    def checks(command):
        rows = json.loads(cli(f"{command} plans/a.toml --format json").out)["checks"]
        return {row["quantity"]: (row["worst"], row["passed"], row["margin"]) for row in rows}

    by_command = checks("validate") | checks("passes --summary") | checks("coverage")
    assert checks("check") == by_command and len(by_command) == 4
    assert {row["quantity"] for row in satvis.check("plans/a.toml").checks} == by_command.keys()
    assert "satvis check runs every check" in cli("coverage plans/a.toml").err


def test_it_runs_only_what_the_checks_need(plans, cli, monkeypatch):
    monkeypatch.setattr("satvis.comparison.crosscheck.simulate", pytest.fail)
    monkeypatch.setattr("satvis.planning.coverage._simulated", pytest.fail)
    assert cli("check", plans(a=ORBIT + PASSES + FAILS)).status == 1


def test_passes_out_searches_once(plans, cli, monkeypatch, blank_pictures):
    searches = []
    stream = search.stream_passes
    monkeypatch.setattr(search, "stream_passes", lambda *a: searches.append(a) or stream(*a))
    falls = ORBIT.replace("700", "150") + "ballistic_coefficient_kg_m2 = 50\n"
    plans(a=falls + FAILS)
    outcome = cli("passes plans/a.toml --out out")
    assert "over the whole window" in outcome.out and len(searches) == 1


def test_a_failure_gives_its_figure_its_bound_and_its_margin(plans, cli):
    (row,) = satvis.check(plans(a=ORBIT + FAILS)).checks
    assert row["margin"] == 600 - row["worst"] and row["margin_pct"] == row["margin"] / 6
    text = " ".join(cli("check plans").out.split())
    assert f"gap is {row['worst'] / 3600:.1f} h, a margin of {row['margin'] / 3600:.1f} h" in text
    assert "at most 10.0 min; in the window" in text
    assert text.endswith("1 check in 1 scenario: 0 passed, 1 failed.")


def test_all_errors_are_listed_and_the_rest_still_runs(plans, cli):
    nowhere = check("contact_s_per_day", at_least=1, station="nowhere")
    plans(a=ORBIT + nowhere, b=ORBIT + PASSES, c=ORBIT + check("nothing", at_most=1))
    status, out, err = cli("check plans missing.toml --format json")
    result = json.loads(out)
    assert (status, result["passed"], result["command"]) == (2, False, "check")
    assert [Path(row["path"]).stem for row in result["errors"]] == ["missing", "a", "c"]
    assert err.count("error: ") == 3 and [row["passed"] for row in result["checks"]] == [True]
    assert len(satvis.check("plans").errors) == 2
    with pytest.raises(satvis.InputError, match="nothing to check"):
        satvis.check("iss")


def test_junit_reads_back_with_names_as_text(plans, cli):
    name = '<b a="1">&amp;]]>'
    station = f"[[stations]]\nname = '{name}'\nlatitude_deg = 50\nlongitude_deg = 5\n"
    on_station = check("longest_gap_s", at_most=600, station=name)
    orbit = ORBIT.replace('stations = ["50,5"]\n', "")
    plans(a=orbit + station + on_station + on_station + PASSES, b=ORBIT + '"\\u0001" = 2')
    assert cli("check plans --junit out/checks.xml").status == 2
    cases = [case for suite in junitparser.JUnitXml.fromfile("out/checks.xml") for case in suite]
    kinds = [[type(result).__name__ for result in case.result] for case in cases]
    assert kinds == [["Failure"], ["Failure"], [], ["Error"]]
    assert len({(case.classname, case.name) for case in cases}) == 4
    assert name in cases[0].name and name in cases[0].result[0].text
    assert all(case.time >= 0 for case in cases)


def test_junit_replaces_no_input(plans, cli):
    outcome = cli("check --junit plans/a.toml", plans(a=ORBIT + PASSES))
    assert outcome.status == 2 and Path("plans/a.toml").read_text() == ORBIT + PASSES


def test_workers_give_the_same(plans, cli):
    plans(a=ORBIT + PASSES, b=ORBIT + FAILS)
    assert cli("check plans --format json --workers 2") == cli("check plans --format json")


def test_an_unforeseen_error_is_that_of_its_own_file(plans, cli, monkeypatch):
    stream = search.stream_passes

    def faulty(plan, executor):
        assert plan.scenario.name != "a"
        return stream(plan, executor)

    monkeypatch.setattr(search, "stream_passes", faulty)
    plans(a=ORBIT + FAILS, b=ORBIT + FAILS)
    status, out, err = cli("check . --workers 1 --format json")
    result = json.loads(out)
    assert status == 2 and "AssertionError" in err and "Traceback" not in err
    assert [row["path"] for row in result["errors"]] == ["plans/a.toml"]
    assert [row["path"] for row in result["checks"]] == ["plans/b.toml"]
