"""From the keys of a state vector or of osculating elements to a satellite."""

from dataclasses import replace

from satvis.base.errors import InputError, located
from satvis.base.timescale import tai_of
from satvis.dynamics.state import State, mean_elements, state_vector
from satvis.inputs.designs import designed_satellites
from satvis.inputs.option import Label
from satvis.inputs.orbits.ephemerides.frame_names import FRAMES
from satvis.inputs.orbits.orbit_values import SSO
from satvis.inputs.overrides import MergedSettings
from satvis.inputs.settings import OrbitKeys
from satvis.values.orbit import ElementSet, Frame


def from_state(merged: MergedSettings, vector: tuple[float, ...]) -> ElementSet:
    settings = merged.settings
    label = merged.label
    if settings.frame is None:
        raise InputError(
            f"{label('frame')} is missing: that of {label('state')} is never guessed; "
            f"allowed: {FRAMES}"
        )
    if "epoch" not in merged.given:
        raise InputError(f"{label('epoch')} is missing: give the time of {label('state')}, in UTC")
    with located(label("state")):
        return mean_elements(State("satellite", tai_of(settings.epoch), settings.frame, vector))


def from_osculating(
    keys: OrbitKeys, label: Label, frame: Frame | None, name: str | None = None
) -> ElementSet:
    _require_plain_ellipse(keys, label)
    if frame == "ITRF":
        # The Earth-fixed frame, frozen at the epoch, counts the node from Greenwich.
        frame = "TEME"
        if keys.node_longitude_deg is None:
            keys = replace(keys, node_longitude_deg=keys.node_deg)
    # In the ideal world, a designed orbit is the very ellipse that its keys give.
    (ellipse,), _ = designed_satellites(replace(keys, true_anomaly_deg=None), label, "ideal", name)
    vector = state_vector(ellipse, keys.true_anomaly_deg)
    state = State(ellipse.name, tai_of(keys.epoch), _frame(keys, label, frame), vector)
    with located(label("osculating")):
        return mean_elements(state)


def _require_plain_ellipse(keys: OrbitKeys, label: Label) -> None:
    solved = {"repeat": keys.repeat, "walker": keys.walker}
    solved["inclination_deg"] = SSO if keys.inclination_deg == SSO else None
    for key, value in solved.items():
        if value:
            raise InputError(
                f"{label(key)}: {value} describes mean elements, so it excludes "
                f"{label('osculating')}; allowed: the size and the angles of one satellite"
            )


def _frame(keys: OrbitKeys, label: Label, given: Frame | None) -> Frame:
    """A node that is placed by the Sun or the ground is one of date."""
    of_date = keys.ltan or keys.ltdn or keys.node_longitude_deg is not None
    allowed = ("TEME", "ITRF") if of_date else ("EME2000", "GCRF", "TEME", "TOD", "ITRF")
    if given not in (None, *allowed):
        raise InputError(
            f"{label('frame')}: these elements cannot be in {given}; allowed: {', '.join(allowed)}"
        )
    return given or ("TEME" if of_date else "EME2000")
