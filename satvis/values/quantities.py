"""Every quantity that a check can test, each declared once.

To add one, give a table's rows the figure, and declare it here.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import Literal

from satvis.values import figures
from satvis.values.checks import IDEAL_QUANTITY, Check
from satvis.values.figures import Figure, Period
from satvis.values.formula import LINK_QUANTITIES


class Analysis(Enum):
    """A piece of work that gives tables. Its value is the command that shows them."""

    CROSS_CHECK = "satvis validate"
    CONTACTS = "satvis passes with --summary or --out"
    GRID = "satvis coverage"
    LINK = "satvis link"


_ANALYSIS_OF_TABLE = {
    "thresholds": Analysis.CROSS_CHECK,
    "models": Analysis.CROSS_CHECK,
    "formulas": Analysis.CROSS_CHECK,
    "network": Analysis.CONTACTS,
    "summary": Analysis.CONTACTS,
    "totals": Analysis.GRID,
    "links": Analysis.LINK,
}


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    # The table that holds it, and the one that does where a check names a station.
    table: str
    station_table: str | None
    # What a row with no value means. A gap that does not exist is zero, and a store with no peak
    # is unbounded. A formula or a model owes a value wherever there are passes.
    missing: Literal["skipped", "zero", "unbounded", "owed"] = "skipped"
    # What the scenario must give besides an orbit.
    needs: (
        Literal[
            "data rate", "generation rate", "antennas", "model", "formula", "frequency", "radio"
        ]
        | None
    ) = None
    # Its key in the table, where that is not its name.
    column: str | None = None
    # Whether the window's figure stands in for it where no long run is claimed.
    of_long_run: bool = False
    # The figure of the worst case that it is judged on, where the scenario has a mission.
    figure: Figure | None = None
    # Which way it goes with more contact. None for one that says nothing of that.
    better: Literal["more", "less"] | None = None

    @property
    def analysis(self) -> Analysis:
        return _ANALYSIS_OF_TABLE[self.table]


def _of_figure(
    figure: Figure, table: str, station_table: str | None, name: str | None = None
) -> Quantity:
    """Declare a quantity that a mission has, under the figure's name unless another is given."""
    return Quantity(
        name=name or figure.name,
        unit=figure.unit,
        table=table,
        station_table=station_table,
        missing=figure.missing,
        needs=figure.needs,
        figure=figure,
        better="less" if figure.more_is_worse else "more",
    )


_CASES = "thresholds", "thresholds"
_MODELS = "models", "models"
_FORMULAS = "formulas", "formulas"
_NETWORK_OR_STATION = "network", "summary"
_NETWORK = "network", None
_STATIONS = "summary", "summary"
_GRID = "totals", None
_LINKS = "links", "links"

_DECLARED = (
    Quantity("analytic_s", "s", *_CASES),
    Quantity("ideal_s", "s", *_CASES),
    Quantity(IDEAL_QUANTITY, "s", *_CASES),
    Quantity("passes", "", *_CASES, better="more"),
    Quantity("longest_s", "s", *_CASES),
    Quantity("mean_s", "s", *_CASES),
    Quantity("longest_error_s", "s", *_CASES),
    Quantity("mean_error_s", "s", *_CASES),
    Quantity("longest_error_pct", "%", *_CASES),
    Quantity("mean_error_pct", "%", *_CASES),
    Quantity("long_run_longest_error_pct", "%", *_CASES, of_long_run=True),
    Quantity("long_run_mean_error_pct", "%", *_CASES, of_long_run=True),
    Quantity("missed", "", *_MODELS, "owed", "model"),
    Quantity("extra", "", *_MODELS, "owed", "model"),
    Quantity("median_abs_error_pct", "%", *_MODELS, "owed", "model"),
    Quantity("p95_abs_error_pct", "%", *_MODELS, "owed", "model"),
    Quantity("max_abs_error_pct", "%", *_MODELS, "owed", "model"),
    Quantity("median_abs_rise_error_s", "s", *_MODELS, "owed", "model"),
    Quantity("p95_abs_rise_error_s", "s", *_MODELS, "owed", "model"),
    Quantity("max_abs_rise_error_s", "s", *_MODELS, "owed", "model"),
    Quantity("error_pct", "%", *_FORMULAS, "owed", "formula"),
    Quantity("long_run_error_pct", "%", *_FORMULAS, "owed", "formula", of_long_run=True),
    _of_figure(figures.CONTACT, *_NETWORK_OR_STATION),
    _of_figure(figures.CONTACT_24H, *_NETWORK_OR_STATION, name="worst_day_s"),
    _of_figure(figures.CONTACT_24H, *_NETWORK),
    _of_figure(figures.PASSES_24H, *_NETWORK),
    _of_figure(figures.GAP, *_NETWORK_OR_STATION),
    _of_figure(figures.FIRST_CONTACT, *_NETWORK),
    _of_figure(figures.DATA, *_NETWORK_OR_STATION),
    _of_figure(figures.DATA_24H, *_NETWORK, name="worst_day_mbit"),
    _of_figure(figures.DATA_24H, *_NETWORK),
    _of_figure(figures.STORAGE, *_NETWORK),
    _of_figure(figures.LATENCY, *_NETWORK),
    Quantity("passes_per_day", "a day", *_STATIONS, better="more"),
    Quantity("coverage_pct", "%", *_STATIONS, better="more"),
    Quantity("min_in_view", "", *_STATIONS, better="more"),
    Quantity("mean_in_view", "", *_STATIONS, better="more"),
    Quantity("max_in_view", "", *_STATIONS, better="more"),
    Quantity("served_s_per_day", "s a day", *_STATIONS, needs="antennas", better="more"),
    Quantity("busy_pct", "%", *_STATIONS, needs="antennas", better="more"),
    Quantity("grid_coverage_pct", "%", *_GRID, column="coverage_pct", better="more"),
    Quantity("grid_longest_gap_s", "s", *_GRID, "zero", column="longest_gap_s", better="less"),
    Quantity("grid_min_in_view", "", *_GRID, column="min_in_view", better="more"),
    *(
        Quantity(name, declared.unit, *_LINKS, needs="frequency" if "Hz" in declared.unit else None)
        for name, declared in LINK_QUANTITIES.items()
    ),
    Quantity("link_margin_db", "dB", *_LINKS, needs="radio"),
    Quantity("max_rate_mbit_s", "Mbit/s", *_LINKS, needs="radio"),
)
QUANTITIES = {quantity.name: quantity for quantity in _DECLARED}


def table_of(check: Check) -> str:
    """Name the table whose rows a check selects from."""
    quantity = QUANTITIES[check.quantity]
    return (check.station and quantity.station_table) or quantity.table


def checks_on(checks: Iterable[Check], *analyses: Analysis) -> list[Check]:
    """Pick the checks that these analyses serve, one analysis after the other."""
    checks = list(checks)
    return [
        c for analysis in analyses for c in checks if QUANTITIES[c.quantity].analysis == analysis
    ]


def judges_contacts(checks: Iterable[Check]) -> bool:
    """Tell whether a check is on what satellites get, and not only on what is in view."""
    return any(QUANTITIES[check.quantity].table == "network" for check in checks)


def figure_of(check: Check) -> Figure:
    """Give the figure of a check that can be judged on a mission."""
    figure = QUANTITIES[check.quantity].figure
    assert figure
    return figure


def is_on_any_24h(check: Check) -> bool:
    figure = QUANTITIES[check.quantity].figure
    return bool(figure and figure.period == Period.ANY_24_HOURS)


def wants_contact(check: Check) -> bool:
    """Tell whether a check asks for some contact, passes, data or coverage."""
    least, most = check.bounds()
    better = QUANTITIES[check.quantity].better
    return (better == "more" and least > 0) or (better == "less" and math.isfinite(most))


def is_on_store(check: Check) -> bool:
    return QUANTITIES[check.quantity].needs == "generation rate"


def not_run(checks: Iterable[Check], *run: Analysis) -> list[str]:
    """Warn of the checks that a command leaves out, as it runs only these analyses."""
    warnings = []
    for analysis in (analysis for analysis in Analysis if analysis not in run):
        if names := dict.fromkeys(check.quantity for check in checks_on(checks, analysis)):
            warnings.append(
                f"the scenario's checks on {', '.join(names)} are not run here: {analysis.value} "
                "runs them, and satvis check runs every check"
            )
    return warnings
