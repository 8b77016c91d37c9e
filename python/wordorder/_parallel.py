"""Mapping over a stream on several threads, in order and in bounded memory."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import Generic, TypeVar

from wordorder.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Slot(Generic[Result]):
    """A place in the output. A worker fills it in and sets `ready`, for which the caller waits."""

    result: Result

    def __init__(self) -> None:
        self.ready = threading.Event()
        self.error: BaseException | None = None
        self.past_the_end = False


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """Like `map`. Workers take turns to read, so `threads` is the number that are ever busy.

    The caller's thread only waits, even when `threads` is 1. So Ctrl-C reaches it at once, however
    long a call into C takes, and a result is handed over while the next read still blocks.
    A StopIteration from `function` is raised as a RuntimeError, as in any generator.
    """
    if threads < 1:
        raise InputError(f"threads must be at least 1, not {threads}")
    source = iter(items)
    slots: SimpleQueue[_Slot[Result]] = SimpleQueue()
    # This bounds the results that wait for the caller.
    free_slots = threading.Semaphore(4 * threads)
    reading = threading.Lock()
    stopped = threading.Event()

    def fill(slot: _Slot[Result]) -> None:
        # Queueing and reading under one lock keeps the slots in the order of the items.
        with reading:
            slots.put(slot)
            try:
                item = next(source)
            except StopIteration:
                slot.past_the_end = True
                return
        slot.result = function(item)

    def work() -> None:
        while True:
            free_slots.acquire()
            if stopped.is_set():
                return
            slot: _Slot[Result] = _Slot()
            try:
                fill(slot)
            except BaseException as error:
                slot.error = error
            slot.ready.set()
            if slot.past_the_end or slot.error is not None:
                return

    for _ in range(threads):
        threading.Thread(target=work, daemon=True).start()
    try:
        while True:
            slot = slots.get()
            slot.ready.wait()
            if slot.error is not None:
                raise slot.error
            if slot.past_the_end:
                return
            free_slots.release()
            yield slot.result
    finally:
        stopped.set()
        free_slots.release(threads)
