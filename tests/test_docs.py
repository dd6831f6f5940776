"""Regression snapshots: the docs and reports show what the code gives. See `make reports`."""

import doctest
import json
import re
import runpy
import shlex
import shutil

import pytest
import typer
from support import ROOT

import satvis
from satvis.cli.app import app
from satvis.inputs.settings import OPTIONS
from satvis.reporting.blocks.markup import markdown

REBUILD = runpy.run_path(str(ROOT / "reports" / "rebuild.py"))
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
NUMBER = re.compile(r"([-+]?\d[\d,]*\.\d+|\d{1,3}(?:,\d{3})+)")
# On another processor, rounding can give a revolution of the long run the next sampled node.
MACHINE_SHARE = 5e-4


def assert_same_text(shown, fresh):
    """Equal, but for the last digits of a figure, which can differ between machines."""
    shown, fresh = (NUMBER.split(re.sub(r"(?m)^Versions: .*", "", text)) for text in (shown, fresh))
    assert shown[::2] == fresh[::2]
    for old, new in zip(shown[1::2], fresh[1::2], strict=True):
        digit = 10.0 ** -len(old.partition(".")[2])
        expected = pytest.approx(float(old.replace(",", "")), abs=1.5 * digit, rel=MACHINE_SHARE)
        assert float(new.replace(",", "")) == expected


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text("utf-8"), re.DOTALL)


@pytest.mark.slow
def test_shipped_reports_match_the_code():
    reports = REBUILD["shipped_reports"]()
    assert len(reports) == len(list((ROOT / "reports").rglob("*.md")))
    for path, report in reports.items():
        assert_same_text((ROOT / "reports" / f"{path}.md").read_text("utf-8"), markdown(report))


def test_the_diagram_can_be_redrawn(tmp_path):
    script = shutil.copy(ROOT / "docs" / "geometry.py", tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    assert (tmp_path / "geometry.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_sample_output_matches_the_code(page):
    text = PAGES[page].read_text("utf-8")
    assert REBUILD["SAMPLE"].search(text)
    assert_same_text(text, REBUILD["with_fresh_samples"](text))


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page, None, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted and not result.failed


def commands(page):
    """Give those in shell blocks, and those in the text that have a scenario or a value."""
    text = PAGES[page].read_text("utf-8")
    shown = re.findall(r"(?m)^satvis (.*)", "".join(blocks(page, "sh")))
    shown += re.findall(r"`satvis ([a-z]+ (?:[a-z]|--[\w-]+ )[^`]*)`", text)
    return [command for command in shown if ">" not in command]


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_every_command_runs(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    REBUILD["save_samples"](PAGES[page].read_text("utf-8"), tmp_path)
    for command in commands(page):
        name, *words = shlex.split(command)
        run = cli(name, *words)
        assert run.status in (0, 1) and run.out, (command, run.err)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")])
def test_scenario_examples(page, cli, save, tmp_path):
    REBUILD["save_samples"](PAGES[page].read_text("utf-8"), tmp_path)
    for text in blocks(page, "toml"):
        assert cli("validate", save(text)).status == 0


def test_the_table_of_keys_matches_the_options():
    assert REBUILD["key_table"]() in PAGES["scenarios.md"].read_text("utf-8")


def test_links_lead_somewhere():
    for path in [*PAGES.values(), *(ROOT / "reports").rglob("*.md")]:
        for link, part in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", path.read_text("utf-8")):
            target = path.parent / link if link else path
            assert target.exists(), f"{path.name}: {link}"
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if part else []
            anchors = [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
            assert not part or part in anchors, f"{path.name}: {link}#{part}"


def test_every_key_flag_and_export_is_documented():
    for page, words in {
        "scenarios.md": [*OPTIONS, *(option.flag for option in OPTIONS.values() if option.flag)],
        "commands.md": typer.main.get_command(app).commands,
        "library.md": satvis.__all__,
    }.items():
        text = PAGES[page].read_text("utf-8")
        assert [word for word in words if not re.search(rf"`\[*{word}\b", text)] == []


@pytest.mark.parametrize(
    "command",
    [
        "time --altitude 780 --fit",
        "passes iss --days 1",
        "passes iss --days 1 --summary",
        "validate iss --days 1",
        "estimate iss",
        "coverage iss --grid 90 --days 1",
        "track iss --days 1",
        "sweep --altitude 500 --inclination 50 --latitude 45 --days 1",
        "trade downlink --vary altitude_km=700 --days 2",
        "scenarios iss",
        "check downlink",
        "link cubesat-radio --mission-days 2",
        "passes fleet --days 1 --schedule",
        "compare fleet downlink",
    ],
)
def test_every_output_key_is_documented(command, cli):
    result = json.loads(cli(f"{command} --format json").out)
    rows = [row for rows in result.values() if isinstance(rows, list) for row in rows[:1]]
    keys = {*result, *(key for row in rows if isinstance(row, dict) for key in row)}
    # The manual gives one example of the textbook's figure and the error of each `max_` figure.
    if command.startswith("link"):
        keys = {key for key in keys if not re.match(r"formula_[ad]|[adr]\w+_error_pct", key)}
    text = PAGES["outputs.md"].read_text("utf-8")
    assert [key for key in keys if f"`{key}`" not in text] == []
