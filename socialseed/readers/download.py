"""Fetching one file, with progress on standard error."""

import http.client
import io
import sys
import urllib.request

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn

from influence_models.errors import InputError
from socialseed.base.files import printable
from socialseed.tables.limits import size_in_words

TIMEOUT_SECONDS = 30


def download(address: str, title: str, limit: int) -> bytes:
    """The whole body at `address`, which may not be longer than `limit` bytes."""
    print(f"Downloading {title} from {printable(address)}", file=sys.stderr, flush=True)
    console = Console(stderr=True)
    columns = (BarColumn(), DownloadColumn(), TimeRemainingColumn())
    progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    body = io.BytesIO()
    try:
        request = urllib.request.Request(address, headers={"User-Agent": "socialseed"})
        with urllib.request.urlopen(request, timeout=TIMEOUT_SECONDS) as response, progress:
            size = int(response.headers.get("Content-Length") or 0)
            task = progress.add_task(title, total=size or None)
            while max(size, body.tell()) <= limit and (step := response.read(1 << 16)):
                progress.advance(task, body.write(step))
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = printable(error if hasattr(error, "code") else getattr(error, "reason", error))
        raise InputError(f"Cannot download {title}: {cause}.") from None
    if max(size, body.tell()) > limit:
        raise InputError(f"The download of {title} is far larger than that network can be.")
    if body.tell() < size:
        raise InputError(
            f"The download of {title} is incomplete: it broke off after {body.tell():,} of "
            f"{size:,} bytes."
        )
    print(f"Downloaded {size_in_words(body.tell())}", file=sys.stderr, flush=True)
    return body.getvalue()
