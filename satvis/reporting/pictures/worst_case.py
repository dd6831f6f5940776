"""The worst gap and store against altitude, with the bounds of the checks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satvis.base.arrays import Floats
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, RED, SKY
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.contacts import AltitudeProfile
from satvis.values.scenario import Scenario


def against_altitude(figure: Figure, profile: AltitudeProfile, scenario: Scenario) -> None:
    generation_mbit_s = scenario.generation_rate_mbit_s
    gaps, *stores = figure.subplots(2 if generation_mbit_s else 1, sharex=True, squeeze=False)[:, 0]

    def bounds(quantity: str, scale: float) -> Iterator[float]:
        for check in scenario.checks:
            applies = check.min_elevation_deg in (None, profile.min_elevation_deg)
            if check.quantity == quantity and applies and not check.station:
                yield from filter(np.isfinite, [check.bounds()[1] * scale])

    unit = TimeUnit.everyday([float(np.median(profile.longest_gap_s))])
    gap_bounds = list(bounds("longest_gap_s", 1 / unit.seconds))
    _panel(gaps, profile, profile.longest_gap_s / unit.seconds, gap_bounds)
    gaps.set_ylabel(f"longest gap ({unit.name})")
    for store in stores:
        limits_mbit = [
            *bounds("peak_storage_mbit", 1),
            *bounds("max_latency_s", generation_mbit_s or 0),
        ]
        _panel(store, profile, profile.peak_storage_mbit, limits_mbit)
        store.set_ylabel("peak storage (Mbit)")
    figure.axes[-1].set_xlabel("mean altitude (km)")
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=3)


def _panel(axes: Axes, profile: AltitudeProfile, values: Floats, bounds: list[float]) -> None:
    altitude_km = profile.altitude_km
    if profile.range_km[0] < profile.range_km[1]:
        axes.axvspan(*profile.range_km, color=SKY, alpha=0.25, lw=0, label="may be flown")
    axes.axvline(profile.planned_km, color=INK, linewidth=1, label="planned")
    axes.plot(altitude_km, values, ".-", color=BLUE, linewidth=1, label="worst case")
    if (lacking := np.isnan(values)).any():
        marks = altitude_km[lacking], np.ones(lacking.sum())
        top = axes.get_xaxis_transform()
        axes.plot(*marks, "^", color=GREY, transform=top, clip_on=False, label="endless backlog")
    for bound in bounds:
        axes.axhline(bound, color=RED, linestyle="--", label="bound of a check")
    axes.yaxis.set_major_formatter("{x:,.10g}")
