"""Reading and decoding a text file. Every reader starts here."""

import codecs
import gzip
import hashlib
import io
import os
import re
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import printable

_Warn = Callable[[str], None]
# Whether a sheet, as CSV, is the one that the reader is looking for.
FormatPredicate = Callable[[str], bool]
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old Excel or Word file",
    b"\x1f\x9d": "a compress (.Z) archive",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"PAR1": "a Parquet file",
    b"SQLite format": "an SQLite database or a GeoPackage",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
}
# Runs that Western text does not have, and UTF-8 pairs in a file that is not all UTF-8.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4,}|[\xc2\xc3][\x80-\xbf]")
_GUESSED = "cp1252"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]{1,30})""")
# What word processors and web pages put in place of plain characters.
_PLAIN = {"\r\n": "\n", "\r": "\n", "\u2028": "\n", "\x85": "\n", "\u2212": "-"}
_PLAIN |= dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | dict.fromkeys("\ufeff\u200b\x1a", "")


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


@dataclass(frozen=True, slots=True)
class Document:
    """A file's text, with `\\n` line ends."""

    name: str
    text: str
    sha256: str = ""
    # Readers add to these: what may be wrong, and what they took from the file.
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The current folder when it was read, from which a relative name starts.
    folder: Path = field(default_factory=Path.cwd)

    def at(self, line: int) -> str:
        return f"{self.name}, line {line}"

    def warn(self, text: str) -> None:
        self.warnings.append(printable(f"{self.name}: {text}"))

    def note(self, text: str) -> None:
        self.notes.append(printable(f"{self.name}: {text}"))


def read_document(path: Path, limit_bytes: int, suits: FormatPredicate = bool) -> Document:
    with located(str(path)):
        return document_of(str(path), _read(path, limit_bytes), limit_bytes, suits)


def document_of(
    name: str, data: bytes, limit_bytes: int, suits: FormatPredicate = bool
) -> Document:
    doubts: list[str] = []
    text = decode(unpacked(data, limit_bytes, doubts.append, suits), doubts.append)
    document = Document(name, text, hashlib.sha256(data).hexdigest())
    for doubt in doubts:
        document.warn(doubt)
    return document


@contextmanager
def opened(path: Path, limit_bytes: int) -> Iterator[BinaryIO]:
    try:
        # Opened without blocking, or a named pipe with no writer would wait for ever.
        with open(
            path, "rb", opener=lambda p, f: os.open(p, f | getattr(os, "O_NONBLOCK", 0))
        ) as file:
            if hasattr(os, "O_NONBLOCK"):
                os.set_blocking(file.fileno(), True)
            require_small(os.fstat(file.fileno()).st_size, limit_bytes)
            yield file
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None


def require_small(size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise InputError(f"the file is larger than the limit of {limit_bytes >> 20} MB")


def _read(path: Path, limit_bytes: int) -> bytes:
    with opened(path, limit_bytes) as file:
        data = bytearray()
        while block := file.read(1 << 20):  # Pipes and devices do not tell their size.
            data += block
            require_small(len(data), limit_bytes)
        return bytes(data)


def require_text(data: bytes) -> None:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}; unpack it, or save it as plain text or CSV")


def plain(text: str) -> str:
    for odd, usual in _PLAIN.items():
        text = text.replace(odd, usual)
    return text


def decode(data: bytes, warn: Callable[[str], None] = lambda _: None) -> str:
    """UTF-8, UTF-16 or UTF-32 where the bytes say so, and otherwise Windows-1252."""
    require_text(data)
    for encoding in encodings(data):
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" in text:
            break
        if encoding == _GUESSED:
            _doubt_code_page(data, text, warn)
        text = plain(text)
        if not text.strip():
            raise InputError("the file is empty")
        return unicodedata.normalize("NFC", text)
    raise InputError(
        "the file is not text in a known encoding; allowed: UTF-8, UTF-16 or Windows-1252"
    )


def _doubt_code_page(data: bytes, text: str, warn: Callable[[str], None]) -> None:
    """Nothing in a file says which code page it has, so show what this one makes of it."""
    if odd_bytes := _NOT_WESTERN.search(data):
        line = data.count(b"\n", 0, odd_bytes.start()) + 1
        raise InputError(
            f"line {line} reads as {quoted(odd_bytes[0].decode(_GUESSED))}, so the file is in "
            "an unknown or mixed encoding; save it as UTF-8"
        )
    if letter := re.search(r"[^\x00-\x7f\xa0°–’”]", text):
        line = text.count("\n", 0, letter.start()) + 1
        word = re.split(r"[\s,;]", text[letter.start() :][:30])[0]
        warn(
            f"the encoding is not UTF-8, so it was taken for Windows-1252; if {quoted(word)} in "
            f"line {line} is wrong, save the file as UTF-8"
        )


def encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    if declared := _DECLARED.match(head):
        return "utf-8", declared[1].decode().upper(), _GUESSED
    return "utf-8", _GUESSED
