"""Keeping every contact of a run, for the work on lost passes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.contact.search import PassBatch
from satvis.execution.parallel import Executor
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.rate_intervals import RateIntervals
from satvis.simulation.run.stream import stream_passes
from satvis.values.contact_list import ContactList, ContactSteps
from satvis.values.link import Masks
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario


class ContactLister:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._passes: list[Floats] = []
        self._contacts: list[Floats] = []
        self._ends_s: list[Floats] = []
        self._rates: list[RateIntervals] = []

    def add(self, batch: PassBatch, served: PassBatch) -> None:
        """Take the next passes, and the contacts that are settled."""
        count = sum(map(len, self._contacts))
        self._passes.append(_rises(batch.in_view, self._scenario))
        self._contacts.append(_rises(served.passes, self._scenario))
        self._ends_s.append(served.passes.set_s)
        self._rates.append(served.rates._replace(owner=served.rates.owner + count))

    def lists(self, executor: Executor) -> list[ContactList]:
        """Give one for each satellite and θ, θ varying fastest."""
        scenario = self._scenario
        contacts = np.concatenate(self._contacts)
        ends_s = np.concatenate(self._ends_s)
        middles = contacts + 0.5j * (ends_s - contacts.imag)
        pass_index = part_index = _last_risen(np.concatenate(self._passes), middles)
        if scenario.link.rule(Masks):
            pass_index = _last_risen(_unmasked_rises(scenario, executor), middles)
        shape = len(scenario.satellites), len(scenario.stations), len(scenario.min_elevation_deg)
        satellite, station, threshold = np.unravel_index(contacts.real.astype(int), shape)
        group = satellite * shape[2] + threshold
        groups = shape[0] * shape[2]
        ones = np.ones(len(contacts))
        contact = ContactSteps(pass_index, part_index, station, contacts.imag, ends_s, ones)
        owner, rate_mbit_s, start_s, end_s = RateIntervals.joined(self._rates)
        data = contact.only(owner)._replace(start_s=start_s, end_s=end_s, rate=rate_mbit_s)
        spans_s = np.array([[scenario.start_s, scenario.end_s]])
        pairs = zip(_split(contact, group, groups), _split(data, group[owner], groups), strict=True)
        return [ContactList(spans_s, c, d if scenario.link.rates else None) for c, d in pairs]


def _rises(passes: Passes, scenario: Scenario) -> Floats:
    """Give each pass as a complex number, so that they sort by their link, then by their rise."""
    return np.asarray(passes.links(scenario) + 1j * passes.rise_s)


def _last_risen(rises: Floats, moments: Floats) -> Ints:
    """Number the passes, and give for each moment the last of its link that rose before it."""
    return np.sort(rises).searchsorted(moments, "right") - 1


def _unmasked_rises(scenario: Scenario, executor: Executor) -> Floats:
    stations = tuple(replace(station, horizon=None) for station in scenario.stations)
    blocks = stream_passes(Plan(replace(scenario, stations=stations), executor), executor)
    return _rises(Passes.concatenate(list(blocks)), scenario)


def _split(steps: ContactSteps, group: Ints, groups: int) -> list[ContactSteps]:
    order = group.argsort(kind="stable")
    cuts = group[order].searchsorted(np.arange(groups + 1)).tolist()
    return [steps.only(order[first:last]).in_order() for first, last in pairwise(cuts)]
