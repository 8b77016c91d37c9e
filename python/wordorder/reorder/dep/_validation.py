"""Trying the regression on held-back sentences, and choosing its confidence threshold there."""

from __future__ import annotations

import logging
import math
import random
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wordorder._native import CData, call, ffi, lib, new_arena
from wordorder._parallel import ordered_map
from wordorder.formats._corpus import Corpus
from wordorder.reorder._held_back import MIN_USEFUL_GAIN
from wordorder.reorder.dep._regression import Learner, Regression

# This holds the number of crossing links in each held-back sentence.
Crossings = NDArray[np.int64]

EVEN, NEVER = 0.5, 1.0
# The thresholds that are tried stand in order of preference.
THRESHOLDS = (EVEN, 0.45, 0.55, 0.4, 0.6, 0.7, 0.8, 0.9)
HELD_BACK = 5000
FOLDS = 5
# A gain must show on so many sentences, and not only in the long run: one bad swap can undo dozens
# of good ones.
SHORT_TEXT = 1000
MIN_SENTENCES = 20
# Holding back this share costs too little to be worth another fit.
NEGLIGIBLE_SHARE = 0.05

log = logging.getLogger(__name__)


def train_and_validate(
    learner: Learner, threshold: float | None, threads: int
) -> tuple[CData, dict[str, Any]]:
    """A `wo_model *`, with the given threshold or the best, and facts for its record."""
    size = len(learner.corpus)
    if size < MIN_SENTENCES:
        log.warning("too few sentences to hold any back, so the model is untested")
        return learner.fit([]).model(threshold or EVEN), {}

    candidates = (*((threshold,) if threshold else THRESHOLDS), NEVER)
    folds, counts = held_back_folds(size, learner.seed), []
    for fold in folds:
        regression = learner.fit(fold)
        learner.progress.report("trying held-back sentences", 0)
        count = partial(_count_crossings, learner.corpus, fold, regression)
        counts.append(list(ordered_map(count, candidates, threads)))
    crossings = dict(zip(candidates, np.hstack(counts), strict=True))
    chosen = threshold or choose_threshold(crossings)
    if len(folds[0]) > NEGLIGIBLE_SHARE * size:
        regression = learner.fit([])
    learner.progress.close()
    _report(crossings, chosen)
    before, after = int(crossings[NEVER].sum()), int(crossings[chosen].sum())
    left = round(100 * after / before, 2) if before else None
    held_back = {"sentences": len(crossings[NEVER]), "crossing": left}
    return regression.model(chosen), {"held_back": held_back}


def held_back_folds(size: int, seed: int) -> list[list[int]]:
    """One set from a large corpus. A small one is cross-validated, to have enough to judge by."""
    chosen = random.Random(seed).sample(range(size), min(size, HELD_BACK))
    count = math.ceil(FOLDS * len(chosen) / size)
    return [chosen[fold::count] for fold in range(count)]


def choose_threshold(crossings: Mapping[float, Crossings]) -> float:
    """Of the thresholds that surely do no harm, the nearest to even odds, or one surely better."""

    def gain(threshold: float, over: float) -> float:
        """The mean of the crossings saved, less two standard errors on a short text."""
        saved = crossings[over] - crossings[threshold]
        standard_error = saved.std() / math.sqrt(min(len(saved), SHORT_TEXT))
        return float(saved.mean() - 2 * standard_error)

    safe = [threshold for threshold in crossings if gain(threshold, over=NEVER) >= 0]
    return max(safe, key=lambda threshold: gain(threshold, over=safe[0]))


def _count_crossings(
    corpus: Corpus, sentences: Sequence[int], regression: Regression, threshold: float
) -> list[int]:
    model, stored, scratch = regression.model(threshold), new_arena(), new_arena()
    record, result = ffi.new("wo_record *"), ffi.new("wo_preordering *")
    sentence = ffi.addressof(record, "sentence")
    options = ffi.new("wo_preorder_options *", {"nbest": 1})
    counts = []
    for index in sentences:
        lib.wo_arena_reset(stored)
        if not lib.wo_corpus_get(corpus.pointer, index, stored, record):
            raise MemoryError
        call(lib.wo_apply_preorder, model, sentence, options, scratch, result)
        order, totals = result.orders[0].positions, ffi.new("wo_order_totals *")
        links = record.links, record.link_count
        call(lib.wo_score_order, order, sentence.length, *links, scratch, totals)
        counts.append(totals.crossing_after)
    return counts


def _report(crossings: Mapping[float, Crossings], threshold: float) -> None:
    before, after = int(crossings[NEVER].sum()), int(crossings[threshold].sum())
    sentences = len(crossings[NEVER])
    if after < before:
        log.info(
            "on %d held-back sentences, %.1f%% of the crossing links are left, at threshold %g",
            *(sentences, 100 * after / before, threshold),
        )
        if 100 * (before - after) < MIN_USEFUL_GAIN * before:
            log.warning("the model barely reorders; check the word links, or train on more text")
        return
    log.warning(
        "the model does not beat the unchanged order: on %d held-back sentences it leaves %d "
        "crossing links of %d, at threshold %g%s",
        *(sentences, after, before, threshold),
        ", which swaps nothing; --threshold sets another" if threshold == NEVER else "",
    )
