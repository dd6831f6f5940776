"""The launches that a scenario allows: the planned one, and offsets from it within its ranges."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from satvis.base.constants import DAY_S
from satvis.dynamics.sgp4_elements import as_designed, circularised, geosynchronous_drift_deg_day
from satvis.values.decay import DragCase, DragRange, steady
from satvis.values.orbit import DesignedOrbit, Satellite
from satvis.values.scenario import Scenario, Uncertainty

# Of 574 real geostationary satellites, 543 drift by less than this, and 19 by over 0.3° a day.
_KEPT_DRIFT_DEG_DAY = 0.05
# One that is more inclined than this is not held to the equator. The Sun and the Moon then tilt it
# by up to 0.95° a year, and by 15° in all.
_KEPT_INCLINATION_DEG = 0.2
_TILT_DEG_S = 0.95 / (365.25 * DAY_S)
_MOST_TILT_DEG = 15.0
_MONTH_S = 365.25 / 12 * DAY_S


class Launch(NamedTuple):
    """One orbit as it might be launched, and the drag that it might meet."""

    orbit: DesignedOrbit
    drag: DragCase | None


class Offsets(NamedTuple):
    """How a launch differs from the planned one."""

    altitude_km: float = 0.0
    inclination_deg: float = 0.0
    eccentricity: float = 0.0
    # From 0 for the least drag of the range to 1 for the most.
    drag: float = 0.0
    node_deg: float = 0.0
    phase_deg: float = 0.0
    perigee_deg: float = 0.0


@dataclass(frozen=True)
class Launches:
    """All that one satellite may be launched into."""

    planned: Launch
    ranges: Uncertainty
    drags: DragRange | None

    def at(self, offsets: Offsets) -> Launch:
        orbit = self.planned.orbit
        moved = replace(
            orbit,
            altitude_km=orbit.altitude_km + offsets.altitude_km,
            inclination_deg=min(max(orbit.inclination_deg + offsets.inclination_deg, 0.0), 180.0),
            eccentricity=max(orbit.eccentricity + offsets.eccentricity, 0.0),
            node_deg=(orbit.node_deg + offsets.node_deg) % 360,
            phase_deg=(orbit.phase_deg + offsets.phase_deg) % 360,
            perigee_deg=(orbit.perigee_deg + offsets.perigee_deg) % 360,
        )
        return Launch(moved, self.drags and _drag_between(self.drags, offsets.drag))

    def words(self, launch: Launch) -> list[str]:
        """Say how a launch differs from the one that is planned."""
        words = []
        orbit, planned = launch.orbit, self.planned
        if higher_km := round(orbit.altitude_km - planned.orbit.altitude_km, 1):
            words.append(f"{abs(higher_km):g} km {'high' if higher_km > 0 else 'low'}")
        if steeper_deg := round(orbit.inclination_deg - planned.orbit.inclination_deg, 3):
            words.append(f"{abs(steeper_deg):g}° {'more' if steeper_deg > 0 else 'less'} inclined")
        if orbit.eccentricity != planned.orbit.eccentricity:
            words.append(f"at an eccentricity of {orbit.eccentricity:.3g}")
        if launch.drag and planned.drag:
            coefficients = (
                drag.ballistic_coefficient_kg_m2 for drag in (launch.drag, planned.drag)
            )
            if more_pct := round(100 * (next(coefficients) / next(coefficients) - 1)):
                side = "higher" if more_pct > 0 else "lower"
                words.append(f"with a {abs(more_pct)}% {side} ballistic coefficient")
            if launch.drag.activity.solar_flux or launch.drag.activity.curve:
                words.append(f"at {launch.drag.activity.words}")
        return words


def launches_of(satellite: Satellite, scenario: Scenario) -> Launches | None:
    """Give None for a history or an ephemeris, which has been flown already."""
    decay = satellite.decay
    if satellite.evolves and not decay:
        return None
    elements = satellite if isinstance(satellite, DesignedOrbit) else satellite.element_sets[0]
    orbit = replace(as_designed(elements), bstar_per_radius=elements.bstar_per_radius)
    if scenario.world != "sgp4" and not isinstance(satellite, DesignedOrbit):
        orbit = circularised(elements)
    orbit = replace(orbit, name=satellite.name, constellation=None)
    drift_deg_day = geosynchronous_drift_deg_day(orbit)
    is_real = not (satellite.design or drift_deg_day is None)
    if is_real and abs(drift_deg_day or 0) < _KEPT_DRIFT_DEG_DAY:
        orbit = replace(orbit, keeps_longitude=True, bstar_per_radius=0.0)
    ranges = scenario.uncertainty
    if orbit.keeps_longitude and orbit.inclination_deg > _KEPT_INCLINATION_DEG:
        tilt_deg = min(_TILT_DEG_S * (scenario.mission_end_s - scenario.start_s), _MOST_TILT_DEG)
        ranges = replace(ranges, inclination_deg=ranges.inclination_deg + tilt_deg)
    # An element set says where a geosynchronous satellite stands.
    is_placed = drift_deg_day is not None and not isinstance(satellite, DesignedOrbit)
    orbit = replace(orbit, has_longitude=orbit.has_longitude or is_placed)
    return Launches(
        planned=Launch(orbit, decay.given if decay else None),
        ranges=ranges,
        drags=decay.worst_case_range if decay else None,
    )


def _drag_between(drags: DragRange, share: float) -> DragCase:
    """Go this share of the way from the least drag to the most."""
    least, most = drags
    if share in (0, 1):
        return most if share else least
    coefficients_kg_m2 = least.ballistic_coefficient_kg_m2, most.ballistic_coefficient_kg_m2
    coefficient_kg_m2 = float(np.interp(share, (0, 1), coefficients_kg_m2))
    if least.activity is most.activity:
        return DragCase(coefficient_kg_m2, most.activity)
    if curves := list(most.activity.curves.values()):
        return DragCase(coefficient_kg_m2, curves[round(share * (len(curves) - 1))])
    flux_sfu = np.interp(share, (0, 1), (least.activity.steady_sfu, most.activity.steady_sfu))
    return DragCase(coefficient_kg_m2, steady(round(float(flux_sfu), 2)))


def month_words(elapsed_s: float) -> str:
    return f"in month {int(max(elapsed_s, 0) // _MONTH_S) + 1}"
