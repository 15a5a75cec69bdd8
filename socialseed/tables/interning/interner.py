"""Numbering millions of texts without making a Python string for each occurrence."""

from collections.abc import Sequence

import numpy as np

from socialseed.tables.interning import kernels
from socialseed.tables.rows import SPACES

_PADDING = bytes(8)  # the kernels load whole words


class Interner:
    """Gives each distinct text the next code, from 0. Equal hashes are never taken on trust."""

    def __init__(self) -> None:
        self._slots = np.zeros(1 << 12, np.uint64)
        self._store = np.zeros(1 << 12, np.uint64)
        self._positions = np.zeros(1 << 12, np.int64)
        self._used = np.array([0, 1], np.int64)  # position 0 marks an empty slot
        self._sorted: tuple[list[str], np.ndarray] = [], np.empty(0, np.int32)

    def encode(self, texts: Sequence[str]) -> np.ndarray:
        encoded = [text.encode() for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        spans = np.column_stack([np.cumsum(lengths) - lengths, lengths])
        return self._codes(np.frombuffer(b"".join([*encoded, _PADDING]), np.uint8), spans)

    def encode_lines(
        self, lines: bytes, separator: str, width: int, ends: Sequence[int]
    ) -> np.ndarray | None:
        """The codes of two columns of whole lines, as rows; None if a line is irregular.

        Only spaces and tabs are trimmed. Other white space stays in the texts.
        """
        if len(separator.encode()) > 1 or (b"-" in lines and b"---" in lines):
            return None
        lines = lines if lines.endswith(b"\n") else lines + b"\n"
        data = np.frombuffer(lines + _PADDING, np.uint8)
        stops = np.zeros(256, bool)
        stops[list(b'\n"' + (b" \t\r#{" if separator == SPACES else separator.encode()))] = True
        sides = np.full(width, -1, np.int64)
        sides[list(ends)] = 0, 1
        spans = np.empty((len(lines) // 2 + 4, 2), np.int64)  # a cell and its end take two bytes
        rows = kernels.split_cells(data, len(lines), ord(separator), sides, stops, spans)
        return None if rows < 0 else self._codes(data, spans[: 2 * rows]).reshape(rows, 2)

    def _codes(self, data: np.ndarray, spans: np.ndarray) -> np.ndarray:
        count, words = int(self._used[0]), int(self._used[1])
        self._positions = _with_room(self._positions, count + len(spans))
        self._store = _with_room(self._store, words + 2 * len(spans) + len(data) // 8)
        if 2 * (count + len(spans)) > len(self._slots):
            self._slots = np.zeros(4 << (count + len(spans)).bit_length(), np.uint64)
            kernels.refill(self._slots, self._store, self._positions[:count])
        hashes, codes = np.empty(len(spans), np.uint64), np.empty(len(spans), np.int32)
        tables = self._slots, self._store, self._positions, self._used
        kernels.intern(data, spans, hashes, *tables, codes)
        return codes

    def texts(self) -> tuple[list[str], np.ndarray]:
        """The distinct texts in ascending order, and the position of each code among them."""
        if len(self._sorted[0]) == self._used[0]:  # none has come since they were last sorted
            return self._sorted
        order = self._order()
        joined = np.empty(8 * int(self._used[1]), np.uint8)
        size = kernels.join(self._store, self._store.view(np.uint8), self._positions[order], joined)
        ranks = np.empty(len(order), np.int32)
        ranks[order] = np.arange(len(order), dtype=np.int32)
        self._sorted = str(joined[:size].data, "utf-8").split("\0")[:-1], ranks
        return self._sorted

    def _order(self) -> np.ndarray:
        """Sort by the first eight bytes, then what is still tied by the next eight, and so on."""
        positions = self._positions[: self._used[0]]
        words = ((self._store[positions] >> np.uint64(32)).astype(np.int64) + 7) >> 3
        order = np.arange(len(positions))
        tied, groups, depth = order.copy(), np.zeros(len(order), np.int64), 0
        while len(tied):
            codes, depth = order[tied], depth + 1
            keys = self._store.take(positions[codes] + depth, mode="clip").byteswap()
            keys[words[codes] < depth] = 0
            by_key = np.argsort(keys)
            if groups[-1] > groups[0]:  # back into their groups, with one sort of plain numbers
                by_key = by_key[np.sort(groups[by_key] << 32 | np.arange(len(keys))) & 0xFFFFFFFF]
            order[tied], keys = codes[by_key], keys[by_key]
            same = (keys[1:] == keys[:-1]) & (groups[1:] == groups[:-1])
            still = np.append(same, False) | np.append(False, same)
            tied, groups = tied[still], np.cumsum(np.append(True, ~same))[still]
        return order


def _with_room(array: np.ndarray, size: int) -> np.ndarray:
    if size <= len(array):
        return array
    larger = np.empty(2 * size, array.dtype)
    larger[: len(array)] = array
    return larger
