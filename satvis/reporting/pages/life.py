"""What any report says of a decay."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block
from satvis.reporting.pictures import contacts
from satvis.reporting.pictures.canvas import picture
from satvis.results.contacts import ContactPlotData
from satvis.values.scenario import Scenario


def life_blocks(shown: ContactPlotData | None, scenario: Scenario) -> Iterator[Block]:
    if shown is None or shown.decay is None:
        return
    caption = (
        f"{shown.satellite} with {shown.decay.activity}: its altitude, and its contact with any "
        f"station at θ = {shown.min_elevation_deg:g}° in each whole UTC day. This is for sizing "
        "contacts. It is no prediction of a re-entry, and no proof that a disposal rule is met."
    )
    window_s = scenario.start_s, scenario.end_s
    yield picture("life", caption, contacts.life, shown, shown.decay, window_s, size_in=(6.4, 5.0))
