"""Dropping the links that the aligner made only because two words stood near each other.

A very frequent word, such as a particle, can be linked to almost anything. Such a link is
kept only if its two words also tend to occur in the same sentences.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wordorder.align._bitext import Bitext, Integers, LinkSet, Side

FREQUENT_WORDS = 40
# The bar is lower for frequent source words, since a model learns to place them from these links.
MIN_TARGET_PHI = 0.25
MIN_SOURCE_PHI = 0.05


def clean(text: Bitext, links: LinkSet) -> LinkSet:
    source_tokens, target_tokens = text.linked_tokens(links)
    source = _LinkedSide(text.source, source_tokens)
    target = _LinkedSide(text.target, target_tokens)
    weak = _is_weak(target, source, MIN_TARGET_PHI) | _is_weak(source, target, MIN_SOURCE_PHI)
    # Nearly every sentence ends in a full stop, so its coefficient says nothing.
    stops = _is_final_stop(text.source, source_tokens) & _is_final_stop(text.target, target_tokens)
    return links[stops | ~weak]


class _LinkedSide:
    """One side's word in each link, and each distinct pair of a sentence and a word in it."""

    def __init__(self, side: Side, tokens: Integers) -> None:
        self.linked_words = side.words[tokens]
        self.sentence_count = len(side.starts) - 1
        pairs = np.unique(side.sentence_of_token * side.vocabulary_size + side.words)
        self.sentences, self.words = np.divmod(pairs, side.vocabulary_size)
        self.counts = np.bincount(self.words, minlength=side.vocabulary_size)


def _is_weak(side: _LinkedSide, other: _LinkedSide, min_phi: float) -> NDArray[np.bool_]:
    """For each link, whether it joins a frequent word of `side` to a word that is unrelated."""
    weak = np.zeros(len(side.linked_words), bool)
    for frequent in np.argsort(-side.counts, kind="stable")[:FREQUENT_WORDS]:
        has_frequent = np.zeros(side.sentence_count, bool)
        has_frequent[side.sentences[side.words == frequent]] = True
        cooccurring = other.words[has_frequent[other.sentences]]
        together = np.bincount(cooccurring, minlength=len(other.counts))
        phi = _phi_coefficient(
            together, other.counts, int(side.counts[frequent]), side.sentence_count
        )
        is_frequent = side.linked_words == frequent
        weak[is_frequent] = phi[other.linked_words[is_frequent]] <= min_phi
    return weak


def _phi_coefficient(
    together: Integers, first: Integers, second: int, total: int
) -> NDArray[np.float64]:
    """The correlation of two words over `total` sentences, from how many have both and each."""
    variances = first * (total - first) * float(second * (total - second))
    return np.asarray((total * together - first * second) / np.sqrt(np.maximum(variances, 1)))


def _is_final_stop(side: Side, tokens: Integers) -> NDArray[np.bool_]:
    is_last = side.starts[side.sentence_of_token[tokens] + 1] == tokens + 1
    return np.asarray(is_last & side.is_punctuation[side.words[tokens]])
