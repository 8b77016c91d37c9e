"""Putting reordered sentences back in their original order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from wordorder._native import bytes_of, ffi, lib, new_arena, new_buffer
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._streams import OutputFile, opened
from wordorder.formats.labelled import LabelledBatch
from wordorder.formats.orders import Orders, inverse_order, is_permutation, reorder
from wordorder.formats.sentence import Sentences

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
def write_restored(sentences: Sentences, orders: Orders, file: OutputFile) -> None:
    """Write reordered sentences in their original order and in their own format, heads included.

    :param sentences: The reordered sentences, usually from `read_sentences`.
    :param orders: The order that each was put in, usually from `read_orders`.
    :param file: A binary file or a path to write to.
    """
    file, remaining = opened(file), iter(opened(orders))
    total = 0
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
    if order is None:
        fault = "the orders end"
    else:
        undoing = _undoing(order)
        if len(undoing) == length:
            return undoing
        fault = f"order {batch.pointer.preceding + index + 1} has {len(undoing)} positions"
    raise InputError(
        f"{batch.place(index)}: the sentence has {length} words, but {fault}; "
        "give the orders that these sentences were put in, and keep their tokens as they were"
    )


def _written(batch: Batch, orders: list[list[int]]) -> bytes:
    if isinstance(batch, LabelledBatch):
        return batch.written(orders)
    text, arena = new_buffer(), new_arena()
    for index, order in enumerate(orders):
        record = batch.pointer.records + index
        words = record.sentence
        if record.conll:
            layout = lib.WO_AS_CONLLU
        elif words.tags or words.classes or words.heads:
            layout = lib.WO_AS_FACTORS
        else:
            layout = lib.WO_AS_TEXT
        lib.wo_put_sentence(text, record, ffi.new("int32_t[]", order), layout, arena)
        lib.wo_put(text, b"\n", 1)
    return bytes_of(text)
