"""What the library's `estimate` returns."""

from satvis.results.rows import EstimateRow
from satvis.results.shown import Shown


class EstimateRows(Shown, list[EstimateRow]):
    """A plain list, which a notebook shows as a table."""
