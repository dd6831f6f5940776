"""The models of a single pass."""

from satvis.analytic.models.model import DurationModel, PassModel
from satvis.analytic.models.offtrack import OFFTRACK
from satvis.analytic.models.overhead import OVERHEAD
from satvis.analytic.models.refined import REFINED
from satvis.analytic.models.rotating import ROTATING

# Simplest first: the verdict names the first that is good enough.
MODELS: tuple[DurationModel | PassModel, ...] = (
    OVERHEAD,
    OFFTRACK,
    ROTATING,
    REFINED,
)
