"""The search over launches, on functions whose worst is known."""

import math

import pytest

from satvis.mission.launches import Offsets
from satvis.mission.search import Axis, Search
from satvis.mission.trajectories import Cycle, cycles_between, on_cycle


def closed_in(badness, *axes):
    search = Search(lambda offsets: {"figure": badness(offsets)}, axes)
    search.add([Offsets()])
    search.close_in("figure", Offsets(), tolerance=0.001, most_launches=100)
    return search.worst("figure")[0], len(search.flown)


def test_it_finds_a_narrow_peak_between_its_steps():
    worst, _ = closed_in(lambda at: 10 - abs(at.altitude_km - 3.3), Axis("altitude_km", 2, -5, 5))
    assert worst.altitude_km == pytest.approx(3.3, abs=2 / 32)


def test_it_stops_at_the_end_of_a_range_and_goes_round_an_angle():
    def badness(at):
        return 10 - at.altitude_km + math.cos(math.radians(at.node_deg + 90))

    worst, launches = closed_in(badness, Axis("altitude_km", 2, -3, 3), Axis("node_deg", 45))
    assert (worst.altitude_km, worst.node_deg) == (-3, 270) and launches < 20


def test_cycles_come_shortest_first():
    cycles = cycles_between(-1 / 14.45, -1 / 15.1)
    assert [next(cycles) for _ in range(3)] == [Cycle(15, 1), Cycle(29, 2), Cycle(44, 3)]


def test_a_launch_is_solved_onto_a_cycle():
    ends = Offsets(altitude_km=-10), Offsets(altitude_km=10)
    found = on_cycle(Cycle(15, 1), ends, lambda at: -1 / (15.012 - 0.003 * at.altitude_km), 1e-12)
    assert found.altitude_km == pytest.approx(4)
