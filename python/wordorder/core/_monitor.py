"""Giving a model its input as it had it in training, and warning when that cannot be done."""

from __future__ import annotations

import logging

from wordorder._native import CData, call, ffi, lib, owned
from wordorder.formats._batch import Batch

log = logging.getLogger(__name__)


class Monitor:
    """Watches one run of a `wo_model *`, and gives each kind of warning at most once."""

    def __init__(self, model: CData) -> None:
        self._model = model
        self._pointer = owned(lib.wo_monitor_new(model), lib.wo_monitor_free)
        self._reads_upos = lib.wo_model_profile(model).tag_column == lib.WO_UPOS

    def prepare(self, batch: Batch) -> Batch:
        """Change the batch's tags to those that the model reads, and return it."""
        if self._reads_upos:
            call(lib.wo_prefer_upos, batch.pointer)
        lib.wo_monitor_add_batch(self._pointer, batch.pointer)
        while warning := lib.wo_monitor_warning(self._pointer):
            log.warning("%s", ffi.string(warning).decode(errors="replace"))
        return batch
