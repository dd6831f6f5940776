"""Every release's record still holds: additions only, and new CSV columns at the end.

The figures of the stored scenarios are regression snapshots, taken from the release.
"""

import json
import shutil
import tomllib
from functools import cache
from pathlib import Path

import pytest
import surface

import satvis
from satvis.values.figures import FIGURES

pytestmark = [
    pytest.mark.filterwarnings("ignore::satvis.SatvisWarning"),
    pytest.mark.usefixtures("blank_pictures"),
]

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")
}
STORED = sorted({name for record in RELEASES.values() for name in record["stored"]})
COMMANDS = sorted({text for record in RELEASES.values() for text in record["json"]})
INPUTS = sorted({name for record in RELEASES.values() for name in record.get("inputs", ())})
# Each of these has a test of its own, as it holds no single run.
RESULTS = sorted(p for p in surface.STORED.glob("*.json") if p.stem not in ("schedule", "compare"))
RAISED = ("Tromsø", 0), ("Perth", 5)


@pytest.fixture(params=RELEASES)
def released(request):
    return RELEASES[request.param]


@pytest.fixture(scope="module")
def owners():
    return surface.attribute_owners()


def recorded(kind, name):
    """What each release that knew `name` has on record for it."""
    return [record[kind][name] for record in RELEASES.values() if name in record.get(kind, ())]


def test_every_release_and_every_input_sample_is_on_record():
    assert {"0.1.0", "0.2.0", "0.3.0", "0.4.0"} <= RELEASES.keys()
    assert set(surface.input_names()) == set(INPUTS)


def test_exports_stay(released):
    assert [name for name in released["exports"] if not hasattr(satvis, name)] == []
    assert set(released["exports"]) <= set(satvis.__all__)


def test_signatures_only_gain_optional_parameters(released):
    now = surface.signatures()
    for name, parameters in released["signatures"].items():
        assert now[name][: len(parameters)] == parameters
        assert all(default is not None for _, _, default in now[name][len(parameters) :])


def test_attributes_and_columns_stay(released, owners):
    for kind, names in released["attributes"].items():
        assert [name for name in names if not hasattr(owners[kind], name)] == []
    functions = {"pass": satvis.find_passes, "track": satvis.track, "schedule": satvis.schedule}
    for kind, function in functions.items():
        before = list(released.get(f"{kind}_columns", {}).items())
        now = [(name, column.dtype.kind) for name, column in function(owners["Scenario"]).items()]
        assert now[: len(before)] == before
    for kind, names in released.get("files", {}).items():
        assert set(names) <= set(surface.report_files(owners[kind]))


def test_flags_stay_and_none_becomes_required(released):
    now = surface.flags()
    for command, flags in released["flags"].items():
        for flag, before in flags.items():
            assert now[command][flag]["switch"] == before["switch"]
            assert now[command][flag]["repeatable"] >= before["repeatable"]
        required = {flag for flag, after in now[command].items() if after["required"]}
        assert required <= {flag for flag, before in flags.items() if before["required"]}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.slow
def test_json_keys_and_csv_columns_stay(command, cli):
    result = cli(f"{command} --format json").json
    assert result["schema_version"] == 1
    now = surface.json_keys(result)
    for before in recorded("json", command):
        for name, keys in before.items():
            assert set(keys) <= set(now[name])
    header = cli(f"{command} --format csv").out.partition("\n")[0].split(",")
    for before in recorded("csv", command):
        columns = before.split(",")
        assert header[: len(columns)] == columns


def test_ready_made_scenarios_stay(released, cli):
    names = [row["name"] for row in cli("scenarios --format json").json["scenarios"]]
    assert set(released["ready_made"]) <= set(names)
    for name, text in released.get("ready_made_text", {}).items():
        assert tomllib.loads(cli(f"scenarios {name}").out) == tomllib.loads(text)


@pytest.mark.parametrize("name", STORED)
@pytest.mark.slow
def test_a_stored_run_repeats(name, tmp_path, monkeypatch):
    """From its own file, and from the text that each release's report embedded."""
    monkeypatch.chdir(shutil.copytree(surface.STORED, tmp_path / "stored"))
    original = Path(name).read_text("utf-8")

    @cache
    def validated(text):
        Path(name).write_text(text, "utf-8")
        return satvis.validate(satvis.load_scenario(name))

    for version, release in RELEASES.items():
        if record := release["stored"].get(name):
            for text in (original, record["embedded"]):
                assert_repeats(validated(text), record, version)


def assert_repeats(validation, record, version):
    assert validation.passed
    settings = json.loads(json.dumps(validation.run["settings"]))
    assert {key: settings[key] for key in record["settings"]} == record["settings"]
    for now, before in zip(
        surface.simulated(validation.thresholds), record["simulated"], strict=True
    ):
        if version == "0.1.0" and (now["station"], now["min_elevation_deg"]) in RAISED:
            # Corrected since: the formula was not given these stations' own minimum.
            before = before | {"analytic_s": now["analytic_s"]}
        assert now == pytest.approx(before, abs=0.01)


def test_a_report_keeps_its_files(cli, tmp_path):
    assert cli("validate", surface.STORED / "real.toml", "--out", tmp_path).status == 0
    for record in recorded("stored", "real.toml"):
        assert set(record["files"]) <= {p.name for p in tmp_path.iterdir()}


@pytest.mark.parametrize("name", INPUTS)
def test_an_input_file_reads_as_it_did(name):
    now = surface.read_input(name)
    for before in recorded("inputs", name):
        assert now == pytest.approx(before, abs=0.005)


def repeated(stored):
    """The run that a result JSON holds, made again from its own settings."""
    scenario = satvis.load_scenario(**stored["runs"][0]["settings"])
    if "designs" in stored:
        altitudes_km = [design["altitude_km"] for design in stored["designs"]]
        return satvis.trade(scenario, {"altitude_km": altitudes_km})
    if "errors" in stored:
        return satvis.check(scenario)
    if "thresholds" in stored:
        return satvis.validate(scenario)
    return satvis.contacts(scenario) if "summary" in stored else satvis.coverage(scenario)


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
@pytest.mark.slow
def test_a_stored_result_repeats_from_its_own_settings(path, monkeypatch):
    monkeypatch.chdir(surface.STORED)
    stored = json.loads(path.read_text("utf-8"))
    result = repeated(stored)
    lists = {name for name, rows in stored.items() if isinstance(rows, list)}
    lists -= {"warnings", "runs", "verdicts"}
    assert len(lists) >= 2
    for name in lists:
        for now, before in zip(getattr(result, name), stored[name], strict=True):
            # JSON names the scenario in rows that the library leaves it out of.
            now = {"scenario": stored["runs"][0]["scenario"], **now, "path": before.get("path")}
            if name == "worst_case" or before.get("judged_on") == "mission":
                assert_no_less_cautious(now, before)
            else:
                assert {key: now[key] for key in before} == pytest.approx(before, abs=0.01)


def assert_no_less_cautious(now, before):
    """A worst case is a search: a later release may find worse, but no better beyond its error."""
    assert now.keys() >= before.keys()
    assert now.get("passed") == before.get("passed")
    for figure in FIGURES:
        key = "worst" if before.get("quantity") == figure.name else figure.name
        if before.get(key):
            change = (figure.badness(now[key]) - figure.badness(before[key])) / before[key]
            assert -figure.error < change < 0.15


def test_a_stored_schedule_repeats(cli):
    stored = json.loads((surface.STORED / "schedule.json").read_text("utf-8"))["schedule"]
    result = cli("passes --schedule --format json", surface.STORED / "scheduled.toml").json
    assert len(stored) > 100
    for now, before in zip(result["schedule"], stored, strict=True):
        assert {key: now[key] for key in before} == pytest.approx(before, abs=0.5)


def test_a_stored_comparison_repeats(cli, monkeypatch):
    monkeypatch.chdir(surface.STORED)
    stored = json.loads(Path("compare.json").read_text("utf-8"))
    result = cli("compare mission.json lower.json --format json").json
    assert stored["figures"] and stored["inputs"]
    for name in ("inputs", "checks", "figures", "unpaired"):
        for now, before in zip(result[name], stored[name], strict=True):
            assert {key: now[key] for key in before} == before
