"""Handing a table, a language model or a feature's file to its reader in C."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import BinaryIO, NamedTuple, TypeVar

from wordorder._native import CData, call, create, ffi, lib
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

_COMPILED_MAGIC = b"\x89WORDMAP"
_BINARY_TABLE_SUFFIXES = (".minphr", ".minlexr", ".binphr.idx", ".binlexr.idx")


class FileKind(NamedTuple):
    """The C type of a model that has a text form and a compiled form, and its functions."""

    c_type: str
    read: CData
    open: CData
    compile: CData
    free: CData


LANGUAGE_MODEL = FileKind(
    "wo_lm", lib.wo_lm_read_arpa, lib.wo_lm_open, lib.wo_lm_compile, lib.wo_lm_free
)
PHRASE_TABLE = FileKind(
    "wo_phrase_table",
    lib.wo_phrase_table_read,
    lib.wo_phrase_table_open,
    lib.wo_phrase_table_compile,
    lib.wo_phrase_table_free,
)
REORDERING_TABLE = FileKind(
    "wo_phrase_reordering_table",
    lib.wo_phrase_reordering_table_read,
    lib.wo_phrase_reordering_table_open,
    lib.wo_phrase_reordering_table_compile,
    lib.wo_phrase_reordering_table_free,
)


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
    kind: FileKind,
    path: FilePath,
    *arguments: object,
    encoding: str | None,
    progress: bool,
    lazily: bool = False,
) -> CData:
    """Call `kind.read(lines, *arguments, progress, &result, error)`, or map a compiled file.

    That is checked whole, unless `lazily`: its user must then ask whether damage has been met.
    """
    if is_compiled(path):
        return create(kind.c_type, kind.open, os.fsencode(path), *arguments, lazily, free=kind.free)
    with _text_lines(kind, path, encoding) as lines, Progress(progress) as bar:
        return create(
            kind.c_type, kind.read, lines.pointer, *arguments, bar.pointer, free=kind.free
        )


def compile_model_file(
    kind: FileKind,
    path: FilePath,
    output: tuple[BinaryIO, FilePath],
    *arguments: object,
    encoding: str | None,
    progress: bool,
) -> None:
    """Fill a new file, given with its name. One that is compiled already is checked and copied."""
    file, name = output
    file.truncate(0)
    if is_compiled(path):
        create(kind.c_type, kind.open, os.fsencode(path), *arguments, False, free=kind.free)
        with open_file(path) as compiled:
            shutil.copyfileobj(compiled, file)
        return
    shown = ffi.new("char[]", display_name(name).encode())
    destination = ffi.new("wo_mapped_destination *", [file.fileno(), shown])
    with _text_lines(kind, path, encoding) as lines, Progress(progress) as bar:
        call(kind.compile, lines.pointer, *arguments, destination, bar.pointer)


def is_compiled(path: FilePath) -> bool:
    if not Path(path).is_file():
        return False
    with open_file(path) as file:
        return file.read(len(_COMPILED_MAGIC)) == _COMPILED_MAGIC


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


def _text_lines(kind: FileKind, path: FilePath, encoding: str | None) -> Lines:
    name = display_name(path)
    # Looking into a pipe would take its first bytes away.
    if not Path(path).is_file():
        binary = any(Path(f"{path}{suffix}").exists() for suffix in _BINARY_TABLE_SUFFIXES)
    else:
        start = b""
        with open_file(path) as file, suppress(StreamError):
            start = next(text_chunks(file, encoding), b"")[:200]
        if start.startswith(_COMPILED_MAGIC):
            raise InputError(f"{name}: a compiled file is used in place; decompress it")
        binary = b"\0" in start
    if binary:
        text_form = "ARPA file" if kind is LANGUAGE_MODEL else "text table"
        raise InputError(
            f"{name}: this is a binary model, which only Moses or KenLM reads, or a damaged "
            f"compiled file; give the {text_form} that it was built from"
        )
    return Lines(path, encoding)
