"""scipy's sparse .npz, and NumPy's .npy and .npz with a square array. Nothing is unpickled."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from typing import Any

import numpy as np

from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.network.ties import Ties
from socialseed.readers.parsing.matrix import check_square, choose_matrix, compressed, matrix_ties
from socialseed.readers.parsing.source import Source
from socialseed.tables.sources import is_zip, open_archive

_FAULTS = (ValueError, TypeError, KeyError, IndexError, OverflowError, SyntaxError, RuntimeError)
_DAMAGE = (OSError, EOFError, zipfile.BadZipFile, zlib.error, tokenize.TokenError)


def read(source: Source) -> Ties:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about headers that Python 2 wrote
            matrix = _matrix(_arrays(source), source)
    except InputError:
        raise
    except _FAULTS + _DAMAGE as error:
        raise source.invalid(f"it is damaged ({printable(error)[:100]})") from None
    return matrix_ties(matrix, source.name, source.notes)


def _arrays(source: Source) -> dict[str, np.ndarray]:
    data = source.content.data
    members = {"array": data}
    if is_zip(data):
        archive = open_archive(source.content, len(source.stored.data))
        members = {
            member.filename.removesuffix(".npy"): archive.open(member).read(member.file_size)
            for member in archive.infolist()
        }
    return {name: array for name, raw in members.items() if (array := _array(raw)) is not None}


def _array(raw: bytes) -> np.ndarray | None:
    """Unlike numpy.load, this sets no memory aside on the word of a header."""
    stream, npy = io.BytesIO(raw), np.lib.format
    old = npy.read_magic(stream) == (1, 0)
    shape, by_column, kind = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
        stream
    )
    if kind.hasobject:
        return None
    values = np.frombuffer(raw, kind, math.prod(shape), stream.tell())
    return values.reshape(shape, order="F" if by_column else "C")


def _matrix(arrays: dict[str, np.ndarray], source: Source) -> Any:
    # Collections for graph learning keep several matrices in one file: adj_data, attr_data, …
    sparse = {
        name.removesuffix("shape"): tuple(map(int, shape))
        for name, shape in arrays.items()
        if name.endswith("shape") and name.removesuffix("shape") + "data" in arrays
    }
    if list(sparse) == [""]:
        check_square(sparse[""], source.name)
    shapes = {prefix.rstrip("_.") or "matrix": shape for prefix, shape in sparse.items()}
    prefixes = dict(zip(shapes, sparse, strict=True))
    if "" not in sparse:
        shapes |= {name: array.shape for name, array in arrays.items() if array.ndim == 2}
    name = choose_matrix(shapes, source)
    if name not in prefixes:
        return arrays[name]
    parts = {key.removeprefix(prefixes[name]): array for key, array in arrays.items()}
    return _sparse(parts, check_square(shapes[name], source.name))


def _sparse(parts: dict[str, np.ndarray], size: int) -> Any:
    import scipy.sparse

    layout = parts["format"].astype(str).item() if "format" in parts else "csr"
    values, shape = parts["data"], (size, size)
    if layout in ("csr", "csc"):
        matrix = compressed(values, parts["indices"], parts["indptr"], size)
        return matrix if layout == "csr" else matrix.T
    if layout == "coo":
        ends = tuple(parts["coords"]) if "coords" in parts else (parts["row"], parts["col"])
        return scipy.sparse.coo_array((values, ends), shape)
    if layout == "dia":
        return scipy.sparse.dia_array((values, parts["offsets"]), shape).tocoo()
    if layout != "bsr":
        raise ValueError(f"unknown layout {layout}")
    matrix = scipy.sparse.bsr_array((values, parts["indices"], parts["indptr"]), shape)
    matrix.check_format(full_check=True)
    return matrix
