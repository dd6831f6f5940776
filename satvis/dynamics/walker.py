"""Walker constellations."""

from dataclasses import replace

from satvis.values.orbit import DesignedOrbit

_NEAR_POLAR_DEG = 10


def walker(
    first: DesignedOrbit, pattern: str, node_spread_deg: float, name: str | None
) -> tuple[DesignedOrbit, ...]:
    """Planes spread evenly in node, each ahead of the last by F · 360° / T."""
    total, planes, phasing = map(int, pattern.split("/"))
    prefix = f"{name} " if name else ""
    return tuple(
        replace(
            first,
            name=f"{prefix}P{plane + 1}-S{slot + 1}",
            constellation=(name or f"{total} satellites") if total > 1 else None,
            node_deg=first.node_deg + node_spread_deg * plane / planes,
            phase_deg=first.phase_deg + 360 * (slot * planes + plane * phasing) / total,
        )
        for plane in range(planes)
        for slot in range(total // planes)
    )


def planes_coincide(pattern: str, inclination_deg: float) -> bool:
    """Near 90°, the plane half way round a delta is the same one, flown the other way."""
    planes = int(pattern.split("/")[1])
    off_polar_deg = abs(inclination_deg - 90)
    return planes % 2 == 0 and off_polar_deg <= _NEAR_POLAR_DEG and 2 * off_polar_deg < 180 / planes
