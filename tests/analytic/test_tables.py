"""The routines of the worst case, on tables that are small enough to check by hand."""

import math

import numpy as np

from satvis.analytic.estimate.sightings import Arcs
from satvis.analytic.worst_case import table


def arcs(*rows):
    """Make arcs from rows of a node, and the shares of its revolution at rise and set."""
    node, start, end = np.transpose(rows)
    return Arcs(node.astype(int), math.tau * start, math.tau * end)


def test_an_arc_counts_only_if_the_nodes_on_both_sides_have_it():
    """Nodes 6 to 1 see one pass, across 0°. Nodes 2 to 4 see another, but 4 at a different time."""
    first = [(node, 0.1, 0.2) for node in (0, 1, 6, 7)]
    second = [(2, 0.5, 0.6), (3, 0.5, 0.6), (4, 0.8, 0.9)]
    assert table.shared_with_neighbours(arcs(*first, *second), 8).node.tolist() == [0, 7]
