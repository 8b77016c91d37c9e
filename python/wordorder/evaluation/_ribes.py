"""RIBES (Isozaki and others, 2010): rank correlation between a translation and its reference."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

ALPHA, BETA = 0.25, 0.10


def sentence_ribes(hypothesis: Sequence[str], reference: Sequence[str]) -> float:
    """The score is from 0 to 1."""
    places = _reference_places(hypothesis, reference)
    count = len(places)
    if count < 2 and not count == len(reference) == 1:
        return 0.0
    tau = _ascending_pairs(places) / math.comb(count, 2) if count > 1 else 1
    brevity = min(1, math.exp(1 - len(reference) / len(hypothesis)))
    return tau * math.pow(count / len(hypothesis), ALPHA) * math.pow(brevity, BETA)


def _ascending_pairs(places: Sequence[int]) -> int:
    earlier: list[int] = []
    pairs = 0
    for place in places:
        below = bisect_left(earlier, place)
        earlier.insert(below, place)
        pairs += below
    return pairs


def _reference_places(hypothesis: Sequence[str], reference: Sequence[str]) -> list[int]:
    """Each word is placed by its shortest context that is unique on both sides, left ones first."""
    lefts = _unique_contexts(hypothesis, reference)
    rights = reversed(list(_unique_contexts(hypothesis[::-1], reference[::-1])))
    places = []
    for left, right in zip(lefts, rights, strict=True):
        if left and (not right or left[0] <= right[0]):
            places.append(left[1])
        elif right:
            places.append(len(reference) - 1 - right[1])
    return places


def _unique_contexts(
    hypothesis: Sequence[str], reference: Sequence[str]
) -> Iterator[tuple[int, int] | None]:
    """For each word, the length and reference place of the shortest unique n-gram that it ends."""
    matches = zip(_matches(hypothesis, reference), _matches(hypothesis, hypothesis), strict=True)
    for in_reference, in_hypothesis in matches:
        # The longest match on each side is the one to keep; the n-gram must outgrow the others.
        rivals = sorted(in_reference.values())[:-1] + sorted(in_hypothesis.values())[:-1]
        length = max(rivals, default=0) + 1
        yield next(((length, j) for j, run in in_reference.items() if run >= length), None)


def _matches(words: Sequence[str], text: Sequence[str]) -> Iterator[dict[int, int]]:
    """For each word, its places in `text`, with how many words match up to and including it."""
    places: dict[str, list[int]] = {}
    for place, word in enumerate(text):
        places.setdefault(word, []).append(place)
    runs: dict[int, int] = {}
    for word in words:
        runs = {place: runs.get(place - 1, 0) + 1 for place in places.get(word, ())}
        yield runs
