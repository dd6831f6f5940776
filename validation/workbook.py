"""visibility.xlsx against the estimate and SGP4, on seeded random cases.

formualizer recalculates every case, and with --libreoffice, LibreOffice does some too.
"""

import io
import math
import subprocess
import tempfile
import warnings
from pathlib import Path

import formualizer
import numpy as np
import openpyxl
from common import finish, parser, print_table

import satvis
from satvis.planning.live_sheet import live_sheet
from satvis.reporting.pages.validation_report import run_workbook

INPUTS = "altitude_km", "inclination_deg", "latitude_deg", "theta_deg"
# Each output, and its key in the estimate and in the summary.
OUTPUTS = {
    "longest_s": "longest_duration_s",
    "mean_s": "mean_duration_s",
    "passes_per_day": "passes_per_day",
    "contact_s_per_day": "contact_s_per_day",
}
WITHIN_PCT = 1
LEAST_SHARE = 0.95
# Stations round the globe stand for the places of the node.
LONGITUDES = 24
SIMULATED_DAYS = 20
EDGE_CASES = [(600, 0, 0, 0), (600, 90, 90, 5), (600, 0, 90, 0), (35786, 0, 0, 90), ("x", 0, 0, 0)]


def place(book: openpyxl.Workbook, name: str) -> tuple[str, int, int]:
    ((sheet, address),) = book.defined_names[name].destinations
    return sheet, book[sheet][address].row, book[sheet][address].column


def truths(inputs: tuple[float, ...]) -> tuple[list[float], list[float]] | None:
    """By the estimate and by simulation; None if either has no passes."""
    altitude_km, inclination_deg, latitude_deg, theta_deg = inputs
    keys = {"altitude_km": altitude_km, "inclination_deg": inclination_deg}
    keys["min_elevation_deg"] = theta_deg
    (row,) = satvis.estimate(satvis.load_scenario(**keys, stations=[(latitude_deg, 0)], days=0.01))
    ring = [(latitude_deg, 360 * k / LONGITUDES) for k in range(LONGITUDES)]
    rows = satvis.contacts(satvis.load_scenario(**keys, stations=ring, days=SIMULATED_DAYS)).summary
    passes = np.mean([row["passes_per_day"] for row in rows])
    if not (row["passes_per_day"] and passes):
        return None
    contact_s = np.mean([row["contact_s_per_day"] for row in rows])
    longest_s = max(row["longest_duration_s"] or 0 for row in rows)
    return [row[key] for key in OUTPUTS.values()], [
        longest_s,
        contact_s / passes,
        passes,
        contact_s,
    ]


def by_libreoffice(data: bytes, cases: list[tuple]) -> list[openpyxl.Workbook]:
    """Saved by openpyxl, a workbook has no stored values, so all are worked out afresh."""
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{k}.xlsx" for k in range(len(cases))]
        for name, inputs in zip(names, cases, strict=True):
            book = openpyxl.load_workbook(io.BytesIO(data))
            for key, value in zip(INPUTS, inputs, strict=True):
                sheet, row, column = place(book, key)
                book[sheet].cell(row, column).value = value
            book.save(Path(folder, name))
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
        subprocess.run([*command, *names], cwd=folder, check=True, capture_output=True)
        return [openpyxl.load_workbook(Path(folder, "done", n), data_only=True) for n in names]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seed", type=int, default=2026)
    options.add_argument("--cases", type=int, default=300)
    options.add_argument("--libreoffice", type=int, default=0, metavar="CASES")
    arguments = options.parse_args()
    warnings.simplefilter("ignore", satvis.SatvisWarning)
    validation = satvis.validate(satvis.load_scenario("iss", days=1))
    data = run_workbook(validation, live_sheet(validation.staged))
    book = openpyxl.load_workbook(io.BytesIO(data))
    engine = formualizer.Workbook.from_bytes(data)

    def outputs(inputs: tuple) -> list[float]:
        for name, value in zip(INPUTS, inputs, strict=True):
            engine.set_value(*place(book, name), value)
        engine.evaluate_all()
        return [engine.get_value(*place(book, name)) for name in OUTPUTS]

    random = np.random.default_rng(arguments.seed)
    cases = []
    errors_pct = []
    while len(cases) < arguments.cases:
        altitude_km = math.exp(random.uniform(math.log(200), math.log(22_000)))
        inputs = altitude_km, *random.uniform([0, -90, -5], [180, 90, 85]).tolist()
        if both := truths(inputs):
            cases.append(inputs)
            errors_pct.append(100 * np.abs(np.divide(outputs(inputs), both) - 1))
    p95_pct = np.percentile(errors_pct, 95, axis=0)
    within = np.mean(np.less(errors_pct, WITHIN_PCT), axis=0)[0]
    headers = f"{len(cases)} cases", "within 1% of the estimate", "p95 %", "p95 % against SGP4"
    print_table(headers, zip(OUTPUTS, (f"{share:.1%}" for share in within), *p95_pct, strict=True))
    failures = [name for name, share in zip(OUTPUTS, within, strict=True) if share < LEAST_SHARE]

    if arguments.libreoffice:
        tried = [*EDGE_CASES, *cases[: arguments.libreoffice]]
        for inputs, done in zip(tried, by_libreoffice(data, tried), strict=True):
            places = (place(book, name) for name in OUTPUTS)
            theirs = [done[sheet].cell(row, column).value for sheet, row, column in places]
            pairs = zip(theirs, outputs(inputs), strict=True)
            same = all(a == b or math.isclose(a, b, rel_tol=1e-6) for a, b in pairs)
            cells = (cell for sheet in done for row in sheet.iter_rows() for cell in row)
            if not same or any(cell.data_type == "e" for cell in cells):
                failures.append(f"LibreOffice gives {theirs} or an error value for {inputs}")
        print(f"LibreOffice recalculated {len(tried)} cases.")
    finish(failures, len(cases))


if __name__ == "__main__":
    main()
