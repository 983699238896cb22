"""The files that a command is given to read, and the one that it is to write."""

import glob
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from ordc.errors import InputError, quoted
from ordc.io.reader import TableSource, name_of
from ordc.io.sources import is_clutter


def files_in(typed: str) -> list[str]:
    """The file, or those that a pattern matches or a folder holds at any depth."""
    if not os.path.isdir(typed):
        return [typed] if os.path.exists(typed) else sorted(glob.glob(typed)) or [typed]
    found = sorted(
        os.path.join(folder, name)
        for folder, _, names in os.walk(typed)
        for name in names
        if not is_clutter(Path(folder, name).relative_to(typed).as_posix())
    )
    if not found:
        raise InputError(f"The folder {quoted(typed, 200)} has no files.")
    return found


def sources_of(files: Iterable[str]) -> list[tuple[str, TableSource]]:
    """Each file under its name in messages. `-` is standard input."""
    return [
        ("Standard input", sys.stdin.buffer.read()) if file == "-" else (name_of(Path(file)), Path(file))
        for file in files
    ]


def check_output(output: str, inputs: Iterable[str]) -> None:
    """Refuse a file for `-o` before the reading, which can take a minute."""
    if any(os.path.realpath(output) == os.path.realpath(path) for path in inputs):
        raise InputError(f"-o {quoted(output)} is one of the files to read; choose another name.")
    if not Path(output).parent.is_dir():
        raise InputError(f"Cannot write {quoted(output, 200)}: its folder does not exist.")
