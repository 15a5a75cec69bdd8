"""Loading cached kernels without setting up numba's compiler.

Before it loads any function, numba imports all that it can compile, and SciPy's BLAS with it. That
takes longer than most commands' work, and machine code needs only numba's runtime. The compiler
sets itself up whenever it does run, so other functions, and kernels that are not cached, are
unaffected. The one symbol left out is the secret for hashing text, which no kernel may do.
"""

from typing import Any

import numba

# This leans on numba's internals, so later versions load the usual way until they are checked.
CHECKED_VERSIONS = (0, 60), (0, 68)


def load_lightly(dispatcher: Any) -> None:
    """Change how this one function, compiled with `cache=True`, is loaded."""
    oldest, newest = CHECKED_VERSIONS
    cache = getattr(dispatcher, "_cache", None)  # none under NUMBA_DISABLE_JIT
    if cache is None or not oldest <= numba.version_info.short <= newest:
        return

    def load_overload(signature: Any, context: Any) -> Any:
        from numba.core.runtime import rtsys

        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load_overload
