"""A bitext as arrays of word numbers, and its links and orders as arrays beside them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from wordorder._native import call, ffi, lib, string_of
from wordorder.formats._batch import Batch
from wordorder.formats._batching import BATCH_SIZE
from wordorder.formats._corpus import Corpus
from wordorder.formats.sentence import Sentence

Integers: TypeAlias = NDArray[np.int64]
# Sorted links, each as one number: its source token's index in the whole side, times
# LINK_BASE, plus its target position. So sets of links are joined by numpy's set operations.
LinkSet: TypeAlias = Integers
LINK_BASE: int = lib.WO_MAX_WORDS

# Words that share this many letters are aligned as one, which pools a word's inflected forms.
_STEM_LETTERS = 5


@dataclass(frozen=True)
class Side:
    """Sentences of one language, end to end. Sentence k runs from starts[k] to starts[k + 1]."""

    words: Integers
    starts: Integers
    # For each word of the whole vocabulary, whether it has no letter or digit.
    is_punctuation: NDArray[np.bool_]

    @property
    def vocabulary_size(self) -> int:
        return len(self.is_punctuation)

    @property
    def sentence_of_token(self) -> Integers:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


class NumberedCorpus:
    """Gives the same number to words that differ in case or, with `stems`, in their endings."""

    def __init__(self, corpus: Corpus, *, stems: bool) -> None:
        self.corpus = corpus
        vocabulary = lib.wo_corpus_words(corpus.pointer)
        words = [string_of(vocabulary.strings[i]).lower() for i in range(vocabulary.count)]
        if stems:
            words = [word[:_STEM_LETTERS] if word.isalpha() else word for word in words]
        numbers: dict[str, int] = {}
        self._numbers = np.array([numbers.setdefault(word, len(numbers)) for word in words])
        self._is_punctuation = np.array([not any(map(str.isalnum, word)) for word in numbers])

    def side(self, indices: Sequence[int]) -> Side:
        length = ffi.new("size_t *")
        sentences = []
        for index in indices:
            ids = lib.wo_corpus_word_ids(self.corpus.pointer, index, length)
            sentences.append(ffi.buffer(ids, 4 * length[0])[:])
        words = self._numbers[np.frombuffer(b"".join(sentences), np.uint32)]
        starts = np.cumsum([0, *(len(sentence) // 4 for sentence in sentences)])
        return Side(words, starts, self._is_punctuation)


class Bitext:
    """The sentence pairs at `indices`: a sample of a corpus, or a chunk of it."""

    def __init__(
        self, source: NumberedCorpus, target: NumberedCorpus, indices: Sequence[int]
    ) -> None:
        self.indices = indices
        self.corpora = source.corpus, target.corpus
        self.source = source.side(indices)
        self.target = target.side(indices)

    def __len__(self) -> int:
        return len(self.indices)

    @property
    def has_trees(self) -> bool:
        return bool(lib.wo_corpus_annotations(self.corpora[0].pointer) & lib.WO_TREE)

    def sentences(self, chosen: Sequence[int] | None = None) -> Iterator[Sentence]:
        """The source sentences with their annotations: all, or those at the `chosen` places."""
        indices = self.indices if chosen is None else [self.indices[place] for place in chosen]
        record = ffi.new("wo_record *")
        for first in range(0, len(indices), BATCH_SIZE):
            batch = Batch()
            arena = ffi.addressof(batch.pointer, "arena")
            for index in indices[first : first + BATCH_SIZE]:
                if not lib.wo_corpus_get(self.corpora[0].pointer, index, arena, record):
                    raise MemoryError
                call(lib.wo_batch_append, batch.pointer, record[0])
            yield from batch

    def linked_tokens(self, links: LinkSet) -> tuple[Integers, Integers]:
        """The index of each link's token in the source side, and in the target side."""
        source, position = np.divmod(links, LINK_BASE)
        return source, self.target.starts[self.source.sentence_of_token[source]] + position

    def positions(self, links: LinkSet) -> tuple[NDArray[np.uint16], Integers]:
        """A row of two positions for each link, and how many links each sentence has."""
        token, target = np.divmod(links, LINK_BASE)
        sentence = self.source.sentence_of_token[token]
        pairs = np.column_stack([token - self.source.starts[sentence], target])
        return pairs.astype(np.uint16), np.bincount(sentence, minlength=len(self))
