"""Training data in C's memory."""

from __future__ import annotations

import logging
from copy import copy
from typing import Literal, get_args

from wordorder._native import call, ffi, lib, owned, string_of
from wordorder._progress import Progress
from wordorder.errors import InputError, check_choice
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches, bitext_batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences

# The most that a model may rely on, and so need from its input.
Use = Literal["words", "tags", "tree"]
DEFAULT_USE: Use = "tree"
_USABLE = {"words": 0, "tags": lib.WO_TAGS, "tree": lib.WO_TAGS | lib.WO_TREE}

# The columns of CoNLL-U that hold tags.
TagColumn = Literal["upos", "xpos"]
UNIVERSAL_TAGS = {
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON"),
    *("PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X", "_"),
}

log = logging.getLogger(__name__)


class Corpus:
    """`pointer` is a `wo_corpus *`."""

    def __init__(
        self,
        use: Use = DEFAULT_USE,
        pass_over_limit: bool = False,
        tags: TagColumn | None = None,
        *,
        prefer_upos: bool = False,
    ) -> None:
        check_choice("tags", tags, (None, *get_args(TagColumn)))
        check_choice("use", use, tuple(_USABLE))
        self.pointer = owned(lib.wo_corpus_new(_USABLE[use]), lib.wo_corpus_free)
        self._pass_over_limit = pass_over_limit
        self._tags, self._tag_counts = tags, ffi.new("wo_tag_counts *")
        self._prefer_upos = prefer_upos or tags == "upos"
        self._whole: Corpus | None = None

    def __len__(self) -> int:
        return int(lib.wo_corpus_size(self.pointer))

    @property
    def tag_column(self) -> TagColumn | None:
        """Where a treebank has tags like the corpus's, if that is known."""
        counts, tags = self._tag_counts, lib.wo_corpus_tags(self.pointer)
        if self._tags or not tags.count:
            return self._tags
        universal = {string_of(tags.strings[i]) for i in range(tags.count)} <= UNIVERSAL_TAGS
        if (counts.upos and not counts.xpos) or (universal and not counts.differing):
            return "upos"
        return "xpos" if counts.xpos else None

    def split(self, count: int) -> tuple[Corpus, Batch]:
        """All but `count` sentences, and those sentences, which last only as long as the corpus."""
        rest, held_back = copy(self), Batch()
        pointer = lib.wo_corpus_split(self.pointer, count, held_back.pointer)
        rest.pointer, rest._whole = owned(pointer, lib.wo_corpus_free), self
        return rest, held_back

    def _add(self, batch: Batch, progress: Progress) -> None:
        lib.wo_count_tags(batch.pointer, self._tag_counts)
        if self._prefer_upos:
            call(lib.wo_prefer_upos, batch.pointer)
        call(lib.wo_corpus_add, self.pointer, batch.pointer, self._pass_over_limit)
        progress.report("reading", len(self))

    def _finish(self) -> Corpus:
        if skipped := lib.wo_corpus_skipped(self.pointer):
            log.warning("sentences left out for being over a limit: %d", skipped)
        if not lib.wo_corpus_words(self.pointer).count:
            raise InputError("the corpus has no words; give a file with a sentence on each line")
        if self._tags:
            self._check_tags(self._tags)
        return self

    def _check_tags(self, column: TagColumn) -> None:
        if self._tag_counts.words and not getattr(self._tag_counts, column):
            raise InputError(
                f"the sentences have nothing in their {column.upper()} column; fill it, or leave "
                "out --tags"
            )
        if not lib.wo_corpus_annotations(self.pointer) & lib.WO_TAGS:
            log.warning("the model will use no tags, so --tags %s does nothing", column)


def read_corpus(
    sentences: Sentences,
    alignments: Alignments | None,
    progress: Progress,
    *,
    use: Use = DEFAULT_USE,
    tags: TagColumn | None = None,
    pass_over_limit: bool = False,
) -> Corpus:
    corpus = Corpus(use, pass_over_limit, tags)
    for batch in batches(sentences, alignments, full=True, any_line=pass_over_limit):
        corpus._add(batch, progress)
    return corpus._finish()


def read_bitext(
    source: Sentences,
    target: Sentences,
    alignments: Alignments | None,
    progress: Progress,
    *,
    use: Use = DEFAULT_USE,
    tags: TagColumn | None = None,
    prefer_upos: bool = False,
    pass_over_limit: bool = False,
) -> tuple[Corpus, Corpus]:
    """The source takes the links and `tags`. Where a side was over a limit, that side is empty.

    `prefer_upos` reads the source as a model of UPOS does, which takes XPOS if there is no other.
    """
    sides = (
        Corpus(use, pass_over_limit, tags, prefer_upos=prefer_upos),
        Corpus(use, pass_over_limit),
    )
    for pair in bitext_batches(source, target, alignments, any_line=pass_over_limit):
        for corpus, batch in zip(sides, pair, strict=True):
            corpus._add(batch, progress)
    return sides[0]._finish(), sides[1]._finish()
