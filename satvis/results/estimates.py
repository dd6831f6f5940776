"""What the library's `estimate` returns."""

from satvis.results.result import Shown
from satvis.results.rows import EstimateRow


class EstimateRows(Shown, list[EstimateRow]):
    """A plain list, which a notebook shows as a table."""
