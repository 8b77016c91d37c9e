"""Lines of a text file, for a parser in C or in Python."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from functools import lru_cache

from wordorder._native import CData, bytes_of, call, create, ffi, keep_exception, lib
from wordorder.errors import InputError
from wordorder.formats._streams import (
    ChunkReader,
    FilePath,
    StreamError,
    check_encoding,
    display_name,
    open_file,
    text_chunks,
)

log = logging.getLogger(__name__)


class Lines:
    """An open text file, or standard input for "-". C parsers take `pointer`, a `wo_lines *`."""

    def __init__(self, path: FilePath, encoding: str | None = None) -> None:
        check_encoding(encoding)
        self.name = display_name(path)
        self._file = open_file(path)
        self._handle = ffi.new_handle(ChunkReader(text_chunks(self._file, encoding)))
        self.pointer = create(
            "wo_lines",
            lib.wo_lines_new,
            self.name.encode(),
            lib.read_bytes,
            self._handle,
            free=lib.wo_lines_free,
        )

    def __iter__(self) -> Iterator[str]:
        """Each line, without its ending."""
        line = ffi.new("wo_text *")
        while True:
            call(lib.wo_lines_next, self.pointer, line)
            if line.data == ffi.NULL:
                return
            yield bytes_of(line).decode()

    @property
    def number(self) -> int:
        """The number of the last line read, counted from 1."""
        return int(lib.wo_lines_number(self.pointer))

    def error(self, message: str) -> InputError:
        """An error at the last line read."""
        return InputError(f"{self.name}:{self.number}: {message}")

    def log_warnings(self) -> None:
        """Pass on what the parsers in C have warned of since the last call."""
        while warning := lib.wo_lines_next_warning(self.pointer):
            _warn_once(ffi.string(warning).decode(errors="replace"))

    def __enter__(self) -> Lines:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()
        # A refusal stands alone.
        if not any(isinstance(part, InputError) for part in exception):
            self.log_warnings()


@lru_cache(maxsize=256)
def _warn_once(message: str) -> None:
    """Training and tuning read a file several times."""
    log.warning("%s", message)


def _read_bytes(context: CData, destination: CData, capacity: int, error: CData) -> int:
    try:
        return int(ffi.from_handle(context).readinto(ffi.buffer(destination, capacity)))
    except StreamError as fault:
        error.message = str(fault).encode()
        return -1


ffi.def_extern("read_bytes", error=-1, onerror=keep_exception)(_read_bytes)
