import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from satvis.inputs.ground.masks import read_mask
from satvis.inputs.text.files import Document


def read(text, *azimuths_deg):
    document = Document("file", text.replace("/", "\n"))
    mask = read_mask(document)
    tops_deg = np.interp(azimuths_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
    return tops_deg.tolist(), document.warnings


def test_a_thin_mast_is_no_ramp():
    assert read("0 1/70 1/70 50/70 1/200 1", 69.9, 70.1, 130) == ([1, 1, 1], [])


@given(st.integers(0, 359), st.integers(0, 5), st.booleans())
def test_a_wall_keeps_its_edges_wherever_the_file_starts_and_whichever_way_it_runs(
    left, first, back
):
    wall = [(0, 2), (0, 30), (50, 30), (50, 2), (160, 2), (270, 2)]
    points = [f"{(left + az) % 360} {top}" for az, top in wall[first:] + wall[:first]]
    text = "/".join(points[::-1] if back else points)
    assert read(text, *(left + np.array([-1, 1, 49, 51]))) == ([2, 30, 30, 2], [])


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("-180 0/-90 0/0 20/90 0/180 0", "count from south"),
        ("10 5/100 5/200 5/200 30/100 30/10 30/10 5", "doubles back"),
        ("0 1/2 3/4 5/6.28 1", "radians"),
        ("5 10/8 20/12 30", "no point from azimuth 12°"),
        ("0 85/120 80/240 88", "zenith"),
    ],
)
def test_signs_of_another_convention(text, doubt):
    assert any(doubt in warning for warning in read(text)[1])


@pytest.mark.parametrize(("origin", "tops_deg"), [("north", [20, 0]), ("south", [0, 20])])
def test_a_header_can_say_where_azimuth_starts(origin, tops_deg):
    text = f"azimuth from {origin},elevation/-180,0/-90,0/0,20/90,0"
    assert read(text, 0, 180) == (tops_deg, [])


@pytest.mark.parametrize(
    "text",
    [
        "# az el/0 3/180 7",
        '{"outputs": {"horizon_profile": [{"A": -180, "H_hor": 3}, {"A": 0, "H_hor": 7}]}}',
    ],
)
def test_the_right_columns_are_taken(text):
    assert read(text, 0, 180) == ([3, 7], [])


def test_of_two_columns_the_one_with_a_fitting_unit_serves():
    tops, (warning,) = read("azimuth,elevation (m),altitude (degrees)/0,900,3/180,950,7", 0, 180)
    assert tops == [3, 7] and "'elevation (m)' is not used" in warning
