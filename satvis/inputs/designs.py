"""From the keys of a designed orbit to its satellites."""

from dataclasses import replace

from satvis.base.constants import WGS84_RADIUS_KM
from satvis.base.errors import InputError, located
from satvis.dynamics import designed
from satvis.dynamics.designed import planes_coincide, walker
from satvis.inputs.option import Label
from satvis.inputs.settings import SIZE_KEYS, OrbitKeys
from satvis.values.orbit import DesignedOrbit
from satvis.values.scenario import WorldName


def designed_satellites(
    keys: OrbitKeys, label: Label, world: WorldName, name: str | None = None
) -> tuple[tuple[DesignedOrbit, ...], list[str]]:
    """The satellites, and warnings."""
    if keys.true_anomaly_deg is not None:
        raise InputError(
            f"{label('true_anomaly_deg')} needs {label('osculating')}; for mean elements, give "
            f"{label('phase_deg')}"
        )
    shape = _shape(keys, label, world)
    orbit = replace(
        shape,
        node_deg=_node_deg(keys),
        phase_deg=keys.phase_deg,
        perigee_deg=keys.argument_of_perigee_deg or 0.0,
        epoch_s=keys.epoch,
        name=name or f"{shape.altitude_km:g} km at {shape.inclination_deg:.5g} deg",
        design=_described(shape, world),
        has_longitude=keys.node_longitude_deg is not None,
        has_cycle=keys.repeat is not None,
        has_perigee=keys.argument_of_perigee_deg is not None,
        bstar_per_radius=keys.bstar_per_radius or 0.0,
    )
    if keys.bstar_per_radius and world != "sgp4":
        raise InputError(
            f"{label('bstar_per_radius')} does nothing in the {world} world; allowed: sgp4"
        )
    warnings = []
    if keys.repeat and world != "sgp4":
        warnings.append(f"{label('repeat')} is solved for the sgp4 world, and drifts in {world}")
    spread_deg = 180.0 if keys.star else keys.node_spread_deg
    if not keys.walker:
        if spread_deg is not None:
            given = label("star" if keys.star else "node_spread_deg")
            raise InputError(f"{given} spreads the planes of {label('walker')}, which is missing")
        return (orbit,), warnings
    if spread_deg is None and planes_coincide(keys.walker, orbit.inclination_deg):
        warnings.append(
            f"at {orbit.inclination_deg:.4g}° the planes of a Walker delta lie in pairs, nearly on "
            f"top of each other; for even coverage give {label('star')}, or to keep the delta, "
            f"{label('node_spread_deg')} 360"
        )
    return walker(orbit, keys.walker, 360 if spread_deg is None else spread_deg, name), warnings


def _shape(keys: OrbitKeys, label: Label, world: WorldName) -> DesignedOrbit:
    given = [key for key in SIZE_KEYS if getattr(keys, key) is not None]
    inclination = keys.inclination_deg
    eccentricity = keys.eccentricity or 0.0
    if not given or inclination is None:
        raise InputError(
            f"{label('inclination_deg' if given else 'altitude_km')} is missing: give a scenario, "
            f"or {label('altitude_km')} with {label('inclination_deg')}, or {label('elements')}, "
            f"or {label('ephemeris')}"
        )
    altitude_km = keys.altitude_km
    axis_km = keys.semi_major_axis_km
    if axis_km and world != "sgp4":
        altitude_km = axis_km - WGS84_RADIUS_KM  # These worlds have only one kind of axis.
    elif not (altitude_km or axis_km or keys.repeat):
        altitude_km, eccentricity = _ellipse(keys, label)
    named = [*given, *(["eccentricity"] if keys.eccentricity else [])]
    named += ["inclination_deg"] if isinstance(inclination, str) else []
    with located(" with ".join(map(label, named))):
        if altitude_km:
            return designed.shaped(altitude_km, inclination, eccentricity)
        if axis_km:
            return designed.with_axis(axis_km, inclination, eccentricity)
        return designed.repeating(str(keys.repeat), inclination, eccentricity)


def _ellipse(keys: OrbitKeys, label: Label) -> tuple[float, float]:
    low_km, high_km = keys.perigee_altitude_km, keys.apogee_altitude_km
    low, high = label("perigee_altitude_km"), label("apogee_altitude_km")
    if low_km is None or high_km is None:
        raise InputError(f"{low if low_km is None else high} is missing: give {low} with {high}")
    if high_km < low_km:
        raise InputError(
            f"{high}: {high_km:g} is under the perigee; allowed: {low_km:g} km or more"
        )
    altitude_km = (low_km + high_km) / 2
    return altitude_km, (high_km - altitude_km) / (WGS84_RADIUS_KM + altitude_km)


def _node_deg(keys: OrbitKeys) -> float:
    if keys.ltan:
        return designed.node_at_deg(keys.ltan, keys.epoch)
    if keys.ltdn:
        return (designed.node_at_deg(keys.ltdn, keys.epoch) + 180) % 360
    if keys.node_longitude_deg is not None:
        return designed.node_over_deg(keys.node_longitude_deg, keys.epoch)
    return keys.node_deg


def _described(orbit: DesignedOrbit, world: WorldName) -> str:
    axis_km = WGS84_RADIUS_KM + orbit.altitude_km
    variation_km = orbit.eccentricity * axis_km
    size = f"{orbit.altitude_km:,g} km"
    if variation_km:
        size = (
            f"{orbit.altitude_km - variation_km:,.0f} by {orbit.altitude_km + variation_km:,.0f} km"
        )
    figures = f"semi-major axis {axis_km:.1f} km"
    if world == "sgp4":
        figures = (
            f"semi-major axis {designed.brouwer_axis_km(orbit):.1f} km, "
            f"{designed.revs_per_day(orbit):.4f} revolutions a day"
        )
    return f"{size} and {orbit.inclination_deg:.5g}° ({figures})"
