"""The steps of the error budget, in order, each with the assumption that it drops."""

ASSUMPTIONS = {
    "overhead": "the orbit can pass straight overhead",
    "rotation": "the Earth does not turn",
    "ellipsoid": "the station stands at sea level on a sphere",
    "j2": "the orbit does not precess",
    "sgp4": "the orbit keeps one radius and speed",
    "horizon": "the horizon is clear",
    "refraction": "there is no atmosphere",
    "window": "the best possible pass occurs in the window",
    "mean": "every pass is as long as the longest",
}
