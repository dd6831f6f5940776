"""The figures of a worst case, and the examples that show them."""

from collections.abc import Callable
from typing import NamedTuple

from satvis.base.constants import DAY_S
from satvis.values.decay import DragCase
from satvis.values.figures import FIGURE_BY_NAME
from satvis.values.orbit import DesignedOrbit

_MONTH_S = 365.25 / 12 * DAY_S


class Launch(NamedTuple):
    """One orbit as it might be launched, and the drag that it might meet."""

    orbit: DesignedOrbit
    drag: DragCase | None


class Example(NamedTuple):
    """What to simulate, to see a worst figure."""

    launches: tuple[Launch, ...]
    start_s: float
    end_s: float


class Worst(NamedTuple):
    # None for a store with no peak, and for a first contact that never comes.
    value: float | None
    # Such as "15 km low, at high solar activity, in month 22".
    when: str
    # It can take a decay to work out, so it waits until a check fails.
    example: Callable[[], Example]

    def badness(self, figure: str) -> float:
        """More is worse. A figure that does not exist is the worst of all."""
        return FIGURE_BY_NAME[figure].badness(self.value)


class Figures(NamedTuple):
    """The worst case of one orbit at one θ."""

    worst: dict[str, Worst]
    # The earliest, if one falls within the mission.
    reentry_s: float | None = None


def launch_words(launch: Launch, planned: Launch) -> list[str]:
    """Say how a launch differs from the one that is planned."""
    words = []
    orbit = launch.orbit
    if higher_km := round(orbit.altitude_km - planned.orbit.altitude_km, 1):
        words.append(f"{abs(higher_km):g} km {'high' if higher_km > 0 else 'low'}")
    if steeper_deg := round(orbit.inclination_deg - planned.orbit.inclination_deg, 3):
        words.append(f"{abs(steeper_deg):g}° {'more' if steeper_deg > 0 else 'less'} inclined")
    if orbit.eccentricity != planned.orbit.eccentricity:
        words.append(f"at an eccentricity of {orbit.eccentricity:.3g}")
    if launch.drag and planned.drag:
        share = launch.drag.ballistic_coefficient_kg_m2 / planned.drag.ballistic_coefficient_kg_m2
        if more_pct := round(100 * (share - 1)):
            side = "higher" if more_pct > 0 else "lower"
            words.append(f"with a {abs(more_pct)}% {side} ballistic coefficient")
        if launch.drag.activity.solar_flux or launch.drag.activity.curve:
            words.append(f"at {launch.drag.activity.words}")
    return words


def month_words(elapsed_s: float) -> str:
    return f"in month {int(max(elapsed_s, 0) // _MONTH_S) + 1}"
