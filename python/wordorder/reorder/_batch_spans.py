"""The spans that a batch's own labels mark, and whether a new order keeps them."""

from __future__ import annotations

import logging
from typing import Any

from wordorder._native import string_of
from wordorder.errors import InputError
from wordorder.formats._batch import Batch
from wordorder.formats.labelled import LabelledBatch
from wordorder.formats.orders import reorder
from wordorder.formats.spans import LabelSource, Span, conllu_spans, joined_words, labelled_spans

log = logging.getLogger(__name__)


def own_joins(batch: Batch, source: LabelSource) -> list[bytes]:
    """The `joined` of each sentence, from its own labels and multiword tokens."""
    joins = []
    for index, length in enumerate(batch.lengths()):
        try:
            joins.append(joined_words(_own_spans(batch, index, source) if length else [], length))
        except InputError as error:
            raise InputError(f"{batch.place(index)}: {error}") from None
    return joins


def _own_spans(batch: Batch, index: int, source: LabelSource) -> list[Span]:
    if isinstance(batch, LabelledBatch):
        columns = batch.labelled[index].labels(source)
        return [span for labels in columns for span in labelled_spans(labels)]
    if lines := batch.pointer.records[index].conll:
        return conllu_spans(string_of(lines), source)
    raise InputError(
        "the sentence has no labels to take spans from; give columns, JSON lines, CoNLL-U or "
        "spaCy's entities"
    )


def warn_of_broken_spans(
    batch: LabelledBatch, orders: list[list[int]], kept: LabelSource | None
) -> bool:
    """Whether some labels in their new order mark other spans. The first such case is reported."""
    for item, order in zip(batch.labelled, orders, strict=True):
        try:
            columns = item.labels(kept or LabelSource())
            if all(_spans_survive(labels, order) for labels in columns):
                continue
        except InputError:  # There are no BIO labels to break.
            continue
        if kept:
            problem = (
                "two spans now adjoin, and read as one because the second starts with I; "
                "convert the labels so that every span starts with B"
            )
        else:
            problem = "the new order breaks a labelled span; give --keep-spans to keep spans whole"
        log.warning("%s:%d: %s", batch.name, item.line, problem)
        return True
    return False


def _spans_survive(labels: list[Any], order: list[int]) -> bool:
    before = {tuple(range(start, end)) for start, end in labelled_spans(labels)}
    after = {tuple(order[start:end]) for start, end in labelled_spans(reorder(labels, order))}
    return before == after
