"""Other pass finders. Each yields (link, rise, set), links numbered satellite by satellite."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from workload import MIN_ELEVATION_DEG, STATIONS

Tles = list[tuple[str, str]]
Found = Iterator[tuple[int, float, float]]


def sgp4_predict(tles: Tles, start_s: float, end_s: float) -> Found:
    import sgp4_predict as peer

    window = peer.Interval(*(datetime.fromtimestamp(t, UTC) for t in (start_s, end_s)))
    places = [peer.GeodeticPoint(lat, lon, 0.0) for lat, lon in STATIONS]
    for index, tle in enumerate(tles):
        predictor = peer.Predictor.from_tle(peer.Tle("satellite", *tle))
        for link, place in enumerate(places, start=index * len(places)):
            for transit in predictor.transits_iter(
                place,
                window,
                MIN_ELEVATION_DEG,
                min_step=timedelta(seconds=1),
                skip_leading_partial=False,
            ):
                yield link, transit.start.timestamp(), transit.end.timestamp()


def skyfield_find_events(tles: Tles, start_s: float, end_s: float) -> Found:
    from skyfield.api import EarthSatellite, load, wgs84

    timescale = load.timescale()
    start, end = (timescale.from_datetime(datetime.fromtimestamp(t, UTC)) for t in (start_s, end_s))
    places = [wgs84.latlon(lat, lon) for lat, lon in STATIONS]
    for index, tle in enumerate(tles):
        satellite = EarthSatellite(*tle, ts=timescale)
        for link, place in enumerate(places, start=index * len(places)):
            times, events = satellite.find_events(place, start, end, MIN_ELEVATION_DEG)
            rise_s = start_s
            for time_s, event in zip(start_s + (times - start) * 86400, events, strict=True):
                if event == 0:
                    rise_s = time_s
                elif event == 2:
                    yield link, rise_s, time_s


def brahe(tles: Tles, start_s: float, end_s: float) -> Found:
    import brahe as peer

    # Its default provider downloads.
    peer.set_global_eop_provider_from_static_provider(peer.StaticEOPProvider.from_zero())
    start = peer.Epoch(datetime.fromtimestamp(start_s, UTC))
    limit, config = (
        peer.ElevationConstraint(MIN_ELEVATION_DEG),
        peer.AccessSearchConfig(parallel=False),
    )
    places = [peer.PointLocation(lon, lat, 0.0) for lat, lon in STATIONS]
    for index, tle in enumerate(tles):
        satellite = peer.SGPPropagator.from_tle(*tle, 60.0)
        for link, place in enumerate(places, start=index * len(places)):
            end = start + (end_s - start_s)
            for access in peer.location_accesses(
                place, satellite, start, end, limit, config=config
            ):
                yield link, start_s + (access.start - start), start_s + (access.end - start)
