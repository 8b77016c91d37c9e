"""Calling the C kernels: statuses become exceptions, and C's memory gets an owner."""

from __future__ import annotations

import threading
from collections.abc import Callable
from types import TracebackType
from typing import Any, TypeAlias

from wordorder._kernels import ffi as ffi
from wordorder._kernels import lib as lib
from wordorder.errors import InputError, LimitError

CData: TypeAlias = Any

_in_callback = threading.local()


def keep_exception(
    kind: type[BaseException], exception: BaseException, traceback: TracebackType
) -> None:
    """A callback's `onerror`. The exception cannot cross C, so `call` raises it afterwards."""
    _in_callback.exception = exception


def call(function: Callable[..., int], *arguments: object) -> None:
    """Call a C function whose last parameter is a `wo_error *`. The GIL is released meanwhile."""
    error = ffi.new("wo_error *")
    status = function(*arguments, error)
    if status == lib.WO_OK:
        return
    if exception := vars(_in_callback).pop("exception", None):
        raise exception
    kind = {lib.WO_NO_MEMORY: MemoryError, lib.WO_OVER_LIMIT: LimitError}.get(status, InputError)
    raise kind(ffi.string(error.message).decode(errors="replace"))


def owned(pointer: CData, free: Callable[[CData], None]) -> CData:
    """Have the garbage collector free what a C constructor returned."""
    if pointer == ffi.NULL:
        raise MemoryError
    return ffi.gc(pointer, free)


def create(
    c_type: str, function: Callable[..., int], *arguments: object, free: Callable[[CData], None]
) -> CData:
    """Call a C constructor whose last parameters are `c_type **` and `wo_error *`."""
    result = ffi.new(f"{c_type} **")
    call(function, *arguments, result)
    return owned(result[0], free)


def new_buffer() -> CData:
    return ffi.gc(ffi.new("wo_buffer *"), lib.wo_buffer_free)


def bytes_of(text: CData) -> bytes:
    """A copy of a `wo_text` or a `wo_buffer`."""
    if getattr(text, "failed", False):
        raise MemoryError
    return bytes(ffi.buffer(text.data, text.size))


def string_of(pointer: CData) -> str:
    return str(ffi.string(pointer), "utf-8")


def new_arena() -> CData:
    return ffi.gc(ffi.new("wo_arena *"), lib.wo_arena_free)
