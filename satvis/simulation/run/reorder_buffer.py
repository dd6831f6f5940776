"""Where finished passes wait until every pass that rose before them has set."""

import pickle
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

import numpy as np

from satvis.values.passes import Passes

_BLOCK_PASSES = 10_000


class ReorderBuffer:
    """Passes filed by the chunk they rose in.

    One geostationary satellite holds back the whole window, so they are kept in a file.
    """

    def __init__(self, file: IO[bytes], edges_s: list[float]) -> None:
        self._file = file
        self._edges_s = np.array(edges_s)
        # By chunk: the offset and size of each of its parts.
        self._parts: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._taken_bytes = 0

    def put(self, passes: Passes) -> None:
        chunks = np.searchsorted(self._edges_s[:-1], passes.rise_s, side="right") - 1
        for chunk in np.unique(chunks).tolist():
            offset = self._file.seek(0, 2)
            pickle.dump(passes[chunks == chunk], self._file, pickle.HIGHEST_PROTOCOL)
            self._parts[chunk].append((offset, self._file.tell() - offset))

    def take_until(self, time_s: float) -> Iterator[Passes]:
        """The chunks that end by `time_s`, in time order."""
        for chunk in sorted(k for k in self._parts if self._edges_s[k + 1] <= time_s):
            parts = self._parts.pop(chunk)
            self._taken_bytes += sum(size for _, size in parts)
            passes = Passes.concatenate([self._load(offset) for offset, _ in parts])
            order = passes.time_order()
            # Small copies: the reader still holds its last block while the next chunk is found.
            for first in range(0, len(order), _BLOCK_PASSES):
                yield passes[order[first : first + _BLOCK_PASSES]]
        if 2 * self._taken_bytes > self._file.seek(0, 2):
            self._compact()

    def _load(self, offset: int) -> Passes:
        self._file.seek(offset)
        passes: Passes = pickle.load(self._file)
        return passes

    def _compact(self) -> None:
        """Move what is left to the front, or the file would grow with the window."""
        left = sorted((*part, chunk) for chunk, parts in self._parts.items() for part in parts)
        self._parts.clear()
        self._taken_bytes = end = 0
        for offset, size, chunk in left:
            self._file.seek(offset)
            data = self._file.read(size)
            self._file.seek(end)
            self._parts[chunk].append((end, self._file.write(data)))
            end += size
        self._file.truncate(end)
