"""The answer comes first: on one screen, in a report, in LaTeX and in a notebook."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support import ROOT, tle

import satvis
from satvis.base.wording import duration_words
from satvis.publish import report_of
from satvis.reporting.blocks.document import Bullets, Code, Picture
from satvis.reporting.blocks.latex import escaped
from satvis.reporting.pages.coverage_report import coverage_report
from satvis.reporting.pages.sweep_report import sweep_report

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

ONE = "--altitude 600 --inclination sso --station 48,11"
NAME = r"[a] \input{x} 50% & $_#^~<i>|--"
COMMANDS = [
    "time --altitude 780 --fit",
    f"validate {ONE} --days 3 --details",
    "passes iss --days 4",
    "passes walker --summary",
    "estimate iss --days 1",
    "coverage iss --grid 90 --days 1",
    "track iss --days 0.1 --step 200",
    "sweep --altitude 500 --inclination 50 --latitude 45 --days 1",
    "trade downlink --vary altitude_km=500,600 --days 2",
    "scenarios",
]


def test_one_orbit_over_one_station_fits_a_screen(cli):
    outcome = cli(f"validate {ONE}")
    lines = outcome.out.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80 and not outcome.err
    text = " ".join(outcome.out.split())
    for words in ("T = P·β/π", "771.35", "can serve as the longest", "In its place", "--details"):
        assert words in text
    more = "refined", "error budget: change", "node_lo ="
    assert not any(words in text for words in more)
    details = cli(f"validate {ONE} --details").out
    assert all(words in details for words in more) and "LET" not in details


def test_a_failed_check_and_a_warning_are_never_hidden(cli, save):
    text = 'version = 1\n[[checks]]\nquantity = "ideal_error_s"\nat_least = 1\n'
    outcome = cli(f"validate {ONE} --days 1 --refraction", save(text))
    assert outcome.status == 1 and "Check FAILED: ideal_error_s" in outcome.out
    assert "leave out refraction" in outcome.err


def test_a_network_of_one_is_left_out(cli):
    assert "network" not in cli(f"passes {ONE} --summary --days 1").out
    assert "network" in cli(f"passes {ONE} --station 60,11 --summary --days 1").out


def test_times_are_in_everyday_units():
    words = [duration_words(seconds) for seconds in (59, 1650, 41_637, 400_000)]
    assert words == ["59.0 s", "27.5 min", "11.6 h", "4.6 days"]


def test_each_report_opens_with_a_few_sentences_and_a_picture():
    contacts = satvis.contacts(satvis.load_scenario("iss", days=3))
    reports = [
        report_of(contacts, Path())[0],
        coverage_report(satvis.coverage(satvis.load_scenario("iss", grid_deg=60, days=1))),
        sweep_report(satvis.sweep([500, 8000], 50, 45, days=2)),
    ]
    for answer, picture, *_ in (report.blocks for report in reports):
        assert isinstance(answer, Bullets) and 2 <= len(answer.items) <= 3
        assert isinstance(picture, Picture)
    assert duration_words(contacts.network[0]["contact_s_per_day"]) in reports[0].blocks[0].items[0]
    assert reports[0].blocks[1].draw()["pdf"].startswith(b"%PDF")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_gives_booktabs_tables(command, cli):
    text = cli(f"{command} --format latex").out
    tables = re.findall(r"\\begin{tabular}{(\w+)}\n\\toprule\n(.*?)\\bottomrule", text, re.DOTALL)
    assert tables and text.isascii()
    for columns, body in tables:
        rows = body.partition("\\midrule\n")[2].splitlines()
        assert {row.count(" & ") + 1 for row in rows} == {len(columns)} and len(rows) <= 40


def hostile(cli, save):
    stations = save(f'name,lat,lon\n"{NAME}",48,11\nTromsø,69,19\n')
    return cli("passes iss --days 1 --summary --format latex --stations", stations).out


def test_names_stay_text_in_latex(cli, save):
    written = r"{[}a{]} \textbackslash{}input\{x\} 50\% \& \$\_\#\textasciicircum{}"
    assert written in hostile(cli, save)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX is installed")
def test_the_latex_compiles_and_fits_the_page(cli, save, tmp_path):
    body = hostile(cli, save) + "".join(cli(f"{c} --format latex").out for c in COMMANDS)
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    save(f"{start}\n{body}\\end{{document}}", "sample.tex")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "sample.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-1000:]
    # A few points in the margin do not show.
    beyond_pt = re.findall(rb"Overfull \\hbox \(([\d.]+)pt too wide", done.stdout)
    assert max(map(float, beyond_pt), default=0) < 10


@pytest.mark.parametrize("source", ["sentinel-2", ROOT / "scenarios" / "sentinel-2.toml"])
def test_a_name_or_a_path_does_for_a_scenario(source):
    scenario = satvis.load_scenario("sentinel-2")
    assert satvis.contacts(source).summary == satvis.contacts(scenario).summary
    assert satvis.estimate(source) == satvis.estimate(scenario)
    assert len(satvis.find_passes(source)["rise"]) == len(satvis.find_passes(scenario)["rise"])


def test_results_show_themselves_briefly():
    station = {"name": NAME, "latitude_deg": 48, "longitude_deg": 11}
    scenario = satvis.load_scenario("iss", days=2, stations=[station], grid_deg=10)
    results = [
        satvis.validate(scenario),
        satvis.contacts(scenario),
        satvis.coverage(scenario),
        satvis.sweep("500:900:100", "sso", [0, 30, 60], days=1),
    ]
    for result in [*results, satvis.estimate(scenario)]:
        html = result._repr_html_()
        assert "<li>" in html and 1 < html.count("<tr") <= 14 and "<i>" not in html
    assert "serve as the longest pass" in results[0]._repr_html_()
    assert max(len(repr(result)) for result in [*results, scenario]) < 1000


def test_the_library_sweeps_as_the_command_does(cli):
    flags = "--altitude 500,900 --inclination sso --latitude 45 --days 2 --min-elevation 5"
    result = satvis.sweep([500, 900], "sso", 45, days=2, min_elevation_deg=5)
    printed = cli(f"sweep {flags} --format json").json
    assert (result.rows, result.formulas) == (printed["rows"], printed["formulas"])
    with pytest.raises(satvis.InputError, match="latitude_deg: 95 is out of range"):
        satvis.sweep(500, 50, 95)


def test_a_sweeps_report_has_the_command_that_repeats_it(cli):
    keys = {"eccentricity": 0.01, "argument_of_perigee_deg": 30, "min_elevation_deg": [-1, 7.5]}
    sweep = satvis.sweep([500, 612.5], "sso", -40, days=1, formulas="mean_s = 400", **keys)
    (command,) = [block.text for block in sweep_report(sweep).blocks if isinstance(block, Code)]
    again = cli("", *shlex.split(command)[1:], "--format", "json").json
    assert (again["rows"], again["formulas"]) == (sweep.rows, sweep.formulas)


def test_a_sweep_counts_a_formula_only_in_the_cells_that_it_names():
    """From 20,000 km the pole's one pass outlasts the window, yet its contact has an error."""
    keys = {"days": 0.2, "tolerance_pct": 1000, "formulas": "contact_s_per_day = 9000"}
    sweep = satvis.sweep([500, 20_000], 90, 90, **keys)
    assert [row["status"] for row in sweep.rows] == ["ok", "no complete pass"]
    assert sweep_report(sweep).blocks[0].items[-1].endswith("= 9000 is, in 1 of 1.")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX is installed")
def test_every_latin_letter_compiles(save, tmp_path):
    codes = [*range(0xC0, 0x250), *range(0x1E00, 0x1F00), 0x259, 0x2BB]
    body = "\n".join(escaped(chr(code)) for code in codes)
    save(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", "sample.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "sample.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, re.findall(rb"\n!.*", done.stdout)
    assert escaped("Tromsø, Đà Nẵng") == r"Tromsø, {\fontencoding{T1}\selectfont Đ}à N\~{\u{a}}ng"


def test_a_small_figure_keeps_three_digits(cli):
    command = "passes --altitude 550 --inclination 97 --station 48,11 --summary --data-rate 200bps"
    mbit = cli(f"{command} --format json").json["network"][0]["data_mbit_per_day"]
    assert 0.1 < mbit < 1 and cli(command).out.count(f" {mbit * 1000 / 8:.1f}") >= 3


@pytest.mark.parametrize(("year", "warns"), [(2028, False), (2034, False), (2060, True)])
def test_the_earths_rotation_is_doubted_only_where_it_shows(year, warns, cli, save):
    path = save(tle(rev_day=2.0056))
    outcome = cli(f"passes --station 48,11 --days 1 --start {year}-01-01 --elements", path)
    assert ("--upgrade skyfield" in " ".join(outcome.err.split())) == warns


def test_validate_gives_the_figures_to_plan_on(cli, monkeypatch):
    command = "validate --altitude 600 --inclination sso --station 48,11"
    rows = cli(f"{command} --format json").json["thresholds"]
    monkeypatch.setenv("COLUMNS", "80")
    text = cli(command).out
    for row in rows:
        figures = row["long_run_longest_s"], row["long_run_mean_s"], row["long_run_passes_per_day"]
        assert re.search(r"{:.1f} +{:.1f} +{:.2f} ".format(*figures), text)
    assert len(text.splitlines()) <= 24 and "--details prints those one-liners" in text
    assert "--details" not in cli(f"{command} --format latex").out.replace("{}", "")


def test_a_decay_fits_a_screen_and_names_its_stages_by_altitude(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    outcome = cli("validate cubesat --engine fast")
    stages_km = re.findall(r"^2026-\S+ +(\d+) to (\d+) ", outcome.out, re.MULTILINE)
    assert len(outcome.out.splitlines()) <= 24 and 3 <= len(stages_km) <= 6
    assert [low for _, low in stages_km] == [*(high for high, _ in stages_km[1:]), "120"]
    assert (outcome.out + outcome.err).count("re-enters") == 1


def test_a_backlog_is_said_once(cli):
    command = "passes downlink --summary --generation-rate 50 --mission-days 1 --days 1"
    outcome = cli(command)
    assert (outcome.out + outcome.err).count("no store is large enough") == 1
    assert "no store is large enough" in cli(f"{command} --format csv").err


def test_orbits_of_one_design_share_a_heading(cli, save):
    orbits = "".join(
        f"[[orbits]]\naltitude_km = 550\ninclination_deg = 53\nnode_deg = {k}\n" for k in range(4)
    )
    text = cli("passes --summary --days 1 --station 48,11", save(f"version = 1\n{orbits}")).out
    assert text.count("semi-major axis") == 1 and "4 satellites at 550 km" in text


def test_help_opens_with_what_most_runs_need(cli):
    text = cli("validate --help").out
    flags = "--altitude", "--station ", "--min-elevation", "--days", "--mass", "--workers"
    assert sorted(flags, key=text.index) == list(flags)
    assert "<bool>" not in text + cli("--help").out


def test_an_unknown_key_gets_the_nearest_and_not_all(cli, save):
    message = cli("passes", save("version = 1\naltitude = 500\n")).err
    assert "'altitude_km'" in message and "docs/scenarios.md" in message
    assert "generation_rate" not in message
