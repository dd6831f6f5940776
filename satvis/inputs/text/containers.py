"""What holds text: gzip, KMZ, and Excel workbooks, which become CSV."""

import gzip
import io
import warnings
import zipfile
import zlib
from collections.abc import Callable

from satvis.base.errors import InputError, quoted

_Warn = Callable[[str], None]
# Whether a sheet, as CSV, is the one that the reader is looking for.
FormatPredicate = Callable[[str], bool]


def unpacked(data: bytes, limit_bytes: int, warn: _Warn, suits: FormatPredicate) -> bytes:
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
        return _from_zip(data, limit_bytes, warn, suits)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises almost anything.
        raise InputError(
            f"the spreadsheet or zip archive is damaged ({quoted(str(error))}); save it again"
        ) from None


def _require_small(size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"unpacked, the file is larger than the limit of {limit_bytes >> 20} MB")


def _from_zip(data: bytes, limit_bytes: int, warn: _Warn, suits: FormatPredicate) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    _require_small(sum(member.file_size for member in archive.infolist()), limit_bytes)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        from satvis.inputs.text.workbook import workbook_csv

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions that it does not know.
            return workbook_csv(data, warn, suits).encode()
    maps = [name for name in names if name.lower().endswith(".kml")]
    if len(maps) == 1:
        return archive.read(maps[0])
    kind = "an OpenDocument file" if "content.xml" in names else "a zip archive"
    raise InputError(f"the file is {kind}; unpack it, or save it as CSV or xlsx")
