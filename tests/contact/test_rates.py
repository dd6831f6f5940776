"""Daily figures count neither the window's ends nor the days after a decay."""

import pytest
from sgp4.api import Satrec
from support import tle


def test_one_day_gives_the_rate_of_a_hundred(cli):
    command = (
        "passes --altitude 23222 --inclination 56 --walker 24/3/1 --station 0,0 "
        "--min-elevation 10 --summary --format json --days"
    )
    short, long = (cli(command, days).json["summary"][0] for days in (1, 100))
    assert short["passes"] == 25
    assert short["passes_per_day"] == pytest.approx(long["passes_per_day"], abs=1.5)


@pytest.mark.parametrize(
    ("command", "name"), [("passes --summary", "summary"), ("validate --engine fast", "thresholds")]
)
def test_days_after_a_decay_do_not_count(command, name, cli, save):
    text = tle(rev_day=16.2, bstar=" 20000-2")
    satrec = Satrec.twoline2rv(*text.splitlines())
    life_days = next(minute for minute in range(50_000) if satrec.sgp4_tsince(minute)[0]) / 1440
    command += " --station 40,10 --min-elevation 0 --format json --elements"
    alive, beyond = (
        cli(command, save(text), "--days", days).json[name][0]
        for days in (life_days - 0.001, 10 * life_days)
    )
    assert alive["passes"] > 5
    for key in alive.keys() & {"passes_per_day", "contact_s_per_day", "longest_gap_s"}:
        assert beyond[key] == pytest.approx(alive[key], rel=0.005)
