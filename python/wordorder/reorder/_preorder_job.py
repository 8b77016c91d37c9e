"""Preordering one batch of a corpus, with its spans kept and its labels carried along."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from typing import Any

from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer, string_of
from wordorder.core._job import Written
from wordorder.core.model import Model
from wordorder.errors import InputError
from wordorder.formats._batch import Batch
from wordorder.formats.labelled import READERS, LabelledBatch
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


@dataclass(frozen=True)
class PreorderJob:
    model: Model
    options: dict[str, Any]
    output: str
    as_list: bool
    pass_over_limit: bool
    keep: LabelSource | None = None
    with_orders: bool = False
    # What the run has met so far: "spans" that were kept, and "damage" to labels.
    seen: set[str] = field(default_factory=set)

    def __call__(self, batch: Batch) -> Written:
        if not (isinstance(batch, LabelledBatch) and self.output in READERS):
            return self._run(batch, self.output)
        written = self._run(batch, "order")
        orders = [list(map(int, line.split())) for line in written.text.splitlines()]
        self._check_labels(batch, orders)
        return written._replace(text=batch.written(orders))

    def _run(self, batch: Batch, output: str) -> Written:
        view = {"tree": lib.WO_VIEW_TREE, "json": lib.WO_VIEW_JSON}.get(output)
        text, links, orders = new_buffer(), new_buffer(), new_buffer()
        joined, passed = self._joined(batch), ffi.new("size_t *")
        run = {
            "options": self.options,
            "view": view or lib.WO_VIEW_SENTENCE,
            "layout": lib.WO_AS_TEXT if view else getattr(lib, f"WO_AS_{output.upper()}"),
            "as_list": self.as_list,
            "pass_over_limit": self.pass_over_limit,
            "joined": joined,
        }
        inputs = self.model._pointer, batch.pointer, ffi.new("wo_preorder_run *", run)
        call(
            lib.wo_preorder_batch,
            *inputs,
            text,
            links,
            orders if self.with_orders else ffi.NULL,
            passed,
        )
        return Written(bytes_of(text), bytes_of(links), passed[0], bytes_of(orders))

    def _joined(self, batch: Batch) -> CData:
        if not self.keep:
            return ffi.NULL
        joined = b"".join(own_joins(batch, self.keep))
        if any(joined):
            self.seen.add("spans")
        return ffi.from_buffer("bool[]", joined)

    def _check_labels(self, batch: LabelledBatch, orders: list[list[int]]) -> None:
        """Warn, once, if the labels in their new order no longer mark the same spans."""
        for item, order in zip(batch.labelled, orders, strict=True):
            if "damage" in self.seen:
                return
            try:
                columns = item.labels(self.keep or LabelSource())
                if all(self._survives(labels, order) for labels in columns):
                    continue
            except InputError:
                continue
            self.seen.add("damage")
            log.warning(
                "%s:%d: %s",
                batch.name,
                item.line,
                "two spans now adjoin, and read as one because the second starts with I; "
                "convert the labels so that every span starts with B"
                if self.keep
                else "the new order breaks a labelled span; give --keep-spans to keep spans whole",
            )

    def _survives(self, labels: list[Any], order: list[int]) -> bool:
        before = {tuple(range(*span)) for span in labelled_spans(labels)}
        return before == {tuple(order[a:b]) for a, b in labelled_spans(reorder(labels, order))}
