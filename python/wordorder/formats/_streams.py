"""The one place where files are opened for reading: any compression or encoding in, UTF-8 out."""

from __future__ import annotations

import codecs
import io
import os
import zlib
from collections.abc import Generator, Iterator
from contextlib import suppress
from importlib import import_module
from itertools import chain
from typing import Any, BinaryIO, TypeAlias, TypeVar, cast

from wordorder.errors import InputError, wrong_kind

T = TypeVar("T")

FilePath: TypeAlias = str | os.PathLike[str]
# A parameter that may also be given as a path, which `checked` opens before the call.
OrPath: TypeAlias = T | FilePath
OutputFile: TypeAlias = BinaryIO | FilePath

STANDARD_INPUT = "-"
_CHUNK_SIZE = 1 << 17
_COMPRESSIONS = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\0": "lzma",
    **{b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)},
}
# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class StreamError(Exception):
    """A fault partway through a file. Whoever counts the lines adds the place."""


def opened(argument: OrPath[T]) -> T:
    """Tells a type checker that `checked` has already opened any path."""
    return cast(T, argument)


def check_path(path: object) -> None:
    if not isinstance(path, str | bytes | os.PathLike) or b"\0" in os.fsencode(path):
        raise wrong_kind("path", path, "the path of a file")


def display_name(path: FilePath) -> str:
    check_path(path)
    name = os.fsencode(path).decode(errors="replace")
    return "standard input" if name == STANDARD_INPUT else name


def open_file(path: FilePath) -> io.FileIO:
    """Unbuffered, so that a read from a pipe returns what has arrived."""
    check_path(path)
    try:
        return io.FileIO(0, closefd=False) if path == STANDARD_INPUT else io.FileIO(path)
    except OSError as error:
        raise InputError(
            f"{display_name(path)}: cannot open the file: {error.strerror}; check the path"
        ) from None


def byte_chunks(file: io.FileIO) -> Iterator[bytes]:
    """The file's bytes, decompressed if they start like gzip, xz or bzip2."""
    compression, chunks = _sniff(iter(lambda: file.read(_CHUNK_SIZE), b""), _COMPRESSIONS)
    yield from _decompress(chunks, compression) if compression else chunks


def text_chunks(file: io.FileIO, encoding: str | None) -> Generator[bytes, None, None]:
    """The file as UTF-8. A byte-order mark overrules `encoding`."""
    marked, chunks = _sniff(byte_chunks(file), _MARKS)
    codec = marked or encoding or "utf-8"
    # C checks UTF-8 as it splits the lines.
    yield from chunks if codecs.lookup(codec).name == "utf-8" else _transcode(chunks, codec)


def check_encoding(encoding: str | None) -> None:
    try:
        "a".encode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"unknown encoding '{encoding}'; give --encoding a name such as latin-1 or shift_jis"
        ) from None


def _sniff(
    chunks: Iterator[bytes], signatures: dict[bytes, str]
) -> tuple[str | None, Iterator[bytes]]:
    """Match the first bytes, reading no more than it takes to tell."""
    head = b""
    while any(
        len(head) < len(signature) and signature.startswith(head) for signature in signatures
    ):
        if not (chunk := next(chunks, b"")):
            break
        head += chunk
    found = next((name for start, name in signatures.items() if head.startswith(start)), None)
    return found, chain([head] if head else [], chunks)


class ChunkReader(io.RawIOBase):
    """Chunks as a file."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._held = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        held = self._held or memoryview(next(self._chunks, b""))
        size = min(len(held), len(buffer))
        buffer[:size] = held[:size]
        self._held = held[size:]
        return size


def _decompress(chunks: Iterator[bytes], compression: str) -> Iterator[bytes]:
    module = import_module(compression)
    faults = (EOFError, OSError, zlib.error, getattr(module, "LZMAError", OSError))
    with module.open(io.BufferedReader(ChunkReader(chunks), _CHUNK_SIZE)) as file:
        try:
            while chunk := file.read1(_CHUNK_SIZE):
                yield chunk
        except faults:
            name = "xz" if compression == "lzma" else compression
            raise StreamError(f"the {name} stream is cut or damaged; copy the file again") from None


def _transcode(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain(chunks, [b""]):
        state = decoder.getstate()
        try:
            yield decoder.decode(chunk, final=not chunk).encode()
        except UnicodeError:
            # Hand over all that precedes the fault, so that the message names the right line.
            decoder.setstate(state)
            with suppress(UnicodeError):
                for at in range(len(chunk)):
                    yield decoder.decode(chunk[at : at + 1]).encode()
            raise StreamError(
                f"this is not {encoding} text; name the right encoding with --encoding"
            ) from None
