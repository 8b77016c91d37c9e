"""Writing a file so that it appears whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from wordorder.errors import InputError
from wordorder.formats._streams import STANDARD_INPUT, FilePath, display_name


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A kill or a full disk leaves the old file as it was. A device or pipe is written directly."""
    if Path(path).exists() and not Path(path).is_file():
        with _create(Path(path), path) as file:
            yield file
        return
    final = Path(path).resolve()
    partial = final.with_name(f".{final.name[:50]}.{os.urandom(4).hex()}.partial")
    try:
        with _create(partial, path) as file:
            if final.exists():
                partial.chmod(final.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(final)
    except OSError as error:
        error.filename = error.filename or os.fspath(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def check_writable(path: FilePath) -> None:
    """Refuse a path now, rather than after hours of training."""
    target = Path(path)
    if target.is_dir():
        raise _unwritable(path, "it is a folder")
    if not target.exists() and not os.access(target.resolve().parent, os.W_OK):
        raise _unwritable(path, "its folder is missing or read-only")


def check_is_no_input(output: FilePath, inputs: Iterable[FilePath]) -> None:
    for path in inputs:
        if is_same_file(output, "/dev/stdin" if path == STANDARD_INPUT else path):
            raise InputError(
                f"{display_name(output)}: this file is also an input; choose another for the output"
            )


def is_same_file(one: FilePath, other: FilePath) -> bool:
    """Sees through links, and works for a file not yet made. It is false for a device or pipe."""
    first, second = Path(one), Path(other)
    if first.exists() and second.exists():
        return first.is_file() and first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _create(path: Path, shown_as: FilePath) -> BinaryIO:
    try:
        return path.open("wb")
    except OSError as error:
        raise _unwritable(shown_as, error.strerror) from None


def _unwritable(path: FilePath, reason: str | None) -> InputError:
    return InputError(f"{display_name(path)}: cannot write the file: {reason}; choose another path")
