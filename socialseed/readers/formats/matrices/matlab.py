"""MATLAB's .mat files, up to version 7.

scipy's reader of version 5 trusts a file's sizes and type codes, and a damaged file can crash the
process. So the few kinds of element that hold a matrix are read here.
"""

import io
import struct
import warnings
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.network.ties import Ties
from socialseed.readers.parsing.matrix import check_square, choose_matrix, compressed, matrix_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables import limits
from socialseed.tables.sources import check_expansion

_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_NUMBERS |= {13: "u8"}
_MATRIX, _COMPRESSED = 14, 15  # kinds of element
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)  # classes of array
_COMPLEX, _LOGICAL = 0x800, 0x200
_DEEPEST = 3  # collections keep their matrix within a struct or two

Found = tuple[str, tuple[int, ...], Callable[[], Any]]  # a name, a shape, and a way to the matrix


def read(source: Source) -> Ties:
    data = source.content.data
    if data.startswith(b"MATLAB 7.3"):
        raise InputError(
            f"{source.name} is a MATLAB 7.3 file, which is not read. "
            "Save it again with save(name, 'A', '-v7')."
        )
    try:
        found = list(_File(source).matrices() if data.startswith(b"MATLAB") else _version_4(data))
        name = choose_matrix({name: shape for name, shape, _ in found}, source)
        _, shape, load = next(entry for entry in reversed(found) if entry[0] == name)
        check_square(shape, source.name)
        matrix = load()
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, struct.error, zlib.error):
        raise source.invalid("it is damaged or cut off") from None
    return matrix_ties(matrix, source.name, source.notes, first=1)


def _version_4(data: bytes) -> Iterator[Found]:
    import scipy.io  # this reader is plain Python

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            variables = scipy.io.loadmat(io.BytesIO(data))
        except (scipy.io.matlab.MatReadError, OSError) as error:
            raise ValueError(error) from None
    for name, matrix in variables.items():
        yield name, matrix.shape, matrix.copy


class _File:
    def __init__(self, source: Source) -> None:
        self.source, self.unpacked = source, 0
        self.order = {b"IM": "<", b"MI": ">"}[source.content.data[126:128]]

    def matrices(self) -> Iterator[Found]:
        for kind, body in self._elements(memoryview(self.source.content.data)[128:]):
            inner = self._elements(self._inflate(body)) if kind == _COMPRESSED else [(kind, body)]
            for kind, body in inner:
                if kind == _MATRIX:
                    yield from self._array(body, "", 0)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        offset = 0
        while offset < len(data):
            kind, size = struct.unpack_from(self.order + "II", data, offset)
            if kind >> 16:  # up to four bytes share the eight of their tag
                yield kind & 0xFFFF, data[offset + 4 : offset + 4 + (kind >> 16)]
                offset += 8
                continue
            if not kind or offset + 8 + size > len(data):
                raise ValueError("cut off")
            yield kind, data[offset + 8 : offset + 8 + size]
            offset += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _inflate(self, body: memoryview) -> memoryview:
        inflater, whole, rest = zlib.decompressobj(), bytearray(), bytes(body)
        while not inflater.eof and (step := inflater.decompress(rest, 1 << 24)):
            whole += step
            rest = inflater.unconsumed_tail
            self.unpacked += len(step)
            check_expansion(self.unpacked, len(self.source.stored.data), self.source.name)
            limits.check_document_size(self.unpacked, self.source.name)
        if not inflater.eof:
            raise ValueError("cut off")
        return memoryview(whole)

    def _numbers(self, element: tuple[int, memoryview]) -> np.ndarray:
        return np.frombuffer(element[1], self.order + _NUMBERS[element[0]])

    def _array(self, body: memoryview, name: str, depth: int) -> Iterator[Found]:
        elements = self._elements(body)
        if (first := next(elements, None)) is None:
            return
        flags = int(self._numbers(first)[0])
        kind = flags & 0xFF
        if kind not in (_STRUCT, _SPARSE, *_NUMERIC) or flags & _COMPLEX:
            return
        dimensions, own_name, *parts = elements
        shape = tuple(map(int, self._numbers(dimensions)))
        name = name or bytes(own_name[1]).decode("latin-1")
        if kind != _STRUCT:
            yield name, shape, partial(self._matrix, flags, shape[0], parts)
        elif shape == (1, 1) and depth < _DEEPEST:  # SuiteSparse keeps its matrix as Problem.A
            width, names = int(self._numbers(parts[0])[0]), bytes(parts[1][1])
            for position, (_, field) in enumerate(parts[2:]):
                title = names[position * width : (position + 1) * width].split(b"\0")[0]
                yield from self._array(field, f"{name}.{title.decode('latin-1')}", depth + 1)

    def _matrix(self, flags: int, size: int, parts: list[tuple[int, memoryview]]) -> Any:
        if flags & 0xFF != _SPARSE:
            return self._numbers(parts[0]).reshape(size, size, order="F")
        rows, starts = self._numbers(parts[0]), self._numbers(parts[1])
        # MATLAB writes a logical matrix in bytes, even where the tag says otherwise.
        in_bytes = flags & _LOGICAL and len(parts[2][1]) <= len(rows)
        values = np.frombuffer(parts[2][1], np.uint8) if in_bytes else self._numbers(parts[2])
        return compressed(values, rows.astype(np.int64), starts, size).T
