"""From the keys of drag to satellites that decay."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import InputError, located
from satvis.base.wording import counted, iso_date, iso_time, warning_group
from satvis.dynamics.decay import decay_of, histories
from satvis.dynamics.descent import perigee_km, sets_along
from satvis.dynamics.sgp4_elements import as_designed, station_kept
from satvis.inputs.overrides import MergedSettings
from satvis.inputs.settings import BODY_KEYS
from satvis.values.decay import REENTRY_KM, Activity, Body, Descent, DragCase, steady
from satvis.values.orbit import (
    DesignedOrbit,
    ElementSet,
    History,
    MeanElements,
    Satellite,
    label,
    orbit_label,
)
from satvis.values.scenario import Scenario

_DEFAULT_DRAG_COEFFICIENT = 2.2
# With its perigee above this, the lightest satellite keeps its orbit for centuries.
_AIRLESS_KM = 2000.0


def with_decay(scenario: Scenario, merged: MergedSettings, weather: Activity | None) -> Scenario:
    """Each satellite that has drag, by the keys or by its OPM, becomes a history."""
    orbits = [scenario.satellites[orbit.start : orbit.stop] for orbit in scenario.orbits()]
    keyed = [key for key in BODY_KEYS if getattr(merged.settings, key) is not None]
    dragged = sum(bool(keyed or _body(orbit[0]).has_drag) for orbit in orbits)
    if not dragged:
        _require_no_activity(merged)
    if scenario.station_keeping:
        return _station_kept(scenario, merged.label("station_keeping"), bool(dragged))
    if not dragged:
        return scenario
    limits.require_at_most(
        dragged, limits.DECAYING_ORBITS, "the number of orbits with drag", "use fewer"
    )
    activity = weather or steady(merged.settings.solar_flux or "mean")
    if curve := merged.settings.forecast_curve:
        if not activity.curves:
            raise InputError(
                f"{merged.label('forecast_curve')} has nothing to apply to; allowed: with a "
                f"forecast from NASA or NOAA as {merged.label('space_weather')}"
            )
        activity = activity.curves[curve]
    builder = _DecayBuilder(scenario, merged, keyed, activity)
    satellites = tuple(satellite for orbit in orbits for satellite in builder.satellites(orbit))
    warnings = (*scenario.warnings, *dict.fromkeys(builder.warnings))
    return replace(scenario, satellites=satellites, warnings=warnings)


def _station_kept(scenario: Scenario, key: str, has_drag: bool) -> Scenario:
    satellites: list[Satellite] = []
    flown = []
    for satellite in scenario.satellites:
        if isinstance(satellite, DesignedOrbit | ElementSet):
            satellites.append(station_kept(satellite))
        else:
            satellites.append(satellite)
            flown.append(label(satellite))
    warnings = warning_group(
        flown, "satellites", f"{key} does nothing to {{}}, which is flown as it was"
    )
    warnings += [f"{key} keeps the altitude, so the drag is left out"] * has_drag
    return replace(scenario, satellites=tuple(satellites), warnings=(*scenario.warnings, *warnings))


def _require_no_activity(merged: MergedSettings) -> None:
    name = merged.label
    settings = merged.settings
    ranges = settings.uncertainty
    given = {
        name("solar_flux"): settings.solar_flux,
        name("space_weather"): settings.space_weather,
        name("forecast_curve"): settings.forecast_curve,
        f"{name('uncertainty')}: solar_flux": ranges.solar_flux,
        f"{name('uncertainty')}: ballistic_coefficient_pct": ranges.ballistic_coefficient_pct,
    }
    for where, value in given.items():
        if value:
            raise InputError(
                f"{where} has nothing to apply to; allowed: with {name('mass_kg')} and "
                f"{name('area_m2')}, or {name('ballistic_coefficient_kg_m2')}"
            )


def _body(satellite: Satellite) -> Body:
    return satellite.element_sets[-1].body if satellite.element_sets else Body()


@dataclass
class _DecayBuilder:
    scenario: Scenario
    merged: MergedSettings
    # The keys of the body that are given.
    keyed: list[str]
    activity: Activity
    warnings: list[str] = field(default_factory=list)
    sets_made: int = 0

    def satellites(self, orbit: Sequence[Satellite]) -> Sequence[Satellite]:
        """Of one satellite, or of one constellation."""
        first = orbit[0]
        name = orbit_label(first)
        if not (self.keyed or _body(first).has_drag):
            return orbit
        origins = [self._origin(satellite) for satellite in orbit]
        if perigee_km(as_designed(origins[0])) > _AIRLESS_KM:
            self._warn(f"{name} flies above the air, so its drag is left out")
            return orbit
        try:
            coefficient = self._ballistic_coefficient_kg_m2(_body(first))
            self._require_in_range(origins[0], name)
        except InputError as error:
            if self.keyed:
                raise
            # An OPM's values cannot be turned off, so they must not stop the run.
            self._warn(f"{name} is flown with no drag, though its file gives some: {error}")
            return orbit
        return self._histories(orbit, origins, coefficient, name)

    def _warn(self, text: str) -> None:
        self.warnings += warning_group([text], "notes on drag")

    def _origin(self, satellite: Satellite) -> MeanElements:
        """The one orbit from which it comes down."""
        if satellite.table_span_s:
            raise InputError(
                f"{self.merged.label(self.keyed[0])} and {self.merged.label('ephemeris')} exclude "
                "each other, as an ephemeris holds its own drag; give one"
            )
        if not satellite.evolves:
            return satellite  # type: ignore[return-value]
        sets = satellite.element_sets
        origin = next((s for s in reversed(sets) if s.epoch_s <= self.scenario.start_s), sets[0])
        self._warn(
            f"{label(satellite)} decays from its set of {iso_time(origin.epoch_s)}, and its other "
            "sets are not used"
        )
        return origin

    def _ballistic_coefficient_kg_m2(self, body: Body) -> float:
        settings = self.merged.settings
        name = self.merged.label
        if settings.ballistic_coefficient_kg_m2:
            return settings.ballistic_coefficient_kg_m2
        if body.ballistic_coefficient_kg_m2 and not self.keyed:
            return limits.BALLISTIC_COEFFICIENT_KG_M2.check(body.ballistic_coefficient_kg_m2)
        mass_kg = settings.mass_kg or body.mass_kg
        area_m2 = settings.area_m2 or body.area_m2
        if not (mass_kg and area_m2):
            raise InputError(
                f"{name('area_m2' if mass_kg else 'mass_kg')} is missing: give {name('mass_kg')} "
                f"with {name('area_m2')}, or {name('ballistic_coefficient_kg_m2')}"
            )
        drag = settings.drag_coefficient or body.drag_coefficient or _DEFAULT_DRAG_COEFFICIENT
        with located(f"the mass of {mass_kg:g} kg over {drag:g} times the area of {area_m2:g} m²"):
            return limits.BALLISTIC_COEFFICIENT_KG_M2.check(mass_kg / (drag * area_m2))

    def _require_in_range(self, origin: MeanElements, name: str) -> None:
        if self.scenario.world != "sgp4":
            raise InputError(
                f"{self.merged.label('world')}: {self.scenario.world!r} has no drag; allowed: sgp4"
            )
        if origin.eccentricity > limits.DECAYING_ECCENTRICITY:
            raise InputError(
                f"{name}: an eccentricity of {origin.eccentricity:.3f} is too large for drag, as "
                f"the Sun and the Moon then decide the decay; allowed: up to "
                f"{limits.DECAYING_ECCENTRICITY}"
            )
        if (lowest_km := perigee_km(as_designed(origin))) <= REENTRY_KM:
            raise InputError(
                f"{name}: with its perigee at {lowest_km:.0f} km, it is re-entering already; "
                f"allowed with drag: over {REENTRY_KM:g} km"
            )

    def _histories(
        self, orbit: Sequence[Satellite], origins: list[MeanElements], coefficient: float, name: str
    ) -> list[History]:
        scenario = self.scenario
        settings = self.merged.settings
        horizon_s = max(scenario.end_s, scenario.long_run_end_s)
        shapes = [as_designed(origin) for origin in origins]
        is_record = settings.space_weather and not self.activity.curves
        decay = decay_of(
            shapes,
            DragCase(coefficient, self.activity),
            scenario.uncertainty,
            keeps_activity=bool(settings.solar_flux or settings.forecast_curve or is_record),
            until_s=horizon_s,
            horizon_s=scenario.long_run_end_s,
        )
        self._warn_of_times(decay.flown, name, origins[0])
        sets = sets_along(shapes[0], decay.flown, horizon_s)
        self.sets_made += len(sets) * len(orbit)
        limits.require_at_most(
            self.sets_made,
            limits.DECAYING_SETS,
            "the number of element sets along the decay",
            "use fewer satellites, or a shorter window or mission_days",
        )
        return histories(orbit, shapes, sets, decay)

    def _warn_of_times(self, flown: Descent, name: str, origin: MeanElements) -> None:
        start_s = self.scenario.start_s
        epoch = iso_time(origin.epoch_s)
        if start_s < origin.epoch_s - DAY_S:
            self._warn(f"{name} has no drag before its epoch, {epoch}")
        if start_s > origin.epoch_s + DAY_S and not isinstance(origin, ElementSet):
            self._warn(
                f"{name} decays from its epoch, {epoch}, and is down to "
                f"{flown.altitude_at_km(start_s):,.0f} km when the window starts"
            )
        day_s = self.activity.day_s
        last_s = min(max(self.scenario.end_s, self.scenario.mission_end_s), flown.time_s[-1])
        if day_s is not None and (origin.epoch_s < day_s[0] or last_s > day_s[-1] + DAY_S):
            self._warn(
                f"{self.merged.label('space_weather')} covers {iso_date(day_s[0])} to "
                f"{iso_date(day_s[-1])}; the rest of the flight has "
                f"{self.activity.curve or 'mean'} solar activity"
            )
        predicted_s = self.activity.predicted_s
        is_relied_on = self.scenario.mission_days and not self.scenario.uncertainty.solar_flux
        if is_relied_on and predicted_s and predicted_s < last_s:
            self._warn(
                f"{self.merged.label('space_weather')} is a prediction with no range from "
                f"{iso_date(predicted_s)} on, which the mission takes as certain; give a forecast "
                "from NASA or NOAA, or solar_flux in [uncertainty]"
            )
        if holes_s := [s for s in self.activity.holes_s if origin.epoch_s - 2 * DAY_S < s < last_s]:
            self._warn(
                f"{self.merged.label('space_weather')} has no usable indices for "
                f"{counted(len(holes_s), 'day')} of the flight, from {iso_date(holes_s[0])} on; "
                "the days around fill in"
            )
