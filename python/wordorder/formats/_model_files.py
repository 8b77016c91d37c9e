"""Handing a table, a language model or a feature's file to its reader in C."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import TypeVar

from wordorder._native import CData, create, lib
from wordorder._progress import Progress
from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats._streams import (
    FilePath,
    StreamError,
    byte_chunks,
    display_name,
    open_file,
    text_chunks,
)

T = TypeVar("T")

_BINARY_TABLE_SUFFIXES = (".minphr", ".minlexr", ".binphr.idx", ".binlexr.idx")


def utf8_first(read: Callable[..., T], path: FilePath, encoding: str | None) -> T:
    """`read(path, encoding=...)` for a file that wordorder may have written, and so be UTF-8.

    The encoding that the user names may be that of the sentences alone.
    """
    # A pipe cannot be read again.
    if encoding and Path(path).is_file():
        try:
            return read(path, encoding=None)
        except InputError as error:
            if not any(sign in str(error) for sign in ("--encoding", "binary model")):
                raise
    return read(path, encoding=encoding)


def read_model_file(
    c_type: str,
    reader: Callable[..., int],
    path: FilePath,
    *arguments: object,
    encoding: str | None,
    progress: bool,
) -> CData:
    """Call `reader(lines, *arguments, progress, &result, error)`."""
    if _is_binary(path, encoding):
        text_form = "ARPA file" if c_type == "wo_lm" else "text table"
        raise InputError(
            f"{display_name(path)}: this is a binary model, which only Moses or KenLM reads; "
            f"give the {text_form} that it was built from"
        )
    with Lines(path, encoding) as lines, Progress(progress) as bar:
        free = getattr(lib, f"{c_type}_free")
        return create(c_type, reader, lines.pointer, *arguments, bar.pointer, free=free)


@contextmanager
def plain_copy(path: FilePath, encoding: str | None, *, text: bool) -> Iterator[str]:
    """A name for a file's content that suits a feature's line.

    That line cannot hold a space, and the library that opens the file knows only gzip and UTF-8.
    """
    with open_file(path) as file, TemporaryFile() as copy:
        try:
            copy.writelines(text_chunks(file, encoding) if text else byte_chunks(file))
        except StreamError as error:
            raise InputError(f"{display_name(path)}: {error}") from None
        copy.flush()
        yield f"/dev/fd/{copy.fileno()}"


def _is_binary(path: FilePath, encoding: str | None) -> bool:
    # Looking into a pipe would take its first bytes away.
    if not Path(path).is_file():
        return any(Path(f"{path}{suffix}").exists() for suffix in _BINARY_TABLE_SUFFIXES)
    with open_file(path) as file, suppress(StreamError):
        return b"\0" in next(text_chunks(file, encoding), b"")[:200]
    return False
