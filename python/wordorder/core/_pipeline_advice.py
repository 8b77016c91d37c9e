"""Suggesting a spaCy pipeline. A model only names its own, since loading one runs code."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator

from wordorder.core._record import recorded_fact
from wordorder.core.model import Model
from wordorder.errors import InputError
from wordorder.formats._batch import Batch
from wordorder.formats.labelled import LabelledBatch

log = logging.getLogger(__name__)


def suggesting_pipeline(model: Model, work: Iterable[Batch]) -> Iterator[Batch]:
    """The same batches, with advice if the first sentence seems to need a pipeline."""
    remaining = iter(work)
    for batch in remaining:
        first = next((index for index, length in enumerate(batch.lengths()) if length), None)
        if first is not None:
            _advise(model, batch, first)
        yield batch
        if first is not None:
            yield from remaining


def _advise(model: Model, batch: Batch, index: int) -> None:
    pipeline = str(recorded_fact(model._pointer, "spacy") or "")
    labelled = isinstance(batch, LabelledBatch)
    if not (pipeline or labelled):
        return
    import shlex

    shown = shlex.quote(pipeline) if pipeline and pipeline.isprintable() else "PIPELINE"
    flag = f"--spacy {shown}"
    sentence = batch[index]
    given = {"tags": sentence.tags, "tree": sentence.heads}
    if lacking := [name for name in sorted(model.needs) if not given[name]]:
        remedy = "as in training" if pipeline else "with a pipeline that adds what is lacking"
        raise InputError(
            f"{batch.place(index)}: the sentence has no {' or '.join(lacking)}, which the model "
            f"needs; give {flag}, {remedy}"
        )
    if not (labelled or sentence._conll or sentence.tags):
        log.warning("the model's text was tokenised by spaCy; if this is raw, give %s", flag)
