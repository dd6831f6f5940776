"""From a mask's points, in the order of their file, to a skyline."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise

from satvis.values.station import HorizonMask

# Azimuth and elevation, in degrees.
Point = tuple[float, float]

# Points at one azimuth are a vertical edge; each is moved on from the last by this much.
_EDGE_DEG = 1e-6


def skyline(points: list[Point]) -> HorizonMask:
    points = _clockwise(points) or points
    # Where the ends of a full circle meet, the far end is the left side of any edge.
    ordered = sorted(points, key=lambda point: (point[0] % 360, -(point[0] // 360)))
    azimuths_deg: list[float] = []
    elevations_deg: list[float] = []
    for (azimuth_deg, elevation_deg), _ in groupby((az % 360, el) for az, el in ordered):
        floor_deg = azimuths_deg[-1] + _EDGE_DEG if azimuths_deg else 0.0
        if max(azimuth_deg, floor_deg) < 360:
            azimuths_deg.append(max(azimuth_deg, floor_deg))
            elevations_deg.append(elevation_deg)
    return HorizonMask(tuple(azimuths_deg or [0.0]), tuple(elevations_deg or [points[0][1]]))


def _clockwise(points: list[Point]) -> list[Point] | None:
    """With azimuths that never fall, if the points go round at most once in either direction."""
    for wraps in (0, 1):
        for way in (points, points[::-1]):
            falls = [k for k in range(1, len(way)) if way[k][0] < way[k - 1][0]]
            if len(falls) == wraps and (not falls or way[-1][0] <= way[0][0]):
                cut = falls[0] if falls else len(way)
                return way[:cut] + [(az + 360, el) for az, el in way[cut:]]
    return None


def doubts(points: list[Point], from_north: bool) -> Iterator[str]:
    """Shapes and ranges that suggest another convention."""
    azimuths_deg = sorted(azimuth_deg for azimuth_deg, _ in points)
    low_deg, high_deg = azimuths_deg[0], azimuths_deg[-1]
    if _clockwise(points) is None:
        yield (
            "the azimuth doubles back, as in the outline of an obstacle; the points are sorted by "
            "azimuth, so give only the skyline, once round"
        )
    if low_deg < 0 and high_deg <= 180 and not from_north:
        yield (
            "azimuths from -180° to 180° often count from south, but these are read from north; "
            "to settle it, head the column 'azimuth from south' or 'azimuth from north'"
        )
    around_deg = sorted(azimuth_deg % 360 for azimuth_deg in azimuths_deg)
    gaps = pairwise([*around_deg, around_deg[0] + 360])
    left_deg, right_deg = max(gaps, key=lambda gap: gap[1] - gap[0])
    if len(points) > 2 and low_deg < high_deg <= math.tau + 0.01:
        yield "no azimuth is over 2π, but they are read as degrees; for radians, use azimuth_rad"
    elif right_deg - left_deg > 180 and len({top_deg for _, top_deg in points}) > 1:
        yield (
            f"there is no point from azimuth {left_deg:g}° round to {right_deg % 360:g}°, so the "
            "mask runs straight between those two; check that azimuth is the first column"
        )
    if min(top_deg for _, top_deg in points) >= 60:
        yield "every elevation is 60° or more; angles from the zenith would look like that"
