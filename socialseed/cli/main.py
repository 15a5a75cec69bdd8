"""The entry point: errors as one line, and a prompt stop on Ctrl-C."""

import io
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from influence_models.errors import InputError
from socialseed.base.files import discard_unfinished
from socialseed.cli.app import app
from socialseed.cli.help_text import tidy_help

_INTERRUPTED = 130
_SECONDS_TO_UNWIND = 1.0


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    tidy_help(app)
    try:
        app(arguments, prog_name="socialseed")
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
    except MemoryError:
        print("Error: Out of memory. Lower --memory or --threads, or free some.", file=sys.stderr)
    return 1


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
    try:
        sys.exit(run())
    finally:
        if _interrupted.is_set():
            _leave_now()
