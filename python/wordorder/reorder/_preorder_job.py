"""Preordering one batch of a corpus, with its spans kept and its labels carried along."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer
from wordorder.core._job import Written
from wordorder.core.model import Model
from wordorder.formats._batch import Batch
from wordorder.formats.labelled import LABELLED_FORMATS, LabelledBatch

if TYPE_CHECKING:
    from wordorder.formats.spans import LabelSource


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
        if not (isinstance(batch, LabelledBatch) and self.output in LABELLED_FORMATS):
            return self._run(batch, self.output)
        from wordorder.reorder._batch_spans import warn_of_broken_spans

        written = self._run(batch, "order")
        orders = [list(map(int, line.split())) for line in written.text.splitlines()]
        if "damage" not in self.seen and warn_of_broken_spans(batch, orders, self.keep):
            self.seen.add("damage")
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
        call(
            lib.wo_preorder_batch,
            self.model._pointer,
            batch.pointer,
            ffi.new("wo_preorder_run *", run),
            text,
            links,
            orders if self.with_orders else ffi.NULL,
            passed,
        )
        return Written(bytes_of(text), bytes_of(links), passed[0], bytes_of(orders))

    def _joined(self, batch: Batch) -> CData:
        if not self.keep:
            return ffi.NULL
        from wordorder.reorder._batch_spans import own_joins

        joined = b"".join(own_joins(batch, self.keep))
        if any(joined):
            self.seen.add("spans")
        return ffi.from_buffer("bool[]", joined)
