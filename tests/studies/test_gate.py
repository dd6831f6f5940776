"""`compare` and `check` as a gate: no failure gets past, and nothing else stops it."""

import io
import sys
from xml.etree import ElementTree

import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
PLAN = 'version = 1\naltitude_km = 600\ninclination_deg = 98\ndays = 1\nstations = "48,11"\n'
PASSING = PLAN + '[[checks]]\nquantity = "contact_s_per_day"\nat_least = 1\n'
FAILING = PASSING.replace("at_least = 1", "at_least = 80000")


def plan(*checks):
    wanted = [{"quantity": "contact_s_per_day", "at_least": s, "name": name} for name, s in checks]
    keys = {"altitude_km": 600, "inclination_deg": 98, "days": 1, "stations": "48,11"}
    return satvis.load_scenario(**keys, checks=wanted)


@pytest.mark.parametrize(
    ("before", "after", "passed"),
    [
        ([(None, 1)], [(None, 1), (None, 9e4)], False),
        ([(None, 8e4), (None, 1)], [(None, 9e4)], False),
        ([(None, 8e4)], [(None, 9e4)], False),
        ([("A", 9e4)], [("B", 9e4)], False),
        ([("A", 9e4), ("B", 1)], [("A", 1), ("B", 9e4)], False),
        ([(None, 9e4)], [(None, 9e4), (None, 9e4)], False),
        ([(None, 9e4), (None, 1)], [(None, 2), (None, 9e4)], True),
        ([("A", 8e4)], [("A", 9e4), ("B", 1)], True),
    ],
)
def test_a_comparison_fails_on_any_failure_that_is_new(before, after, passed):
    assert satvis.compare(plan(*before), plan(*after)).passed is passed


def tree(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_a_folder_is_checked_without_what_is_hidden_or_installed(cli, tmp_path):
    others = {
        ".old/a.toml": FAILING,
        ".b.toml": FAILING,
        "env/c.toml": PASSING,
        "env/pyvenv.cfg": "",
    }
    assert cli("check", tree(tmp_path, others)).status == 2
    result = cli("check --format json", tree(tmp_path, {"plan.toml": PASSING}))
    assert (result.status, len(result.json["checks"]), len(result.json["skipped"])) == (0, 1, 3)
    assert cli("check", tmp_path / ".b.toml").status == 1


def test_its_own_reports_are_passed_over(cli, tmp_path, blank_pictures):
    tree(tmp_path, {"plan.toml": PASSING})
    assert (
        cli("trade --vary altitude_km=700 --out", tmp_path / "a", tmp_path / "plan.toml").status
        == 0
    )
    failing = satvis.load_scenario(tree(tmp_path, {".f.toml": FAILING}) / ".f.toml", mission_days=3)
    tree(tmp_path, {"saved.toml": satvis.check(failing).checks[0]["counterexample"]})
    assert [row["scenario"] for row in satvis.check(tmp_path).checks] == ["plan"]
    assert cli("check", tmp_path / "saved.toml").status == 1


def test_a_linked_folder_is_followed_once(tmp_path):
    tree(tmp_path, {"far/plan.toml": FAILING, "plans/a.toml": PASSING})
    for name, target in {"one": "far", "two": "far", "loop": "plans"}.items():
        (tmp_path / "plans" / name).symlink_to(tmp_path / target)
    assert [row["passed"] for row in satvis.check(tmp_path / "plans").checks] == [True, False]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ('name = "site"\nversion = "2.0"\ndescription = "A site."\n', 0),
        ('version = 1\n[[annotations]]\npath = "a"\n', 0),
        ("\n", 0),
        ("version = 1\naltitud_km = 500\n", 2),
        (PASSING.replace("version", "verison"), 2),
        ('version = 1\n[[check]]\nquantity = "longest_gap_s"\n', 2),
    ],
)
def test_another_tools_file_is_told_from_a_broken_scenario(text, status, cli, tmp_path):
    assert cli("check", tree(tmp_path, {"plan.toml": PASSING, "other.toml": text})).status == status


@pytest.mark.parametrize("text", ["", "# to do\n"])
def test_an_empty_file_that_is_named_is_broken(text, cli, tmp_path):
    tree(tmp_path, {"plan.toml": PASSING, "empty.toml": text})
    assert cli("check", tmp_path / "plan.toml", tmp_path / "empty.toml").status == 2


def test_junit_has_what_was_passed_over_and_the_warnings(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tree(tmp_path, {"plans/leo.v2.toml": PASSING, "plans/bare.toml": PLAN}))
    cli("check plans --junit out.xml")
    checked, skipped = ElementTree.parse("out.xml").getroot()
    assert checked.find("testcase").get("classname") == "satvis.plans.leo_v2"
    assert "warning: the scenario gives no min_elevation_deg" in checked.findtext("system-err")
    assert skipped.get("skipped") == "1"
    assert "it has no checks" in skipped.find("testcase/skipped").get("message")


class Nul(io.TextIOWrapper):
    """As NUL on Windows: it says that it is a terminal, and has no size."""

    def isatty(self):
        return True


def test_output_to_nul_leaves_the_status_alone(cli, tmp_path, monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)
    with Nul(io.FileIO(tmp_path / "nul", "w"), "utf-8") as nul, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", nul)
        patch.setattr(sys, "stderr", nul)
        assert cli("check", tree(tmp_path, {"plan.toml": PASSING})).status == 0
    assert "1 passed" in (tmp_path / "nul").read_text("utf-8")
