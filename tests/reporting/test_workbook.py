"""visibility.xlsx, with its inputs changed and recalculated by formualizer."""

import io
import math
import re
import zipfile

import formualizer
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import satvis
from satvis.planning.live_sheet import live_sheet
from satvis.reporting.pages.validation_report import run_workbook

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")

INPUTS = "altitude_km", "inclination_deg", "latitude_deg", "theta_deg"
OUTPUTS = "overhead_s", "longest_s", "mean_s", "passes_per_day", "contact_s_per_day"
NAME = '=HYPERLINK("http://example.org")'


def made():
    station = {"name": NAME, "latitude_deg": 48, "longitude_deg": 11, "min_elevation_deg": 5}
    keys = {"altitude_km": 600, "inclination_deg": 70, "days": 2, "engine": "fast"}
    validation = satvis.validate(satvis.load_scenario(**keys, name=NAME, stations=[station]))
    return run_workbook(validation, live_sheet(validation.staged))


class Book:
    def __init__(self):
        self.data = made()
        self.formulas = openpyxl.load_workbook(io.BytesIO(self.data))
        self.stored = openpyxl.load_workbook(io.BytesIO(self.data), data_only=True)
        self.engine = formualizer.Workbook.from_bytes(self.data)
        self.cells = [
            (sheet.title, cell.row, cell.column)
            for sheet in self.formulas
            for row in sheet.iter_rows()
            for cell in row
            if cell.data_type == "f"
        ]

    def place(self, name):
        ((sheet, address),) = self.formulas.defined_names[name].destinations
        cell = self.formulas[sheet][address]
        return sheet, cell.row, cell.column

    def given(self, *inputs):
        """The outputs, and the note under them."""
        for name, value in zip(INPUTS, inputs, strict=True):
            self.engine.set_value(*self.place(name), value)
        self.engine.evaluate_all()
        sheet, row, _ = self.place(OUTPUTS[-1])
        outputs = [self.engine.get_value(*self.place(name)) for name in OUTPUTS]
        return outputs, self.engine.get_value(sheet, row + 2, 1)


@pytest.fixture(scope="module")
def book():
    return Book()


def test_the_inputs_are_the_runs_and_each_formula_has_its_value(book):
    places = map(book.place, INPUTS)
    inputs = [book.stored[sheet].cell(row, column).value for sheet, row, column in places]
    assert inputs == [600, 70, 48, 5]
    book.given(*inputs)
    assert len(book.cells) > 2000
    for sheet, row, column in book.cells:
        stored = book.stored[sheet].cell(row, column).value
        fresh = book.engine.get_value(sheet, row, column)
        wanted = stored if isinstance(stored, str) else pytest.approx(stored or 0, 1e-6, 1e-6)
        assert (fresh or 0) == wanted


def test_it_is_plain_and_repeats_and_names_stay_text(book):
    texts = [book.formulas[sheet].cell(row, column).value for sheet, row, column in book.cells]
    functions = set(re.findall(r"([A-Za-z_.]+)\(", " ".join(texts)))
    old = "ABS ACOS ASIN COS IF ISNUMBER MAX MEDIAN MIN PI RADIANS ROUND SIN SQRT SUM"
    assert functions <= set(old.split())
    assert not any("vba" in name for name in zipfile.ZipFile(io.BytesIO(book.data)).namelist())
    assert made() == book.data
    sheet = book.formulas["Run thresholds"]
    assert "Values from the run" in sheet["A1"].value
    assert (sheet["D3"].value, sheet["D3"].data_type, sheet["D3"].hyperlink) == (NAME, "s", None)


def test_it_agrees_with_the_estimate(book):
    random = np.random.default_rng(23)
    errors = []
    while len(errors) < 40:
        altitude_km = math.exp(random.uniform(math.log(400), math.log(22_000)))
        inputs = altitude_km, *random.uniform([0, -90, 0], [180, 90, 60]).tolist()
        scenario = satvis.load_scenario(
            **dict(zip(INPUTS[:2], inputs, strict=False)),
            stations=[(inputs[2], 0)],
            min_elevation_deg=inputs[3],
            days=0.01,
        )
        (row,) = satvis.estimate(scenario)
        (paper_s, *outputs), _ = book.given(*inputs)
        assert paper_s == pytest.approx(satvis.duration_s(altitude_km, inputs[3]))
        if row["passes_per_day"]:
            keys = "longest_duration_s", "mean_duration_s", *OUTPUTS[3:]
            errors.append(np.divide(outputs, [row[key] for key in keys]) - 1)
    assert (np.mean(np.abs(errors) < 0.01, axis=0) >= 0.95).all()


@pytest.mark.parametrize(
    ("inclination_deg", "latitude_deg", "earth_turns"), [(0, 0, -1), (180, 0, 1), (90, 90, 0)]
)
def test_the_equator_and_the_pole_have_one_pass_in_each_lap(
    inclination_deg, latitude_deg, earth_turns, book
):
    (paper_s, longest_s, mean_s, passes, _), _ = book.given(8000, inclination_deg, latitude_deg, 5)
    revolutions = 86400 / satvis.period_s(8000)
    laps = revolutions + 1.0027 * earth_turns
    assert passes == pytest.approx(laps, rel=0.002)
    assert [longest_s, mean_s] == pytest.approx([paper_s * revolutions / laps] * 2, rel=0.004)


@pytest.mark.parametrize(
    ("inputs", "words", "figure"),
    [
        ((500, 20, 70, 0), "never sees", 0),
        ((500, 0, 90, 0), "never sees", 0),
        ((20_182, 55, 45, 5), "track repeats", None),
        ((35_786, 0, 10, 5), "outside this sheet's range", None),
        ((-5, 50, 45, 5), "not a number within its limits", "n/a"),
        (("six hundred", 50, 45, 5), "not a number within its limits", "n/a"),
        ((600, 50, 45, 5), "", None),
    ],
)
def test_a_cell_says_what_qualifies_the_figures(inputs, words, figure, book):
    outputs, note = book.given(*inputs)
    assert words in note if words else not note
    assert figure is None or outputs[1:] == [figure] * 4


_EDGES = st.sampled_from([0, 90, -90, 180, -10, 100, 35_786, 200_000, 1e300, "", "text"])


@settings(max_examples=25)
@given(*(st.floats(-high, high) | _EDGES for high in (50_000, 200, 100, 100)))
def test_no_input_gives_an_error_value(book, altitude_km, inclination_deg, latitude_deg, theta_deg):
    book.given(altitude_km, inclination_deg, latitude_deg, theta_deg)
    assert all(isinstance(book.engine.get_value(*cell), float | int | str) for cell in book.cells)


def test_a_station_at_the_edge_of_the_view_gets_its_note(book):
    reach_deg = 30 + math.degrees(satvis.beta_rad(600, 5))
    assert "at the edge of the orbit's reach" in book.given(600, 30, reach_deg - 0.3, 5)[1]
    assert "at the edge" not in (book.given(600, 30, 25, 5)[1] or "")


@pytest.mark.usefixtures("blank_pictures")
def test_a_name_like_the_writers_own_markup_stays_text(cli, save, tmp_path):
    stations = save("name,lat,lon\n<r>A&B</r>,48,11\n")
    assert cli("validate iss --days 1 --stations", stations, "--out", tmp_path / "out").status == 0
    book = openpyxl.load_workbook(tmp_path / "out" / "visibility.xlsx")
    assert any("<r>A&B</r>" in row for sheet in book for row in sheet.values)
