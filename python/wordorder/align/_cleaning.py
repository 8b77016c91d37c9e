"""Dropping the links that the aligner made only because two words stood near each other.

A very frequent target word, such as a particle, can be linked to almost anything. Such a link is
kept only if its two words also tend to occur in the same sentences.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wordorder.align._bitext import Bitext, Integers, LinkSet, Side

FREQUENT_WORDS = 40
MIN_PHI = 0.25


def clean(text: Bitext, links: LinkSet) -> LinkSet:
    source_tokens, target_tokens = text.linked_tokens(links)
    source_words = text.source.words[source_tokens]
    target_words = text.target.words[target_tokens]
    source, target = _Occurrences(text.source), _Occurrences(text.target)

    kept = np.ones(len(links), bool)
    for frequent in np.argsort(-target.counts, kind="stable")[:FREQUENT_WORDS]:
        has_frequent = np.zeros(len(text), bool)
        has_frequent[target.sentences[target.words == frequent]] = True
        together = np.bincount(
            source.words[has_frequent[source.sentences]], minlength=len(source.counts)
        )
        phi = _phi_coefficient(together, source.counts, int(target.counts[frequent]), len(text))
        suspects = target_words == frequent
        kept[suspects] = phi[source_words[suspects]] > MIN_PHI

    # Nearly every sentence ends in a full stop, so its coefficient says nothing.
    kept |= _is_final_stop(text.source, source_tokens) & _is_final_stop(text.target, target_tokens)
    return links[kept]


class _Occurrences:
    """Each distinct pair of a sentence and a word in it, and how many sentences have each word."""

    def __init__(self, side: Side) -> None:
        pairs = np.unique(side.sentence_of_token * side.vocabulary_size + side.words)
        self.sentences, self.words = np.divmod(pairs, side.vocabulary_size)
        self.counts = np.bincount(self.words, minlength=side.vocabulary_size)


def _phi_coefficient(
    together: Integers, source: Integers, target: int, total: int
) -> NDArray[np.float64]:
    """The correlation of two words over `total` sentences, from how many have both and each."""
    variances = source * (total - source) * float(target * (total - target))
    return np.asarray((total * together - source * target) / np.sqrt(np.maximum(variances, 1)))


def _is_final_stop(side: Side, tokens: Integers) -> NDArray[np.bool_]:
    is_last = side.starts[side.sentence_of_token[tokens] + 1] == tokens + 1
    return np.asarray(is_last & side.is_punctuation[side.words[tokens]])
