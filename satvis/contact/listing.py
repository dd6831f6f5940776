"""Keeping every contact of a run, for the work on lost passes."""

from itertools import pairwise

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.contact.search import PassBatch
from satvis.simulation.run.rate_intervals import RateIntervals
from satvis.values.contact_list import ContactList, ContactSteps
from satvis.values.scenario import Scenario


class ContactLister:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        # Each pass in view and each contact is a complex number: its link, and when it begins.
        self._passes: list[Floats] = []
        self._contacts: list[Floats] = []
        self._ends_s: list[Floats] = []
        self._rates: list[RateIntervals] = []

    def add(self, batch: PassBatch, served: PassBatch) -> None:
        """Take the next passes, and the contacts that are settled."""
        count = sum(map(len, self._contacts))
        for kept, passes in ((self._passes, batch.in_view), (self._contacts, served.passes)):
            kept.append(passes.links(self._scenario) + 1j * passes.rise_s)
        self._ends_s.append(served.passes.set_s)
        self._rates.append(served.rates._replace(owner=served.rates.owner + count))

    def lists(self) -> list[ContactList]:
        """Give one for each satellite and θ, θ varying fastest."""
        scenario = self._scenario
        contacts = np.concatenate(self._contacts)
        # A contact belongs to the last pass of its link that rose before it.
        pass_index = np.sort(np.concatenate(self._passes)).searchsorted(contacts, "right") - 1
        shape = len(scenario.satellites), len(scenario.stations), len(scenario.min_elevation_deg)
        satellite, station, threshold = np.unravel_index(contacts.real.astype(int), shape)
        group = satellite * shape[2] + threshold
        groups = shape[0] * shape[2]
        ends_s = np.concatenate(self._ends_s)
        contact = ContactSteps(pass_index, station, contacts.imag, ends_s, np.ones(len(contacts)))
        owner, rate_mbit_s, start_s, end_s = RateIntervals.joined(self._rates)
        data = ContactSteps(pass_index[owner], station[owner], start_s, end_s, rate_mbit_s)
        spans_s = np.array([[scenario.start_s, scenario.end_s]])
        pairs = zip(_split(contact, group, groups), _split(data, group[owner], groups), strict=True)
        return [ContactList(spans_s, c, d if scenario.link.rates else None) for c, d in pairs]


def _split(steps: ContactSteps, group: Ints, groups: int) -> list[ContactSteps]:
    order = group.argsort(kind="stable")
    cuts = group[order].searchsorted(np.arange(groups + 1)).tolist()
    return [steps.only(order[first:last]).in_order() for first, last in pairwise(cuts)]
