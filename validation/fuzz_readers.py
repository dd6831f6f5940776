"""Coverage-guided fuzzing of one reader. Any exception but InputError is a crash.

Needs `pip install atheris`, and runs from a clone.
"""

import contextlib
import gzip
import sys
import tempfile
from pathlib import Path

import atheris
from openpyxl import Workbook

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

with atheris.instrument_imports(include=["satvis.inputs", "satvis.expression"]):
    from readers import READERS, read

from common import parser

from satvis import InputError
from satvis.base import limits
from satvis.inputs.formulas import read_formulas
from satvis.inputs.ground.position import split_station
from satvis.inputs.orbits import orbit_values
from satvis.inputs.text import times, values
from satvis.inputs.text.files import Document, document_of

VALUES = (
    "0:90:5,7",
    "48°06'30\"N",
    "2026-03-15 7:00 -05:00",
    "15/03/2026",
    "2026-074T12:00",
    "24/3/1",
    "48,1N 11,3E 600 m",
    "1 Mar 2026 12:00:00.000",
    "0.1rad",
    "mean_s = LET(a, -2.5e1%, IF(a <= theta_deg, MAX(a, 1)^2, PI()))",
)
VALUE_PARSERS = (
    lambda text: values.number_list(text, limits.MIN_ELEVATION_DEG),
    values.latitude_deg,
    values.longitude_deg,
    values.name,
    split_station,
    times.time_s,
    orbit_values.walker_pattern,
    orbit_values.repeat_cycle,
    orbit_values.local_time,
    read_formulas,
)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("kind", choices=[*READERS, "values"])
    options.add_argument("--seconds", type=int, default=180)
    arguments = options.parse_args()
    if arguments.kind == "values":
        seeds, parsers = VALUES, VALUE_PARSERS
    else:
        seeds = READERS[arguments.kind].values()
        parsers = [lambda text: read(arguments.kind, Document("file", text))]

    def attempt(data: bytes) -> None:
        for parse in parsers:
            with contextlib.suppress(InputError):
                parse(document_of("file", data, 1 << 20).text)

    corpus = Path(tempfile.mkdtemp(prefix="satvis-fuzz-"))
    for number, text in enumerate(seeds):
        (corpus / f"seed-{number}").write_text(text, "utf-8")
    # Not a packed sample: it would stand in for the plain one, and every change fails its checksum.
    (corpus / "seed.gz").write_bytes(gzip.compress(b"a"))
    if arguments.kind == "elements":
        state = "X=7000\nY=0\nZ=0\nX_DOT=0\nY_DOT=5\nZ_DOT=5.7 [km/s]\nEPOCH=2026-060T00:00:00\n"
        about = "CENTER_NAME=EARTH\nREF_FRAME=TEME\nTIME_SYSTEM=GPS\n"
        (corpus / "seed.opm").write_text(f"CCSDS_OPM_VERS=3.0\n{about}{state}")
    if arguments.kind == "stations":
        (corpus / "seed.qth").write_text("[QTH]\nLOCATION=a\nLAT=1\nLON=2\nALT=3\n")
        (corpus / "seed.xyz").write_text("x_km,y_km,z_km,mask\n6378,0,0,5 deg\n")
        book = Workbook()
        for row in (("lat", "lon"), (1, 2)):
            book.active.append(row)
        book.save(corpus / "seed.xlsx")
    flags = f"-max_total_time={arguments.seconds}", "-timeout=5", f"-artifact_prefix={corpus}/"
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
