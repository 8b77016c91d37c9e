"""Giving the features' models their input as they had it in training."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from wordorder._native import CData, call, ffi, lib
from wordorder.formats._batch import Batch
from wordorder.phrase._system import System

log = logging.getLogger(__name__)


@contextmanager
def search_for(system: System, batch: Batch) -> Iterator[CData]:
    """Lend a search for the batch, and afterwards warn of input that is unlike a model's own."""
    features = system.models.plugins
    models = filter(None, map(lib.wo_feature_model, features))
    # All features get the same tags. If their models differ, one of them will warn.
    if any(lib.wo_model_profile(model).tag_column == lib.WO_UPOS for model in models):
        call(lib.wo_prefer_upos, batch.pointer)
    with system.search() as search:
        yield search
    for line, feature in zip(system.features.plugins, features, strict=True):
        while warning := lib.wo_feature_warning(feature):
            log.warning("%s: %s", line.name, ffi.string(warning).decode(errors="replace"))
