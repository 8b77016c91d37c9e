"""Noticing training text that was never tokenised, before much time is spent on it."""

from __future__ import annotations

import logging
from typing import Literal

from wordorder._native import ffi, lib, string_of
from wordorder.formats._batch import Batch
from wordorder.formats._corpus import Corpus

_SAMPLE_SIZE = 500
# Fewer sentences could all be odd by chance.
_MIN_SENTENCES = 20
# A list of terms also has one word a line, but its words have fewer bytes than this.
_MIN_UNSEGMENTED_BYTES = 24
_PIPELINE_FLAGS = {"source": "--spacy", "target": "--target-spacy"}

log = logging.getLogger(__name__)


def check_tokenisation(corpus: Corpus, side: Literal["source", "target"] = "source") -> None:
    """Warns if most sentences lack spaces between their words, or before their punctuation."""
    batch, record = Batch(), ffi.new("wo_record *")
    arena = ffi.addressof(batch.pointer, "arena")
    sentences = unsegmented = untokenised = 0
    for index in range(0, len(corpus), 1 + len(corpus) // _SAMPLE_SIZE):
        if not lib.wo_corpus_get(corpus.pointer, index, arena, record):
            raise MemoryError
        sentence = ffi.addressof(record, "sentence")
        sentences += sentence.length > 0
        untokenised += lib.wo_looks_untokenised(sentence)
        if sentence.length == 1:
            unsegmented += len(string_of(sentence.words[0]).encode()) >= _MIN_UNSEGMENTED_BYTES
    if sentences < _MIN_SENTENCES or 2 * max(unsegmented, untokenised) <= sentences:
        return
    fault = (
        "have no space between their words"
        if 2 * unsegmented > sentences
        else "have punctuation attached to a word"
    )
    log.warning(
        "the %s text looks untokenised: most of its sentences %s, which makes for poor links and "
        "models; tokenise it first, or give `train` a pipeline as %s",
        side,
        fault,
        _PIPELINE_FLAGS[side],
    )
