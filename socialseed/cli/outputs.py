"""Checking a command's inputs, and where its results will go, before the work that they take."""

import os
from pathlib import Path

from influence_models.errors import InputError
from socialseed.base.files import printable


def check_files(
    inputs: list[str | None], outputs: list[tuple[str | None, bool]], folder: str | None = None
) -> None:
    """`outputs` says of each file whether it may be replaced. `folder` is yet to be made."""
    from socialseed.tables.sources import file_of

    if "" in inputs:
        raise InputError("One of the inputs has an empty name. Give a file, or leave it out.")
    if inputs.count("-") > 1:
        raise InputError("Only one input can come from standard input. Give the others as files.")
    sources = {os.path.realpath(file_of(name)) for name in inputs if name}
    for name, may_replace in outputs:
        if name is None:
            continue
        if name in ("", "-"):
            raise InputError(f"{name!r} is no name for a file. For standard output, use --json.")
        path, shown = Path(os.path.realpath(name)), printable(name)
        if str(path) in sources:
            raise InputError(
                f"{shown} is an input, or another output, of this run. Choose another name."
            )
        sources.add(str(path))
        if os.path.isdir(path) or (folder and path == Path(os.path.realpath(folder))):
            raise InputError(f"{shown} is a folder. Give the name of a file.")
        if os.path.isfile(path) and not may_replace:
            raise InputError(
                f"{shown} already exists, and may have been acted on. Choose another name, or "
                "replace it with --overwrite."
            )
        to_be_made = folder is not None and path.parent == Path(os.path.realpath(folder))
        if not (
            to_be_made
            or os.path.exists(path)
            or (os.path.isdir(path.parent) and os.access(path.parent, os.W_OK))
        ):
            raise InputError(
                f"Cannot write {shown}. Give a name in a folder that exists and is writable."
            )
