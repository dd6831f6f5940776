"""Each kind of file, its samples, and the call that reads it."""

import samples

from satvis.inputs.ground.masks import read_mask
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.orbits.catalogue import read_satellites
from satvis.inputs.overrides import merge_settings

READERS = {
    "elements": samples.ELEMENTS,
    "stations": samples.STATIONS,
    "mask": samples.MASKS,
    "scenario": {"toml": samples.SCENARIO},
}


def read(kind, document):
    if kind == "elements":
        return read_satellites([document])[0]
    if kind == "scenario":
        return merge_settings(document, {}, str, {}).settings
    return read_stations(document) if kind == "stations" else read_mask(document)
