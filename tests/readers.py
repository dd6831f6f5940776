"""Each kind of file, its samples, and the call that reads it."""

import samples
from ephemerides import FORMS

from satvis.inputs.ground.masks import read_mask
from satvis.inputs.ground.rates import read_rate_tables
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.orbits.catalogue import read_satellites
from satvis.inputs.orbits.ephemerides.files import read_segments
from satvis.inputs.orbits.ephemerides.identity import ephemerides
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.overrides import merge_settings

READERS = {
    "elements": samples.ELEMENTS,
    "stations": samples.STATIONS,
    "mask": samples.MASKS,
    "ephemeris": {form: write([0, 60, 120, 180]) for form, write in FORMS.items()},
    "weather": samples.SPACE_WEATHER,
    "rates": samples.RATES,
    "scenario": {"toml": samples.SCENARIO},
}


def read(kind, document):
    if kind == "elements":
        return read_satellites([document])[0]
    if kind == "ephemeris":
        (table, *_), _ = ephemerides(read_segments(document), "file")
        return [round(table.epoch_s), *table.arcs[0].position_km[:, -1].round().tolist()]
    if kind == "weather":
        return [column.tolist() for column in read_space_weather(document).record]
    if kind == "rates":
        return read_rate_tables(document)[""]
    if kind == "scenario":
        return merge_settings(document, {}, str).settings
    return read_stations(document) if kind == "stations" else read_mask(document)
