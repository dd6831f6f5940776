"""Pictures of passes as a station sees them."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from satvis.reporting.pictures.canvas import BLUE, INK, PINK, RED, SKY, legend_below
from satvis.reporting.tables.tables import TimeUnit
from satvis.results.pictures import Closeup, SkyView


def _limit_label(sky: SkyView) -> tuple[float, str]:
    limit_deg = sky.station.limit_deg(sky.min_elevation_deg)
    name = "θ =" if limit_deg == sky.min_elevation_deg else "own minimum,"
    return limit_deg, f"{name} {limit_deg:g}°"


def sky_plot(figure: Figure, sky: SkyView) -> None:
    axes: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    limit_deg, limit_label = _limit_label(sky)
    around_deg = np.linspace(0, 360, 1441)
    around_rad = np.radians(around_deg)
    rim_deg = min(limit_deg, 0) - 4
    if mask := sky.station.horizon:
        top_deg = np.interp(around_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
        style = {"color": PINK, "alpha": 0.5, "linewidth": 0, "label": "horizon mask"}
        axes.fill_between(around_rad, rim_deg, np.maximum(top_deg, rim_deg), **style)
    label = f"first {len(sky.tracks)} passes" if len(sky.tracks) > 1 else "pass"
    for index, track in enumerate(sky.tracks):
        path = np.radians(track.azimuth_deg), track.elevation_deg
        axes.plot(*path, color=SKY, linewidth=0.8, label=label if index == 0 else None)
    path = np.radians(sky.longest.azimuth_deg), sky.longest.elevation_deg
    axes.plot(*path, color=BLUE, linewidth=2.5, label="longest pass")
    axes.plot(around_rad, np.full_like(around_deg, limit_deg), "--", color=RED, label=limit_label)
    axes.set_rlim(90, rim_deg)
    axes.set_rgrids([30, 60], ["30°", "60°"])
    axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
    axes.grid(color="#c5cbd1")
    figure.legend(loc="outside right center")


def elevation_profile(figure: Figure, case: Closeup, unit: TimeUnit) -> None:
    axes = figure.add_subplot()
    longest = case.sky.longest
    ideal_s, ideal_deg = case.ideal
    time = longest.time_s / unit.seconds
    axes.plot(time, longest.elevation_deg, color=BLUE, linewidth=2.5, label="longest pass")
    axes.plot(
        ideal_s / unit.seconds, ideal_deg, color=INK, linewidth=1.2, label="ideal overhead pass"
    )
    limit_deg, label = _limit_label(case.sky)
    axes.axhline(limit_deg, color=RED, linestyle="--", label=label)
    axes.set(xlabel=f"time from the middle of the pass ({unit.name})", ylabel="elevation (°)")
    legend_below(figure, 3)
