import tomllib
from datetime import datetime

import pytest
from support import ENGINES, ROOT

CASES = tomllib.loads((ROOT / "tests" / "simulation" / "hard_passes.toml").read_text("utf-8"))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", CASES)
def test_hard_case(name, engine, cli, save):
    case = CASES[name]
    result = cli(
        f"passes --format json --engine {engine} --min-elevation {case['min_elevation_deg']}",
        *("--elements", save(case["tle"]), "--station", ",".join(map(str, case["station"]))),
        *("--start", case["start"], "--end", case["end"]),
    ).json
    assert len(result["passes"]) == len(case["passes"])
    for found, (rise, set_, peak_deg, *clipped) in zip(
        result["passes"], case["passes"], strict=True
    ):
        slow = (set_ - rise).total_seconds() > 3600 or peak_deg < case["min_elevation_deg"] + 0.1
        for key, expected in (("rise", rise), ("set", set_)):
            error_s = (datetime.fromisoformat(found[key]) - expected).total_seconds()
            assert abs(error_s) <= (0.1 if slow else 0.01)
        assert found["peak_elevation_deg"] == pytest.approx(peak_deg, abs=0.002)
        assert [found["clipped_start"], found["clipped_end"]] == clipped
    assert any("decayed" in text for text in result["warnings"]) == name.startswith("decayed")
