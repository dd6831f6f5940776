"""The routines of the worst case, on tables that are small enough to check by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from satvis.analytic.estimate.sightings import Arcs
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case import table, whole_mission


def arcs(*rows):
    """Make arcs from rows of a node, and the shares of its revolution at rise and set."""
    node, start, end = np.transpose(rows)
    return Arcs(node.astype(int), math.tau * start, math.tau * end)


def test_an_arc_counts_only_if_the_nodes_on_both_sides_have_it():
    """Nodes 6 to 1 see one pass, across 0°. Nodes 2 to 4 see another, but 4 at a different time."""
    first = [(node, 0.1, 0.2) for node in (0, 1, 6, 7)]
    second = [(2, 0.5, 0.6), (3, 0.5, 0.6), (4, 0.8, 0.9)]
    assert table.shared_with_neighbours(arcs(*first, *second), 8).node.tolist() == [0, 7]


@given(st.lists(st.integers(0, 15), min_size=1, max_size=40))
def test_the_longest_run_of_a_bit_against_counting(words):
    def run_of(bit):
        return max(map(len, "".join(str(word >> bit & 1) for word in words).split("0")))

    runs = whole_mission.longest_runs(np.array(words, np.uint64)[:, None])
    assert runs.length == max(map(run_of, range(4)))
    if runs.length > 1:
        for bits, length in ((runs.longest, runs.length), (runs.next_longest, runs.length - 1)):
            assert bits[0] == sum(1 << bit for bit in range(4) if run_of(bit) >= length)


def test_the_perigees_of_the_tables_enclose_all_that_lie_between():
    """Half way between two of four perigees, the edge of their square touches the true circle."""
    orbit = MeanOrbit(700, 0.002, 60, 0, 0, 0, 0)
    corner = whole_mission.enclosing(orbit, 0, math.tau / 4)
    assert corner.eccentricity * math.cos(math.tau / 8) == pytest.approx(0.002)
    assert corner.drift() == pytest.approx(orbit.drift(), abs=1e-12)
