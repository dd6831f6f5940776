"""The models of a single pass."""

from satvis.analytic.models.closed_form import OFFTRACK, OVERHEAD, ROTATING
from satvis.analytic.models.model import DurationModel, PassModel
from satvis.analytic.models.refined import REFINED

# Simplest first: the verdict names the first that is good enough.
MODELS: tuple[DurationModel | PassModel, ...] = (
    OVERHEAD,
    OFFTRACK,
    ROTATING,
    REFINED,
)
