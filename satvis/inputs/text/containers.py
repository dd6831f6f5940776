"""What holds text: gzip, KMZ, and Excel workbooks, which become CSV."""

import csv
import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from satvis.base.errors import InputError, quoted

_SHEET_COLUMNS = 500
_SHEET_ROWS = 250_000


def unpacked(data: bytes, limit_bytes: int, warn: Callable[[str], None]) -> bytes:
    """The content of a container, or `data` itself."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit_bytes + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzip archive is cut short or damaged ({error})") from None
        _require_small(len(data), limit_bytes)
    if not data.startswith(b"PK\x03\x04"):
        return data
    try:
        return _from_zip(data, limit_bytes, warn)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises almost anything.
        raise InputError(
            f"the spreadsheet or zip archive is damaged ({quoted(str(error))}); save it again"
        ) from None


def _require_small(size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"unpacked, the file is larger than the limit of {limit_bytes >> 20} MB")


def _from_zip(data: bytes, limit_bytes: int, warn: Callable[[str], None]) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    _require_small(sum(member.file_size for member in archive.infolist()), limit_bytes)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions that it does not know.
            return _workbook_csv(data, warn).encode()
    maps = [name for name in names if name.lower().endswith(".kml")]
    if len(maps) == 1:
        return archive.read(maps[0])
    kind = "an OpenDocument file" if "content.xml" in names else "a zip archive"
    raise InputError(f"the file is {kind}; unpack it, or save it as CSV or xlsx")


def _workbook_csv(data: bytes, warn: Callable[[str], None]) -> str:
    """The first visible sheet that holds anything. Its rows keep their numbers as lines."""
    from openpyxl import load_workbook

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    filled = [sheet for sheet in values if any(any(row) for row in islice(_rows(sheet), 100))]
    if not filled:
        raise InputError("the spreadsheet is empty")
    sheet = min(filled, key=lambda sheet: sheet.sheet_state != "visible")
    if others := [other.title for other in filled if other is not sheet]:
        warn(f"only the sheet {quoted(sheet.title)} is read, not {', '.join(map(quoted, others))}")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    rows = zip(_rows(sheet), _rows(formulas[sheet.title]), strict=True)
    for number, (row, sources) in enumerate(rows, start=1):
        if number > _SHEET_ROWS and any(row):
            raise InputError(f"the sheet has more than the limit of {_SHEET_ROWS:,} rows")
        for value, source in zip(row, sources, strict=True):
            if value is None and str(source).startswith("=") and '""' not in source:
                raise InputError(
                    f"row {number}: the formula {quoted(source)} has no stored result; open the "
                    "file in a spreadsheet and save it"
                )
        writer.writerow(map(_cell_text, row[:_SHEET_COLUMNS]))
    return text.getvalue()


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some writers state them wrongly, which would drop rows.
    return islice(sheet.iter_rows(values_only=True), 1 << 20)


def _cell_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).splitlines())
