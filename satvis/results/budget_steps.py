"""The steps of the error budget, in order."""

from typing import NamedTuple


class Step(NamedTuple):
    # What the step brings in, and the assumption that it drops.
    label: str
    assumption: str


STEPS = {
    "overhead": Step("reach of the orbit", "the orbit can pass straight overhead"),
    "rotation": Step("Earth's rotation", "the Earth does not turn"),
    "ellipsoid": Step("Earth's shape", "the station stands at sea level on a sphere"),
    "j2": Step("precession", "the orbit does not precess"),
    "eccentricity": Step("eccentricity", "the orbit is a circle"),
    "sgp4": Step("SGP4's other forces", "nothing else disturbs the orbit"),
    "ephemeris": Step("the real orbit", "SGP4 is the truth"),
    "horizon": Step("horizon mask", "the horizon is clear"),
    "refraction": Step("refraction", "there is no atmosphere"),
    "window": Step("luck of the window", "the best possible pass occurs in the window"),
    "mean": Step("shorter passes", "every pass is as long as the longest"),
}
