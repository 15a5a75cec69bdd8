"""Compiled kernels on disk, keyed on the source of both packages.

numba's own cache looks only at the file that defines a kernel, and so would keep one whose helpers
or constants have changed elsewhere. We keep its choice of folder and its serialization.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("influence_models", "socialseed")
_DIGITS = 16  # of a digest: too many to agree by chance, and few enough for paths on Windows


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGITS]


def _source_digest() -> str:
    """The same for the same source on any machine, and "" where that cannot be read."""
    parts = []
    try:
        for package in _PACKAGES:
            for path in (_ROOT / package).rglob("[!.]*.py"):  # an editor's lock starts with a dot
                name = "/".join(path.parts[len(_ROOT.parts) :])
                parts.append((name, _digest(path.read_bytes().replace(b"\r", b""))))
    except OSError:
        return ""
    return _digest(repr(sorted(parts)).encode()) if parts else ""


SOURCE = _source_digest()


class KernelCache(FunctionCache):
    """One file for each signature, which starts with a digest of the rest.

    An entry that is damaged, or still being written, does not match that, and is compiled again.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it can compile, and SciPy's BLAS with it, which takes
        # longer than most commands' work. Machine code needs only the runtime. The one symbol left
        # out is the secret for hashing text, which no kernel may do.
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        key = self._index_key(signature, context.codegen())
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        if stored[:_DIGITS] != _digest(stored[_DIGITS:]).encode():
            return None
        stored_key, compiled = pickle.loads(stored[_DIGITS:])
        return self._impl.rebuild(context, compiled) if stored_key == key else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # After an edit or an upgrade under a running process, its kernels may mix both sources.
        if _source_digest() != SOURCE or not self._impl.check_cachable(compiled):
            return
        key = self._index_key(signature, compiled.codegen)
        path, entry = self._path(key), dumps((key, self._impl.reduce(compiled)))
        _clear_outdated(path.parent, Path(self._py_func.__code__.co_filename).parent)
        with suppress(OSError):  # a full disk or a read-only folder costs only time
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            with path.open("xb") as file:  # so that two processes never write to one file
                file.write(_digest(entry).encode() + entry)

    def _path(self, key: Any) -> Path:
        versions = sys.implementation.cache_tag, numba.__version__
        which = _digest(repr((self._impl.filename_base, key, versions)).encode())
        return Path(self.cache_path, f"socialseed-{SOURCE}-{which}.kernel")


def _clear_outdated(folder: Path, sources: Path) -> None:
    """Remove our entries for other source, and those that numba made for our earlier releases."""
    with suppress(OSError):
        modules = {path.stem for path in sources.glob("*.py")}
        for path in folder.iterdir():
            other_source = path.match("socialseed-*.kernel") and SOURCE not in path.name
            if other_source or (path.match("*.nb[ic]") and path.name.split(".")[0] in modules):
                with suppress(OSError):
                    path.unlink()
