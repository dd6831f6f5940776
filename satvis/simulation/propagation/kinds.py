"""The kinds of satellite."""

from collections.abc import Callable
from typing import Any

from satvis.simulation.propagation.history import Decaying, Followed
from satvis.simulation.propagation.kind import Kind
from satvis.simulation.propagation.mean_elements import Catalogued, Designed
from satvis.simulation.propagation.tabulated.ephemeris import Tabulated
from satvis.values.orbit import DesignedOrbit, ElementSet, Ephemeris, History, Satellite

_KINDS: dict[type, Callable[[Any], Kind]] = {
    DesignedOrbit: Designed,
    ElementSet: Catalogued,
    History: Followed,
    Ephemeris: Tabulated,
}


def kind_of(satellite: Satellite) -> Kind:
    kind: Callable[[Any], Kind] = Decaying if satellite.decay else _KINDS[type(satellite)]
    return kind(satellite)
