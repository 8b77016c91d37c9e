"""Mapping over a stream on several threads, in order and in bounded memory."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import TypeVar

from wordorder.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`. Workers take turns to read, so `threads` is the number that are ever busy.

    The caller's thread only waits, even when `threads` is 1. So Ctrl-C reaches it at once, however
    long a call into C takes, and a result is handed over while the next read still blocks.
    """
    if threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    source = iter(items)
    slots: SimpleQueue[SimpleQueue[tuple[Result] | BaseException]] = SimpleQueue()
    room = threading.Semaphore(4 * threads)
    reading = threading.Lock()
    stopped = threading.Event()

    def work() -> None:
        while room.acquire() and not stopped.is_set():
            slot: SimpleQueue[tuple[Result] | BaseException] = SimpleQueue()
            try:
                with reading:
                    slots.put(slot)
                    item = next(source)
                slot.put((function(item),))
            except BaseException as exception:
                slot.put(exception)
                return

    for _ in range(threads):
        threading.Thread(target=work, daemon=True).start()
    try:
        while not isinstance(outcome := slots.get().get(), StopIteration):
            if isinstance(outcome, BaseException):
                raise outcome
            room.release()
            yield outcome[0]
    finally:
        stopped.set()
        room.release(threads)
