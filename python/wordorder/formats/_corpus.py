"""Training data in C's memory."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import Literal

from wordorder._native import call, lib, owned
from wordorder._progress import Progress
from wordorder.errors import InputError, check_choice
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches, bitext_batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike

# The most that a model may rely on, and so need from its input.
Use = Literal["words", "tags", "tree"]
DEFAULT_USE: Use = "tree"
_USABLE = {"words": 0, "tags": lib.WO_TAGS, "tree": lib.WO_TAGS | lib.WO_TREE}

log = logging.getLogger(__name__)


class Corpus:
    """`pointer` is a `wo_corpus *`."""

    def __init__(self, use: Use = DEFAULT_USE, pass_over_limit: bool = False) -> None:
        check_choice("use", use, tuple(_USABLE))
        self.pointer = owned(lib.wo_corpus_new(_USABLE[use]), lib.wo_corpus_free)
        self._pass_over_limit = pass_over_limit

    def __len__(self) -> int:
        return int(lib.wo_corpus_size(self.pointer))

    def _add(self, batch: Batch, progress: Progress) -> None:
        call(lib.wo_corpus_add, self.pointer, batch.pointer, self._pass_over_limit)
        progress.report("reading", len(self))

    def _finish(self) -> Corpus:
        if skipped := lib.wo_corpus_skipped(self.pointer):
            log.warning("sentences left out for being over a limit: %d", skipped)
        if not lib.wo_corpus_words(self.pointer).count:
            raise InputError("the corpus has no words; give a file with a sentence on each line")
        return self


def read_corpus(
    sentences: Iterable[SentenceLike],
    alignments: Alignments | None,
    progress: Progress,
    *,
    use: Use = DEFAULT_USE,
    pass_over_limit: bool = False,
) -> Corpus:
    corpus = Corpus(use, pass_over_limit)
    for batch in batches(sentences, alignments, full=True, any_line=pass_over_limit):
        corpus._add(batch, progress)
    return corpus._finish()


def read_bitext(
    source: Iterable[SentenceLike],
    target: Iterable[SentenceLike],
    alignments: Alignments | None,
    progress: Progress,
    *,
    use: Use = DEFAULT_USE,
    pass_over_limit: bool = False,
) -> tuple[Corpus, Corpus]:
    """The source corpus holds the links. Where a side was over a limit, that side is empty."""
    sides = Corpus(use, pass_over_limit), Corpus(use, pass_over_limit)
    for pair in bitext_batches(source, target, alignments, any_line=pass_over_limit):
        for corpus, batch in zip(sides, pair, strict=True):
            corpus._add(batch, progress)
    return sides[0]._finish(), sides[1]._finish()
