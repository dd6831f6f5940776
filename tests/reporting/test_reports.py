import csv
import json
import os
import re
import shutil
import subprocess

import pytest
from support import tle

import satvis
from satvis.comparison.picture_data import picture_data

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
FIGURES = [
    "geometry",
    "duration",
    "error",
    "budget",
    "distribution",
    "formulas",
    "peak",
    "models",
    "sky",
    "profile",
]
# Loads the report at two widths, and writes down what the browser made of it.
PROBE = """<iframe src="report.html" width="375" height="740"></iframe>
<iframe src="report.html" width="1280" height="720"></iframe><pre></pre><script>
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentWindow: w, contentDocument: d}) => ({
    overflows: d.documentElement.scrollWidth > w.innerWidth,
    pictures: [...d.images].filter(image => image.naturalWidth > 0).length,
    errors_in_view: [...d.querySelectorAll("th")].filter(th => th.textContent == "long run %")
      .map(th => th.getBoundingClientRect()).every(box => box.width && box.right <= w.innerWidth),
    formula_in_view: d.querySelector("img").getBoundingClientRect().bottom < w.innerHeight,
  })));
</script>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("report")
    satvis.write_report(satvis.validate(satvis.load_scenario("iridium", days=3)), path)
    return path


def test_the_folder_holds_the_report_and_its_data(folder):
    markdown = (folder / "report.md").read_text("utf-8")
    assert re.findall(r"\]\((\w+)\.png\)", markdown) == FIGURES
    assert all((folder / f"{name}.{kind}").exists() for name in FIGURES for kind in ("png", "svg"))
    thresholds = json.loads((folder / "result.json").read_text())["thresholds"]
    with (folder / "passes.csv").open() as file:
        assert len(list(csv.DictReader(file))) == sum(
            r["passes"] + r["clipped_passes"] for r in thresholds
        )


def test_the_page_is_self_contained_and_has_the_markdowns_tables(folder):
    html, markdown = ((folder / f"report.{ending}").read_text("utf-8") for ending in ("html", "md"))
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)', html)} == {"data:", "#part"}
    assert set(re.findall(r'href="#([^"]*)', html)) == set(re.findall(r'<h2 id="([^"]*)', html))
    rows = "".join(line for line in markdown.splitlines() if line.startswith("|"))
    cells = re.findall(r"<td[^>]*>([-+]?[\d.,]+)</td>", html)
    assert len(cells) > 200 and cells == re.findall(r"\| ([-+]?[\d.,]+) (?=\|)", rows)


@pytest.mark.slow
def test_the_same_inputs_give_the_same_bytes(folder, cli, tmp_path):
    assert cli("validate iridium --days 3 --out", tmp_path).status == 0
    assert all(
        path.read_bytes() == (folder / path.name).read_bytes() for path in tmp_path.iterdir()
    )


def test_the_reports_scenario_repeats_the_run(folder, cli, save):
    toml = re.search(r"```toml\n(.*?)```", (folder / "report.md").read_text("utf-8"), re.DOTALL)[1]
    again, first = (
        cli("validate --format json", save(toml)).json,
        json.loads((folder / "result.json").read_text()),
    )
    assert again["thresholds"] == first["thresholds"]


def test_many_cases_are_summed_up(cli, tmp_path):
    stations = [text for k in range(12) for text in ("--station", f"{7 * k},{30 * k}")]
    outcome = cli("validate iss --engine fast --days 3", *stations, "--out", tmp_path)
    assert len(outcome.out.splitlines()) < 50
    assert "The run has 36 cases" in (tmp_path / "report.md").read_text("utf-8")


@pytest.mark.parametrize(
    "grid",
    [
        "--altitude 500 --inclination 10 --latitude 80",
        "--altitude 500,8000 --inclination 10 --latitude 0:80:20",
    ],
)
def test_a_sweep_draws_a_map_even_of_nothing(grid, cli, tmp_path):
    rows = cli(f"sweep {grid} --days 2 --format json --out", tmp_path).json["rows"]
    assert any(row["status"] == "no pass" and row["mean_error_pct"] is None for row in rows)
    assert {p.name for p in tmp_path.glob("[!.]*")} == {
        "map-1.pdf",
        "map-1.png",
        "map-1.svg",
        "report.html",
        "report.md",
        "sweep.csv",
        "sweep.json",
    }


def test_a_sweep_does_not_count_a_windows_luck_against_the_estimate(cli, tmp_path):
    """At 550 km a polar track repeats daily, so one longitude never meets the long-run mean."""
    command = "sweep --altitude 550 --inclination 90 --latitude 5 --min-elevation 5"
    (row,) = cli(command, "--format", "json").json["rows"]
    assert abs(row["estimated_mean_error_pct"]) > 10
    table = cli(command, "--out", tmp_path).out
    assert all(abs(float(error_pct)) < 0.5 for error_pct in table.split()[-2:])
    tally = "satvis estimate is within 5% of the mean pass in 1 of 1."
    assert tally in (tmp_path / "report.md").read_text()


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_in_a_browser_on_a_phone_and_a_laptop(folder, tmp_path):
    shutil.copy(folder / "report.html", tmp_path)
    (tmp_path / "probe.html").write_text(PROBE)
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--allow-file-access-from-files",
        "--dump-dom",
    ]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium refuses root otherwise.
    command = [
        CHROMIUM,
        *flags,
        f"--user-data-dir={tmp_path / 'profile'}",
        (tmp_path / "probe.html").as_uri(),
    ]
    page = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(re.search(r"<pre>(.*?)</pre>", page)[1])
    assert (
        seen
        == [
            {
                "overflows": False,
                "errors_in_view": True,
                "pictures": len(FIGURES),
                "formula_in_view": True,
            }
        ]
        * 2
    )


@pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
def test_figures_show_a_typical_orbit_pool_passes_and_draw_each_mask(save):
    shapes = (9, 14.3), (60, 14.31), (61, 3), (60.2, 14.32), (60.1, 14.33)
    sets = "".join(tle(k + 1, i=i, node=50 * k, rev_day=n) for k, (i, n) in enumerate(shapes))
    masked = {
        "name": "masked",
        "latitude_deg": 20,
        "longitude_deg": 0,
        "horizon": save("0 2\n180 9", "m"),
    }
    scenario = satvis.load_scenario(
        elements=save(sets), stations=[(21, 9), masked, (22, 50)], days=3
    )
    validation = satvis.validate(scenario)
    shown = picture_data(validation)
    assert shown.satellite in "245" and shown.pooled_orbits == 3
    assert shown.histogram.passes == sum(row["passes"] for row in validation.thresholds)
    assert "masked" in [sky.station.name for sky in (shown.closeup.sky, *shown.masked_skies)]


def test_the_closeup_is_the_case_that_the_verdict_cites():
    validation = satvis.validate(satvis.load_scenario("meo", engine="fast"))
    shown = picture_data(validation)
    assert f"({shown.closeup.name})" in validation.verdict.sentences[2]
    errors_pct = [row["long_run_mean_error_pct"] for row in validation.thresholds[::3]]
    assert shown.error_bands[1].error_pct[:, 0].tolist() == sorted(errors_pct)
    assert shown.histogram.estimated_share_pct.sum() == pytest.approx(100, abs=5)
