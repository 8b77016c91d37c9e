"""Paired bootstrap resampling (Koehn, 2004)."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

Statistics = Sequence[Sequence[float]]


def paired_p_value(
    first: Statistics,
    second: Statistics,
    score: Callable[[list[float]], float],
    resamples: int,
    seed: int,
) -> float:
    """Two-sided: how often a resample's difference strays from the observed one by its whole size.

    Each system has a row for each sentence, and `score` takes the sum of some rows.
    """
    systems = np.array([first, second], float)
    sentences = len(first)

    def difference(times: object) -> float:
        sums = np.matmul(np.asarray(times, float), systems).tolist()
        return score(sums[1]) - score(sums[0])

    observed = difference([1] * sentences)
    random = np.random.default_rng(seed)
    draws = (random.integers(sentences, size=sentences) for _ in range(resamples))
    strays = (difference(np.bincount(draw, minlength=sentences)) - observed for draw in draws)
    return (1 + sum(abs(stray) >= abs(observed) for stray in strays)) / (1 + resamples)
