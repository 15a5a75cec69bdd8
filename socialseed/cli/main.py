"""The entry point: errors as one line, and a prompt stop on Ctrl-C."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from influence_models.errors import InputError
from socialseed.base.files import discard_unfinished
from socialseed.cli.commands import COMMANDS, load_command
from socialseed.cli.parameters import read_plain

_INTERRUPTED = 130
_SECONDS_TO_UNWIND = 1.0


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        _dispatch(arguments)
        return 0
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # as under `| head`. What is left in the buffers has nowhere to go.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
    except MemoryError:
        print("Error: Out of memory. Lower --memory or --threads, or free some.", file=sys.stderr)
    return 1


def _dispatch(arguments: Sequence[str] | None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    if words and words[0] in COMMANDS:
        command = load_command(words[0])
        if (keywords := read_plain(command, words[1:])) is not None:
            if arguments is None and words[0] != "datasets":
                _import_numba_alone()
            return command(**keywords)
    from socialseed.cli.app import app

    app(arguments, prog_name="socialseed")


def _import_numba_alone() -> None:
    """It imports SciPy to check its version, and YAML for a settings file, and can do without."""
    spared = {"scipy"} if os.path.exists(".numba_config.yaml") else {"scipy", "yaml"}
    spared -= sys.modules.keys()
    sys.modules.update(dict.fromkeys(spared, None))  # type: ignore[arg-type]
    try:
        import numba  # noqa: F401
    finally:
        for name in spared:
            del sys.modules[name]


def _skip_teardown(status: list[int]) -> None:
    """Freeing every module and kernel in turn takes longer than most commands' work."""
    if status:
        with suppress(OSError, ValueError):  # the usual exit reports what cannot be written
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(status[0])


def _leave_now() -> NoReturn:
    # A normal exit would wait for kernels and the compiler, which cannot be interrupted.
    discard_unfinished()
    os.write(2, b"\x1b[?25h\nInterrupted.\n" if sys.stderr.isatty() else b"Interrupted.\n")
    os._exit(_INTERRUPTED)


def _interrupt(signum: int, frame: object) -> NoReturn:
    # The compiler can swallow the exception, so a timer stands behind it.
    timer = threading.Timer(_SECONDS_TO_UNWIND, _leave_now)
    timer.daemon = True
    timer.start()
    _interrupted.set()
    raise KeyboardInterrupt


_interrupted = threading.Event()


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = lambda lost: (
        _leave_now() if _interrupted.is_set() else sys.__unraisablehook__(lost)
    )
    # Registered first, it runs last: after threads have ended and libraries have tidied up.
    status: list[int] = []
    atexit.register(_skip_teardown, status)
    gc.disable()  # until the libraries are loaded: see `watching`
    # BLAS only multiplies vectors here. Its idle threads would spin on the cores that we need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        status.append(run())
        sys.exit(status[0])
    finally:
        if _interrupted.is_set():
            _leave_now()
