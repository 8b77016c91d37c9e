"""Choosing a start from a sample of the bitext, with no manual links.

An aligner favours links that keep the order which it is given, so its links flatter that order,
and also any model that learned from them. The starts are therefore judged on anchors: the links
that it finds both in the unchanged source and in the reversed one, which owe nothing to position.
"""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from wordorder._progress import Progress
from wordorder.align._bitext import Bitext, LinkSet
from wordorder.align._cleaning import clean
from wordorder.align._eflomal import Effort, Eflomal
from wordorder.align._starts import TREE_RULES, Start, orders_of, token_order
from wordorder.align.word_links import WordLinks
from wordorder.core.order_metrics import score_orders
from wordorder.reorder.btg import BtgPreorderer

_TRIAL_EFFORT = Effort(iterations=0.3, samplers=1)
_TRIAL_PASSES = 2
_MAX_ROUNDS = 3
# Languages are left alone if the unchanged order already has this tau.
_CLOSE_TAU = 95
# A start must gain this much tau on the anchors to replace the one before it.
_MIN_GAIN = 0.5
# One sentence in so many is held back from the models, to judge them on.
_HELD_BACK_ONE_IN = 10
# With fewer linked sentences a model learns too little, and too few are left to judge it on.
_MIN_SENTENCES_FOR_A_MODEL = 500

log = logging.getLogger(__name__)


class StartChooser:
    def __init__(self, sample: Bitext, aligner: Eflomal, threads: int, progress: Progress) -> None:
        self._sample = sample
        self._aligner = aligner
        self._threads = threads
        self._progress = progress
        self._learns = len(sample) >= _MIN_SENTENCES_FOR_A_MODEL
        self._judged = range(0, len(sample), _HELD_BACK_ONE_IN if self._learns else 1)

    def choose(self) -> Start:
        unchanged = self._links_after("unchanged")
        tau = self._tau("unchanged", unchanged)
        if tau >= _CLOSE_TAU:
            log.info("start: unchanged, since the two orders are close (tau %.1f)", tau)
            return "unchanged"
        backwards = self._links_after("reversed")
        anchors = np.intersect1d(unchanged, backwards)

        best: Start = "unchanged"
        best_tau = self._tau(best, anchors)
        scores = [f"unchanged {best_tau:.1f}"]
        for rule in TREE_RULES if self._sample.has_trees else ():
            tau = self._tau(rule, anchors)
            scores.append(f"{rule} {tau:.1f}")
            if tau >= best_tau + _MIN_GAIN:
                best, best_tau = rule, tau

        for number in range(1, _MAX_ROUNDS + 1) if self._learns else ():
            # Each of the first two alignments finds links that the other's order hides.
            links = (
                np.union1d(unchanged, backwards) if best == "unchanged" else self._links_after(best)
            )
            model = self._train(links, number)
            if model is None:
                break
            tau = self._tau(model, anchors)
            scores.append(f"model {number} {tau:.1f}")
            if tau < best_tau + _MIN_GAIN:
                break
            best, best_tau = model, tau
            name = f"model {number}, learned from a sample"
        log.info(
            "start: %s (tau on links that do not depend on the start: %s)",
            best if isinstance(best, str) else name,
            ", ".join(scores),
        )
        return best

    def _links_after(self, start: Start) -> LinkSet:
        stage = f"aligning a sample, {start if isinstance(start, str) else 'preordered'}"
        order = token_order(start, self._sample, self._threads)
        return clean(self._sample, self._aligner.align(self._sample, order, _TRIAL_EFFORT, stage))

    def _tau(self, start: Start, links: LinkSet) -> float:
        """Where nothing is linked, nothing speaks against an order, so it scores 100."""
        by_sentence = WordLinks._of([self._sample.positions(links)])
        with _quiet():
            orders = orders_of(start, self._sample.sentences(self._judged), self._threads)
            tau = score_orders((by_sentence[place] for place in self._judged), orders).tau
        return 100 if tau is None else tau

    def _train(self, links: LinkSet, number: int) -> BtgPreorderer | None:
        """None if too few sentences have links to learn from."""
        pairs, counts = self._sample.positions(links)
        by_sentence = WordLinks._of([(pairs, counts)])
        chosen = [p for p in range(len(self._sample)) if p not in self._judged and counts[p] > 1]
        if len(chosen) < _MIN_SENTENCES_FOR_A_MODEL // 2:
            return None
        self._progress.report(f"training model {number} on the sample", 0)
        with _quiet():
            return BtgPreorderer.train(
                self._sample.sentences(chosen),
                (by_sentence[place] for place in chosen),
                passes=_TRIAL_PASSES,
                hold_back=False,
                threads=self._threads,
            )


@contextmanager
def _quiet() -> Iterator[None]:
    """Hides a trial model's messages, which would seem to be about the user's own model."""
    library = logging.getLogger("wordorder")
    level = library.level
    library.setLevel(logging.ERROR)
    try:
        yield
    finally:
        library.setLevel(level)
