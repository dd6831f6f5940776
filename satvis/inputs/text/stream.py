"""Reading a file that is too large to hold as text."""

import codecs
import hashlib
import io
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from satvis.base.errors import InputError, located
from satvis.inputs.text.files import encodings, opened, plain, require_small, require_text

_BLOCK_BYTES = 1 << 18
_LONGEST_LINE = 100_000

Lines = Iterator[tuple[int, str]]


class TextStream:
    """Blocks of text with `\\n` line ends. The hash is complete when they have all been read."""

    def __init__(self, path: Path, limit_bytes: int) -> None:
        self._path = path
        self._limit_bytes = limit_bytes
        self.digest = hashlib.sha256()

    def __iter__(self) -> Iterator[str]:
        with located(str(self._path)):
            blocks = self._unpacked(self._raw())
            head = next(blocks, b"")
            require_text(head)
            # All but names and comments is ASCII, so a wrong guess can spoil nothing else.
            encoding = next((e for e in encodings(head) if _decodes(head, e)), "utf-8")
            text = codecs.getincrementaldecoder(encoding)("replace")
            decoder = io.IncrementalNewlineDecoder(text, translate=True)
            size_bytes = 0
            for block in chain([head], blocks, [b""]):
                require_small(size_bytes := size_bytes + len(block), self._limit_bytes)
                yield plain(decoder.decode(block, final=not block))

    def _raw(self) -> Iterator[bytes]:
        with opened(self._path, self._limit_bytes) as file:
            while block := file.read(_BLOCK_BYTES):
                self.digest.update(block)
                yield block

    @staticmethod
    def _unpacked(blocks: Iterator[bytes]) -> Iterator[bytes]:
        head = next(blocks, b"")
        if not head.startswith(b"\x1f\x8b"):
            yield from chain([head], blocks)
            return
        archive = zlib.decompressobj(31)
        try:
            for block in chain([head], blocks):
                while block:
                    archive = zlib.decompressobj(31) if archive.eof else archive
                    if data := archive.decompress(block, _BLOCK_BYTES):
                        yield data
                    block = archive.unused_data if archive.eof else archive.unconsumed_tail
            yield archive.flush()
        except zlib.error as error:
            raise InputError(f"the gzip archive is damaged ({error})") from None
        if not archive.eof:
            raise InputError("the gzip archive is cut short")


def _decodes(head: bytes, encoding: str) -> bool:
    try:
        b"".decode(encoding), "x".encode(encoding)
        codecs.getincrementaldecoder(encoding)().decode(head)
    except (UnicodeError, LookupError):
        return False
    return True


def lines_of(name: str, blocks: Iterable[str]) -> Lines:
    """Those that are not blank, with their numbers. Each keeps its line end, if it has one."""
    number = 0
    rest = ""
    for block in blocks:
        *lines, rest = (rest + block).split("\n")
        for line in lines:
            number += 1
            if line and not line.isspace():
                yield number, line + "\n"
        if len(rest) > _LONGEST_LINE:
            raise InputError(
                f"{name}, line {number + 1}: longer than the limit of {_LONGEST_LINE:,} characters"
            )
    if rest.strip():
        yield number + 1, rest
