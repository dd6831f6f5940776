"""How long a satellite stays in view, and whether the quick formula can be trusted."""

from importlib import import_module
from typing import TYPE_CHECKING

from satvis.base.errors import InputError, SatvisWarning
from satvis.base.version import __version__

if TYPE_CHECKING:
    from satvis.analytic.paper import (
        altitude_for_duration_km,
        beta_rad,
        duration_s,
        fit_exponential,
        min_elevation_for_duration_deg,
        period_s,
        zenith_angle_deg,
    )
    from satvis.api import (
        check,
        compare,
        contacts,
        coverage,
        estimate,
        find_passes,
        link,
        load_scenario,
        schedule,
        sweep,
        track,
        trade,
        validate,
        write_report,
    )
    from satvis.results.checked import Checks
    from satvis.results.comparison import Comparison
    from satvis.results.contacts import Contacts
    from satvis.results.coverage import Coverage
    from satvis.results.link import Links
    from satvis.results.sweep import Sweep
    from satvis.results.trade import Trade
    from satvis.results.validation import Validation
    from satvis.values.scenario import Scenario

__all__ = [
    "Checks",
    "Comparison",
    "Contacts",
    "Coverage",
    "InputError",
    "Links",
    "SatvisWarning",
    "Scenario",
    "Sweep",
    "Trade",
    "Validation",
    "__version__",
    "altitude_for_duration_km",
    "beta_rad",
    "check",
    "compare",
    "contacts",
    "coverage",
    "duration_s",
    "estimate",
    "find_passes",
    "fit_exponential",
    "link",
    "load_scenario",
    "min_elevation_for_duration_deg",
    "period_s",
    "schedule",
    "sweep",
    "track",
    "trade",
    "validate",
    "write_report",
    "zenith_angle_deg",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        # On first use, so that `satvis time` and the formula never load Skyfield.
        if name not in __all__:
            raise AttributeError(f"module 'satvis' has no attribute {name!r}")
        paper = import_module("satvis.analytic.paper")
        return getattr(paper if hasattr(paper, name) else import_module("satvis.api"), name)

    def __dir__():
        return __all__
