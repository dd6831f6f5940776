"""`compare`: two plans, or a plan and a stored result, side by side."""

import json
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from support import ROOT

import satvis
from satvis.studies.differences import KeyedTable, of_figures

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
STORED = ROOT / "tests" / "release" / "stored"
PLAN = """version = 1
name = "plan"
altitude_km = 600
inclination_deg = 97
min_elevation_deg = 10
days = 2
stations = ["48,11"]
data_rate_mbit_s = 100

[[checks]]
quantity = "data_mbit_per_day"
at_least = 120_000
"""


@pytest.fixture
def plan(save):
    def write(old="", new="", name="after.toml"):
        return save(PLAN.replace(old, new), name) if old else save(PLAN, "before.toml")

    return write


def compared(cli, *sides):
    outcome = cli("compare --format json", *sides)
    return outcome.status, json.loads(outcome.out)


def figure(result, table, quantity):
    (row,) = (r for r in result["figures"] if (r["table"], r["quantity"]) == (table, quantity))
    return row


def test_half_the_rate_is_half_the_data_and_breaks_the_check(cli, plan):
    sides = plan(), plan("_s = 100", "_s = 50")
    status, result = compared(cli, *sides)
    assert status == 1 and not result["passed"]
    assert result["inputs"] == [{"key": "data_rate_mbit_s", "before": 100, "after": 50}]
    assert figure(result, "network", "data_mbit_per_day")["change_pct"] == pytest.approx(-50)
    assert all("mbit" in row["quantity"] for row in result["figures"])
    (check,) = result["checks"]
    assert (check["passed_before"], check["passed_after"]) == (True, False)
    assert check["after"] == pytest.approx(check["before"] / 2)
    assert compared(cli, *reversed(sides))[0] == 0
    text = cli("compare", *sides).out
    assert text.index("Inputs that") < text.index("Checks that") < text.index("moved most")
    assert re.search(r"data_mbit_per_day .* [\d.]+ GB +[\d.]+ GB", text)


def test_a_check_that_is_gone_or_fails_on_arrival_is_said_before_the_tables(cli, plan):
    def opening(*sides, status=0):
        outcome = cli("compare", *sides)
        assert outcome.status == status
        return " ".join(outcome.out.split("Checks that changed")[0].split())

    gone, new = "1 check is no longer made", "A new check FAILS"
    unchecked = plan(PLAN[PLAN.index("[[checks]]") :], "", "unchecked.toml")
    failing = plan("120_000", "1e9")
    assert gone in opening(plan(), unchecked)
    assert new in opening(unchecked, failing, status=1)
    for sides in ((unchecked, plan()), (failing, plan())):
        assert gone not in opening(*sides) and new not in opening(*sides)


def test_one_satellite_on_each_side_is_paired_whatever_its_name(cli, plan):
    _, result = compared(cli, plan(), plan("= 600", "= 650"))
    assert figure(result, "network", "contact_s_per_day")["change_pct"] > 0
    assert result["unpaired"] == []


def test_a_row_on_one_side_only_is_listed(cli, plan):
    _, result = compared(cli, plan(), plan('"48,11"', '"48,11", "78,15"'))
    assert {(row["only_in"], row["station"]) for row in result["unpaired"]} == {
        ("after", "78N 15E")
    }


def test_the_same_plan_takes_one_line_and_its_sides_are_told_apart(cli, plan):
    heading, line = cli("compare", plan(), plan()).out.strip().split("\n\n")
    assert "(before)" in heading and "(after)" in heading
    assert line.startswith("- Nothing changed") and "\n" not in line


def test_a_file_is_told_by_its_digest(cli, save, tmp_path):
    for side, rate in (("a", 100), ("b", 90)):
        (tmp_path / side).mkdir()
        save(f"elevation,rate\n0,{rate}\n", f"{side}/rates.csv")
        save(PLAN.replace("data_rate_mbit_s = 100", 'rate_table = "rates.csv"'), f"{side}/p.toml")
    _, result = compared(cli, tmp_path / "a/p.toml", tmp_path / "b/p.toml")
    (change,) = result["inputs"]
    assert change["key"] == "file rates.csv" and len(change["after"]) == 64


@pytest.mark.parametrize(
    "command",
    ["passes --summary", "validate", "estimate", "check", "trade --vary altitude_km=600,700"],
)
def test_a_scenario_is_run_as_the_stored_result_was(command, cli, plan, save):
    stored = save(cli(f"{command} --format json", plan()).out, "stored.json")
    status, result = compared(cli, stored, plan())
    assert status == 0 and result["figures"] == result["checks"] == result["inputs"] == []
    _, result = compared(cli, stored, plan("= 97", "= 60"))
    assert result["figures"] or result["checks"]
    assert result["unpaired"] == []


@pytest.mark.parametrize(
    "name", sorted({path.stem for path in STORED.glob("*.json")} - {"schedule", "compare"})
)
def test_what_each_release_stored_opens(name, cli):
    path = STORED / f"{name}.json"
    assert "Nothing changed" in cli("compare", path, path).out


def test_where_only_the_version_differs_it_says_so(cli, save):
    result = json.loads((STORED / "validation.json").read_text())
    result["runs"][0]["versions"]["satvis"] = "0.0.9"
    outcome = cli("compare", save(json.dumps(result)), STORED / "osculating.toml")
    assert "Only the version of satvis differs: 0.0.9 before" in outcome.out


def test_two_scenarios_get_the_analyses_that_their_checks_need(plan):
    grid = '[[checks]]\nquantity = "grid_coverage_pct"\nat_least = 0\n\n[[checks]]'
    after = satvis.load_scenario(plan("[[checks]]", grid), altitude_km=700, grid_deg=45)
    result = satvis.compare(satvis.load_scenario(plan(), grid_deg=45), after)
    assert {row["table"] for row in result.figures} >= {"network", "totals"}
    assert {row["passed_before"] for row in result.checks} == {None, True} and result.passed


def test_the_report_is_markdown_with_no_picture_and_spares_its_inputs(cli, plan, tmp_path):
    out = tmp_path / "out"
    sides = plan(), plan('["48,11"]', '[{name = "<b>|x", latitude_deg = 50, longitude_deg = 9}]')
    cli("compare --out", out, *sides)
    page = MarkdownIt().enable("table").render((out / "report.md").read_text())
    assert "<table>" in page and "<img" not in page and "&lt;b&gt;|x" in page
    cli("passes --out", out, plan())
    assert "would replace the input" in cli("compare --out", out, out / "result.json", plan()).err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"schema_version": 2}', "may be from a newer satvis"),
        ('{"schema_version": 1, "summary": [', "not valid JSON"),
        ('{"schema_version": 1, "summary": [3]}', "damaged: row 1 of summary is 3"),
        ('{"schema_version": 1, "summary": [{"passes": NaN}]}', "holds the number nan"),
        ('{"schema_version": 1, "passes": []}', "such as that of passes --summary"),
        ('{"schema_version": 1, "points": []}', "allowed: two results of one command"),
        ('{"a": 1}', "has no schema_version"),
    ],
)
def test_refusals(text, words, cli, save):
    outcome = cli("compare", save(text), STORED / "contacts.json")
    assert outcome.status == 2 and words in outcome.err


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(data=st.data(), junk=st.sampled_from([None, "x", 1e308, True, [], [1], {}, {"a": []}]))
@pytest.mark.slow
def test_a_damaged_result_never_gives_a_traceback(data, junk, cli, save):
    path = STORED / "downlink.json"
    node = result = json.loads(path.read_text())
    while True:
        key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        if not (isinstance(node[key], dict | list) and node[key] and data.draw(st.integers(0, 5))):
            break
        node = node[key]
    node[key] = junk
    assert cli("compare", path, save(json.dumps(result))).status in (0, 1, 2)


def test_a_check_that_failed_before_too_is_no_new_failure(cli, plan):
    sides = plan("_s = 100", "_s = 50", "a.toml"), plan("_s = 100", "_s = 40", "b.toml")
    status, result = compared(cli, *sides)
    assert status == 0 and [check["passed_after"] for check in result["checks"]] == [False]


def test_small_changes_are_listed_and_the_largest_comes_first():
    def side(*figures):
        row = dict(zip(("small_mbit", "large_mbit", "middle_mbit"), figures, strict=True))
        return {"network": KeyedTable((), [row])}

    changes, _, _ = of_figures(side(1000, 1000, 1000), side(1001, 500, 1100))
    assert [(row["quantity"], row["change_pct"]) for row in changes] == [
        ("large_mbit", -50),
        ("middle_mbit", 10),
        ("small_mbit", 0.1),
    ]
