"""Choosing among forced sentences, as in section 3.4 of Nakagawa (2015)."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

MEAN_LENGTH, LENGTH_DEVIATION = 20, 8
_NGRAM = 5


def without_boilerplate(sentences: Iterable[Sequence[str]]) -> NDArray[np.intp]:
    """The positions of the sentences that share no 5-gram with another."""
    hashes, counts = array("q"), array("q")
    for tokens in sentences:
        own = {hash(tuple(tokens[i : i + _NGRAM])) for i in range(len(tokens) - _NGRAM + 1)}
        hashes.extend(own)
        counts.append(len(own))
    _, inverse, occurrences = np.unique(hashes, return_inverse=True, return_counts=True)
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.setdiff1d(np.arange(len(counts)), owners[occurrences[inverse] > 1])


def resampled(lengths: Sequence[int], size: int, seed: int) -> NDArray[np.intp]:
    """The positions, in order, of a sample whose lengths follow the normal curve where they can.

    Each length that occurs has a quota in proportion to the curve. A length that has too few
    sentences gives them all, and none is taken twice.
    """
    if not lengths:
        return np.arange(0)
    shuffled = np.random.default_rng(seed).permutation(len(lengths))
    grouped = shuffled[np.argsort(np.asarray(lengths)[shuffled], kind="stable")]
    values, starts, counts = np.unique(np.sort(lengths), return_index=True, return_counts=True)
    # Without the floor, a very long sentence's density would be 0, and its turn infinite.
    density = np.maximum(np.exp(-0.5 * ((values - MEAN_LENGTH) / LENGTH_DEVIATION) ** 2), 1e-100)
    share = density / density.sum()
    # As the quotas' total grows, each sentence is taken when it reaches the sentence's turn.
    ranks = np.arange(len(lengths)) - np.repeat(starts, counts)
    turns = (ranks + 0.5) / np.repeat(share, counts)
    return np.sort(grouped[np.argsort(turns, kind="stable")[:size]])
