"""Compiled loops that split lines into cells, and give each distinct text a number.

Texts are kept in `store`, an array of 8-byte words: for each, a word `length << 32 | code`, then
its bytes padded with zeros. `slots` is a hash table of `tag << 40 | position in store`.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from influence_models.runtime.jit import inline, lean_kernel, prefetch

_AHEAD = 16  # look-ups wait for memory, so they are announced this many cells early
_POSITION = np.uint64((1 << 40) - 1)
_MIX = np.uint64(0x9E3779B97F4A7C15)
_NEWLINE, _RETURN, _TAB, _SPACE, _QUOTE = b'\n\r\t "'
U = np.uint64


@intrinsic
def _load(_context: Any, data: Any, offset: Any) -> Any:
    """The eight bytes from `data[offset]` on, wherever they are aligned."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(data)(context, builder, arguments[0]).data
        address = builder.gep(start, [arguments[1]])
        return builder.load(builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)

    return types.uint64(data, types.int64), generate


@inline
def _word(data: np.ndarray, start: int, length: int, index: int) -> Any:
    word, left = _load(data, start + 8 * index), length - 8 * index
    return word if left >= 8 else word & ((U(1) << U(8 * left)) - U(1))


@inline
def _mixed(hash: Any, word: Any) -> Any:
    hash = (hash ^ word) * _MIX
    return hash ^ (hash >> U(32))


@inline
def _is_blank(byte: int, separator: int) -> bool:
    return (byte == _SPACE) | (byte == _RETURN) | ((byte == _TAB) & (separator != _TAB))


@lean_kernel
def split_cells(
    data: np.ndarray,
    size: int,
    separator: int,
    sides: np.ndarray,
    stops: np.ndarray,
    spans: np.ndarray,
) -> int:
    """Write the start and length of the wanted cells of each line, and count the lines.

    `sides[column]` is where in a row of `spans` that column goes, or -1. `stops[byte]` says
    whether it ends a plain cell. The answer is -1 if a line needs more care than this.
    """
    at = rows = 0
    while at < size:
        for column in range(len(sides)):
            while _is_blank(data[at], separator):
                at += 1
            start = at
            if column == 0 and (data[at] == 35 or data[at] == 37 or data[at] == 47):  # "#%/"
                return -1
            if data[at] == _QUOTE:
                at = start = at + 1
                while data[at] != _QUOTE and data[at] != _NEWLINE:
                    at += 1
                if data[at] == _NEWLINE:
                    return -1
                end, at = at, at + 1
                while _is_blank(data[start], separator):
                    start += 1
            else:
                while not stops[data[U(at)]]:
                    at += 1
                end = at
            after = at
            while _is_blank(data[at], separator):
                at += 1
            if column == len(sides) - 1:
                if data[at] != _NEWLINE:
                    return -1
                at += 1
            elif separator != _SPACE and data[at] == separator:
                at += 1
            elif separator != _SPACE or at == after:
                return -1
            while end > start and _is_blank(data[end - 1], separator):
                end -= 1
            if end == start and (sides[column] >= 0 or separator == _SPACE):
                return -1
            if sides[column] >= 0:
                spans[2 * rows + sides[column], 0] = start
                spans[2 * rows + sides[column], 1] = end - start
        rows += 1
    return rows


@lean_kernel
def intern(
    data: np.ndarray,
    spans: np.ndarray,
    hashes: np.ndarray,
    slots: np.ndarray,
    store: np.ndarray,
    positions: np.ndarray,
    used: np.ndarray,
    codes: np.ndarray,
) -> None:
    """Write the code of each span. `used` counts the codes and the words, and room is assured."""
    mask = U(len(slots) - 1)
    for cell in range(len(spans)):
        start, length = spans[cell, 0], spans[cell, 1]
        hash = U(length)
        for index in range((length + 7) >> 3):
            hash = _mixed(hash, _word(data, start, length, index))
        hashes[cell] = _mixed(hash, U(0))
    for cell in range(len(spans)):
        if cell + 2 * _AHEAD < len(spans):
            prefetch(slots, hashes[cell + 2 * _AHEAD] & mask)
            soon = slots[hashes[cell + _AHEAD] & mask] & _POSITION
            prefetch(store, soon)
            prefetch(store, soon + U(4))
        start, length = spans[cell, 0], spans[cell, 1]
        words, tag, slot = (length + 7) >> 3, hashes[cell] & ~_POSITION, hashes[cell] & mask
        while slots[slot]:
            position = np.int64(slots[slot] & _POSITION)
            if slots[slot] & ~_POSITION == tag and store[position] >> U(32) == U(length):
                difference = U(0)
                for index in range(words):
                    difference |= store[position + 1 + index] ^ _word(data, start, length, index)
                if not difference:
                    break
            slot = (slot + U(1)) & mask
        if not slots[slot]:
            position = positions[used[0]] = used[1]
            slots[slot] = tag | U(position)
            store[position] = U(length) << U(32) | U(used[0])
            for index in range(words):
                store[position + 1 + index] = _word(data, start, length, index)
            used[0] += 1
            used[1] += 1 + words
        codes[cell] = store[slots[slot] & _POSITION] & U(0xFFFFFFFF)


@lean_kernel
def refill(slots: np.ndarray, store: np.ndarray, positions: np.ndarray) -> None:
    """Enter the stored texts into an empty table."""
    mask = U(len(slots) - 1)
    for position in positions:
        hash = store[position] >> U(32)
        for index in range((np.int64(hash) + 7) >> 3):
            hash = _mixed(hash, store[position + 1 + index])
        hash = _mixed(hash, U(0))
        slot = hash & mask
        while slots[slot]:
            slot = (slot + U(1)) & mask
        slots[slot] = hash & ~_POSITION | U(position)


@lean_kernel
def join(store: np.ndarray, letters: np.ndarray, positions: np.ndarray, joined: np.ndarray) -> int:
    """Write these texts one after the other, a zero after each. `letters` is `store` as bytes."""
    at = 0
    for count, position in enumerate(positions):
        if count + _AHEAD < len(positions):
            prefetch(store, positions[count + _AHEAD])
        for index in range(np.int64(store[position] >> U(32))):
            joined[U(at)] = letters[U(8 * position + 8 + index)]
            at += 1
        joined[at] = 0
        at += 1
    return at
