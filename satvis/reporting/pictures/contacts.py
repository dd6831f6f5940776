"""Pictures of when a satellite is in contact, and of its worst case."""

from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
from matplotlib import colormaps, dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.base.wording import data_unit, everyday_unit
from satvis.reporting.pictures.canvas import BLUE, GREY, INK, RED, SKY, legend_below, short
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.contacts import (
    AltitudeProfile,
    AntennaPlotData,
    ContactPlotData,
    DailyFigure,
    Store,
)
from satvis.values.decay import Decay
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_MOST_POINTS = 5000
_MOST_ANTENNA_ROWS = 30
# A store over more days than this would be a solid block.
_MOST_STORE_DAYS = 45


def _date_axis(axes: Axes, zone: tzinfo) -> None:
    """x counts days from 1970, as matplotlib does."""
    untyped: Any = dates
    locator = untyped.AutoDateLocator(zone, minticks=3, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(untyped.ConciseDateFormatter(locator, zone, show_offset=False))
    axes.set_xlabel(
        f"{zone}, from {datetime.fromtimestamp(round(axes.get_xlim()[0] * DAY_S), zone):%Y-%m-%d}"
    )


def timeline(
    figure: Figure,
    passes: Passes,
    rows: dict[str, int],
    window_s: tuple[float, float],
    zone: tzinfo,
) -> None:
    axes = figure.add_subplot()
    passes = passes[passes.rise_s < window_s[1]]
    for row, row_passes in enumerate(
        [passes, *(passes[passes.station == k] for k in rows.values())]
    ):
        bars = list(zip(row_passes.rise_s / DAY_S, row_passes.duration_s / DAY_S, strict=True))
        axes.broken_barh(bars, (row - 0.35, 0.7), color=BLUE if row else INK, linewidth=0.3)
    axes.set_yticks(range(len(rows) + 1), ["any station", *map(short, rows)], fontsize=9)
    axes.set(xlim=np.divide(window_s, DAY_S), ylim=(len(rows) + 0.6, -0.6))
    axes.grid(False, axis="y")
    _date_axis(axes, zone)


def antenna_rows(shown: AntennaPlotData, stations: int) -> list[tuple[int, int]]:
    """List each station with each antenna in use, and then with 0 for its unserved passes."""
    contacts = shown.contacts
    most = [contacts.antenna[contacts.station == k].max(initial=1) for k in range(stations)]
    rows = [(k, antenna) for k in range(stations) for antenna in (*range(1, most[k] + 1), 0)]
    return rows[:_MOST_ANTENNA_ROWS]


def antennas(figure: Figure, shown: AntennaPlotData, scenario: Scenario) -> None:
    axes = figure.add_subplot()
    contacts, unserved, window_s = shown
    rows = antenna_rows(shown, len(scenario.stations))
    colours = np.array(colormaps["tab10"](range(10)))
    labels = []
    for row, (station, antenna) in enumerate(rows):
        on_antenna = contacts.only((contacts.station == station) & (contacts.antenna == antenna))
        bars = on_antenna.as_passes() if antenna else unserved[unserved.station == station]
        style: dict[str, Any] = {"color": INK, "alpha": 0.25}
        if antenna:
            style = {"color": colours[on_antenna.satellite % len(colours)]}
        spans = list(zip(bars.rise_s / DAY_S, bars.duration_s / DAY_S, strict=True))
        axes.broken_barh(spans, (row - 0.35, 0.7), linewidth=0, **style)
        name = short(scenario.stations[station].name)
        labels.append(f"{name}, {f'antenna {antenna}' if antenna else 'unserved'}")
    axes.set_yticks(range(len(rows)), labels, fontsize=9)
    axes.set(xlim=np.divide(window_s, DAY_S), ylim=(len(rows) - 0.4, -0.6))
    axes.grid(False, axis="y")
    _date_axis(axes, scenario.zone())


def through_mission(figure: Figure, daily: DailyFigure, zone: tzinfo) -> None:
    axes = figure.add_subplot()
    check = daily.check
    levels = {"bound": check["at_least"] if check["at_most"] is None else check["at_most"]}
    levels["worst case"] = check["worst"] if check["judged_on"] == "mission" else None
    most = max([float(daily.value.max(initial=0)), levels["worst case"] or 0])
    name, _, rest = check["unit"].partition(" ")
    name, size = {"s": everyday_unit(most), "Mbit": data_unit(most)}.get(name, ("passes", 1))
    style: dict[str, Any] = {"linewidth": 0.8, "marker": "." if len(daily.value) < 100 else None}
    axes.plot(daily.time_s / DAY_S, daily.value / size, color=BLUE, label="planned launch", **style)
    for (label, level), colour, dashes in zip(levels.items(), (RED, INK), ("--", ":"), strict=True):
        if level is not None:
            axes.axhline(level / size, color=colour, linestyle=dashes, label=label)
    axes.set(ylabel=f"{name} {rest}".strip())
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.margins(x=0)
    _date_axis(axes, zone)
    legend_below(figure, 3)


def by_day(figure: Figure, shown: ContactPlotData) -> None:
    axes = figure.add_subplot()
    day = shown.day_s / DAY_S
    worst = int(shown.contact_s.argmin())
    width = 0.85 if len(day) < 100 else 1.0
    unit = TimeUnit.everyday(shown.contact_s)
    contact = shown.contact_s / unit.seconds
    axes.bar(day, contact, width, align="edge", color=SKY)
    axes.plot(day[worst] + width / 2, contact[worst], "v", color=RED, label="worst day")
    axes.axhline(contact.mean(), color=INK, linewidth=1, label="mean")
    axes.set(ylabel=f"contact ({unit.name} a day)", ylim=(0, 1.08 * max(contact.max(), 1)))
    axes.set_xlim(day[0], day[-1] + 1)
    _date_axis(axes, UTC)
    legend_below(figure, 2)


def store(figure: Figure, held: Store, textbook_mbit: float, zone: tzinfo) -> None:
    axes = figure.add_subplot()
    day, stored_mbit, label = held.time_s / DAY_S, held.stored_mbit, "the window"
    if np.ptp(day) > _MOST_STORE_DAYS:
        day, first = np.unique(np.floor(day) + 0.5, return_index=True)
        stored_mbit, label = np.maximum.reduceat(stored_mbit, first), "each day's peak"
    style: dict[str, Any] = {"linewidth": 1, "rasterized": len(day) > _MOST_POINTS}
    unit, size_mbit = data_unit(float(stored_mbit.max()))
    axes.plot(day, stored_mbit / size_mbit, color=BLUE, label=label, **style)
    axes.axhline(
        textbook_mbit / size_mbit, color=RED, linestyle="--", label="generation × longest gap"
    )
    axes.set(ylabel=f"stored on board ({unit})", ylim=(0, None), xlim=held.time_s[[0, -1]] / DAY_S)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    _date_axis(axes, zone)
    legend_below(figure, 2)


def life(
    figure: Figure, shown: ContactPlotData, decay: Decay, window_s: tuple[float, float]
) -> None:
    above, below = figure.subplots(2, sharex=True)
    descents = decay.flown, decay.at_low_activity, decay.at_high_activity
    # With each descent's own points, as the last days are all but vertical.
    time_s = np.unique(np.concatenate([window_s, *(fall.time_s for fall in descents)]))
    time_s = time_s[(time_s >= window_s[0]) & (time_s <= window_s[1])]
    flown_km, low_km, high_km = (np.interp(time_s, d.time_s, d.altitude_km) for d in descents)
    band = "from the least drag to the most"
    above.fill_between(time_s / DAY_S, high_km, low_km, color=SKY, alpha=0.4, lw=0, label=band)
    flying = time_s <= (decay.flown.reentry_s or np.inf)
    above.plot(time_s[flying] / DAY_S, flown_km[flying], color=INK, label="as simulated")
    above.set(ylabel="mean altitude (km)")
    unit = TimeUnit.everyday(shown.contact_s)
    contact = shown.contact_s / unit.seconds
    below.plot(shown.day_s / DAY_S + 0.5, contact, ".", color=BLUE, markersize=3)
    below.set(ylabel=f"contact ({unit.name} a day)", ylim=(0, 1.1 * contact.max(initial=1)))
    below.set_xlim(window_s[0] / DAY_S, window_s[1] / DAY_S)
    _date_axis(below, UTC)
    legend_below(figure, 2)


def gaps(figure: Figure, shown: ContactPlotData, zone: tzinfo) -> None:
    axes = figure.add_subplot()
    start_s, end_s = shown.gaps_s.T
    unit = TimeUnit.everyday([float((end_s - start_s).max())])
    style: dict[str, Any] = {"color": BLUE, "rasterized": len(start_s) > _MOST_POINTS}
    axes.plot(start_s / DAY_S, (end_s - start_s) / unit.seconds, ".", clip_on=False, **style)
    axes.set(ylabel=f"length of the gap ({unit.name})", ylim=(0, None))
    axes.set_xlim(start_s[0] / DAY_S, end_s[-1] / DAY_S)
    _date_axis(axes, zone)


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
        name, size_mbit = data_unit(float(np.nan_to_num(profile.peak_storage_mbit).max()) or 8)
        limits = [
            *bounds("peak_storage_mbit", 1 / size_mbit),
            *bounds("max_latency_s", (generation_mbit_s or 0) / size_mbit),
        ]
        _panel(store, profile, profile.peak_storage_mbit / size_mbit, limits)
        store.set_ylabel(f"peak storage ({name})")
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
