"""A station as it is typed on a flag, or in a list of a scenario."""

from satvis.base.errors import InputError, quoted


def split_station(value: object) -> dict[str, object]:
    """`LAT,LON[,HEIGHT_M]`, as text or as a sequence, under the keys of a scenario file."""
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) not in (2, 3):
        raise InputError(
            f"{quoted(value)} is not a station; allowed: LAT,LON or LAT,LON,HEIGHT_M with decimal "
            "points, as in -33.9,18.4"
        )
    return dict(zip(("latitude_deg", "longitude_deg", "height_m"), parts, strict=False))
