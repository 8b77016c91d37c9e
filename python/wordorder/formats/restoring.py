"""Putting reordered sentences back in their original order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO, TypeVar

from wordorder._native import bytes_of, ffi, lib, new_arena, new_buffer
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats.labelled import LabelledBatch
from wordorder.formats.orders import inverse_order, is_permutation, reorder
from wordorder.formats.sentence import SentenceLike

Item = TypeVar("Item")


@checked
def restore(values: Sequence[Item], order: Iterable[int]) -> list[Item]:
    """Put a reordered sentence's tokens, labels or predictions back in the original order.

    :param values: An item for each token, in the new order.
    :param order: The order that they were put in, such as a `Preordering`.
    """
    positions = list(order)
    if getattr(order, "_length", None):
        # The order of a spaCy document leaves out its space tokens, so the values lack them too.
        words = sorted(positions)
        positions = [words.index(position) for position in positions]
    return reorder(values, _undoing(positions))


@checked
def write_restored(
    sentences: Iterable[SentenceLike], orders: Iterable[Iterable[int]], file: BinaryIO
) -> None:
    """Write reordered sentences in their original order and in their own format, heads included.

    :param sentences: The reordered sentences, usually from `read_sentences`.
    :param orders: The order that each was put in, usually from `read_orders`.
    :param file: A binary file or a path to write to.
    """
    remaining, total = iter(orders), 0
    for batch in batches(sentences, any_line=True):
        undoing = [_next_undoing(batch, index, remaining) for index in range(len(batch))]
        file.write(_written(batch, undoing))
        file.flush()
        total += len(batch)
    if any(list(order) for order in remaining):
        raise InputError(
            f"the orders go on after the last of {total} sentences; "
            "give the orders that these sentences were put in"
        )


def _undoing(order: Iterable[int]) -> list[int]:
    positions = list(order)
    if not is_permutation(positions):
        raise InputError(
            f"this is not an order; give each position from 0 to {len(positions) - 1} once"
        )
    return inverse_order(positions)


def _next_undoing(batch: Batch, index: int, orders: Iterator[Iterable[int]]) -> list[int]:
    length = batch.pointer.records[index].sentence.length
    order = next(orders, None)
    if order is None and not length:
        return []
    if order is None or len(undoing := _undoing(order)) != length:
        number = batch.pointer.preceding + index + 1
        fault = (
            "the orders end" if order is None else f"order {number} has {len(undoing)} positions"
        )
        raise InputError(
            f"{batch.place(index)}: the sentence has {length} words, but {fault}; "
            "give the orders that these sentences were put in, and keep their tokens as they were"
        )
    return undoing


def _written(batch: Batch, orders: list[list[int]]) -> bytes:
    if isinstance(batch, LabelledBatch):
        return batch.written(orders)
    text, arena = new_buffer(), new_arena()
    for index, order in enumerate(orders):
        record = batch.pointer.records + index
        words = record.sentence
        factored = words.tags or words.classes or words.heads
        layout = (
            lib.WO_AS_CONLLU if record.conll else lib.WO_AS_FACTORS if factored else lib.WO_AS_TEXT
        )
        lib.wo_put_sentence(text, record, ffi.new("int32_t[]", order), layout, arena)
        lib.wo_put(text, b"\n", 1)
    return bytes_of(text)
