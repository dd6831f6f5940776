"""The contacts of a scenario, from one search for its passes."""

from collections.abc import Iterable
from typing import NamedTuple

from satvis.contact.listing import ContactLister
from satvis.contact.schedule import booked_batches
from satvis.contact.search import Spool, batches, search_passes
from satvis.contact.totals import ContactRows, ContactTotals
from satvis.execution.parallel import SERIAL, Executor
from satvis.results.contacts import antennas_needed
from satvis.values.contact_list import ContactList
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario


class ContactAnalysis(NamedTuple):
    # Tables count only the time with positions. A check judges all that was asked for.
    with_positions: ContactRows
    whole_window: ContactRows
    flies_throughout: bool
    warnings: list[str]
    kept_passes: Iterable[Passes] | None
    # The parts of the window in which each satellite flies.
    valid_intervals_s: list[Spans]
    # For each satellite and θ, if they were asked for.
    contacts: list[ContactList]


def analyse_contacts(
    scenario: Scenario,
    executor: Executor = SERIAL,
    *,
    for_checks: bool = False,
    by_station: bool = True,
    any_24h: bool = True,
    keep_passes: bool = False,
    is_judged: bool = False,
    keep_contacts: bool = False,
) -> ContactAnalysis:
    """Find the passes, and sum them up.

    A run `for_checks` ranks no stations, and counts the whole window in both sets of rows.
    `is_judged` says that a check rests on the satellites' contacts.
    """
    search = search_passes(scenario, executor)
    kept_passes = Spool(search.blocks) if keep_passes else None
    window_s = [(scenario.start_s, scenario.end_s)]
    flies_throughout = all(spans_s == window_s for spans_s in search.valid_intervals_s)
    counted_s = () if for_checks else search.valid_intervals_s
    overbooks = may_overbook(scenario, is_judged)
    by_station = by_station or overbooks
    totals = [ContactTotals(scenario, counted_s, not for_checks, by_station, any_24h)]
    if scenario.checks and not (for_checks or flies_throughout):
        totals.append(ContactTotals(scenario, ranked=False))
    lister = ContactLister(scenario) if keep_contacts else None
    blocks = kept_passes or search.blocks
    unbooked = ((batch, None) for batch in batches(scenario, blocks))
    for batch, booked in booked_batches(scenario, blocks) if scenario.is_scheduled else unbooked:
        for total in totals:
            total.add(batch, booked)
        if lister:
            lister.add(batch, booked.batch if booked else batch)
    rows = [total.rows() for total in totals]
    warnings = [*search.warnings, *short_for_a_store(scenario)]
    if overbooks and (words := antennas_needed(scenario, rows[0].summary)):
        warnings.append(words)
    return ContactAnalysis(
        rows[0],
        rows[-1],
        flies_throughout,
        warnings,
        kept_passes,
        search.valid_intervals_s,
        lister.lists(executor) if lister else [],
    )


def short_for_a_store(scenario: Scenario) -> list[str]:
    """Warn of a window under a day: a low orbit's longest gap comes once in a turn of the Earth."""
    if not scenario.generation_rate_mbit_s or scenario.days >= 1:
        return []
    return [
        "the window is under a day, which is too short to size a store or to tell whether the "
        "data gets down; give more --days"
    ]


def may_overbook(scenario: Scenario, is_judged: bool) -> bool:
    """Tell whether data or a check may rest on a station that serves several satellites at once."""
    is_relied_on = bool(scenario.rates_mbit_s or is_judged)
    is_uncounted = not all(station.antennas for station in scenario.stations)
    return is_relied_on and is_uncounted and len(scenario.satellites) > 1
