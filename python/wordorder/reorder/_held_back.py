"""Trying a new model on sentences that it has not seen, and saying when it is of little use."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from wordorder._native import call, ffi, lib
from wordorder.core.model import Model
from wordorder.core.order_metrics import score_orders
from wordorder.errors import InputError
from wordorder.formats._batch import Batch, Links
from wordorder.formats._corpus import Corpus
from wordorder.formats.sentence import SentenceLike
from wordorder.reorder.edge_scorer import EdgeScorer
from wordorder.reorder.preorderer import Preorderer

M = TypeVar("M", bound=Model)
Scores: TypeAlias = dict[str, float | None]

MIN_HELD_BACK, MAX_HELD_BACK = 50, 500
# From this size up, the held-back sentences are too small a share to be worth a second training.
LARGE_CORPUS = 2500
# A model that mends less than this percentage of what it could is of little use.
MIN_USEFUL_GAIN = 5

_ADVICE = "check the word links, or train on more text"

log = logging.getLogger(__name__)


def train_and_try(
    corpus: Corpus, train: Callable[[Corpus], M], judge: Callable[[M, Batch, str], Scores]
) -> M:
    """A model with its held-back scores. `judge` is told which sort of sentences it has."""
    size = len(corpus)
    tried: M | None
    if size >= LARGE_CORPUS:
        count = min(max(size // 100, MIN_HELD_BACK), MAX_HELD_BACK)
        rest, held_back = corpus.split(count)
        model = tried = train(rest)
    else:
        model = train(corpus)
        rest, held_back = corpus.split(size // 5)
        try:
            tried = train(rest) if size >= MIN_HELD_BACK else None
        except InputError:  # All the usable links were held back.
            tried = None
    if tried is None:
        return try_on_training_text(model, corpus, judge)
    return model._recording(held_back=judge(tried, held_back, "held-back"))


def try_on_training_text(model: M, corpus: Corpus, judge: Callable[[M, Batch, str], Scores]) -> M:
    """Such scores flatter a model and are not recorded, but they still show up a useless one."""
    _, sample = corpus.split(min(len(corpus), MAX_HELD_BACK))
    judge(model, sample, "training")
    return model


def judge_preorderer(model: Preorderer, batch: Batch, sort: str) -> Scores:
    links = [batch.links(index) for index in range(len(batch))]
    return judge_orders(model, list(batch), links, sort)


def judge_orders(
    model: Preorderer, sentences: Iterable[SentenceLike], links: Sequence[Links], sort: str
) -> Scores:
    orders = [list(order) for order in model.preorder_all(sentences)]
    scores, unchanged = score_orders(links, orders), score_orders(links)
    place = f"{len(orders)} {sort} sentences"
    moved = sum(order != sorted(order) for order in orders)
    if scores.crossing is not None and scores.crossing <= 100 - MIN_USEFUL_GAIN:
        log.info("on %s, %.1f%% of the crossing links are left", place, scores.crossing)
    else:
        beats = scores.crossing is not None and scores.crossing < 100
        log.warning(
            "the model %s%s the unchanged order: it changes %d of %s%s; %s",
            "barely reorders, and " if 4 * moved < len(orders) else "",
            "hardly beats" if beats else "does not beat",
            *(moved, place),
            f", and leaves {scores.crossing:.1f}% of the crossing links" if scores.crossing else "",
            _ADVICE,
        )
    return _rounded(
        sentences=len(orders),
        frs=scores.frs,
        tau=scores.tau,
        crossing=scores.crossing,
        unchanged_frs=unchanged.frs,
        unchanged_tau=unchanged.tau,
    )


def judge_edges(scorer: EdgeScorer, batch: Batch, sort: str) -> Scores:
    totals = ffi.new("wo_edges_attachment_totals *")
    call(lib.wo_edges_count_attachments, batch.pointer, scorer._scores(batch), totals)
    edges = totals.edges or 1
    jumps = totals.non_monotone
    uas = 100 * totals.correct / edges
    monotone = 100 * (totals.edges - jumps) / edges
    found = 100 * totals.non_monotone_correct / jumps if jumps else None
    figures = (
        f"on {len(batch)} {sort} sentences it finds {uas:.1f}% of the edges, and always guessing "
        f"the next word finds {monotone:.1f}%"
    )
    if (found or 0) < MIN_USEFUL_GAIN:
        log.warning("the model barely reorders: %s; %s", figures, _ADVICE)
    elif uas <= monotone:
        log.warning("the model does not beat the unchanged order: %s; %s", figures, _ADVICE)
    else:
        log.info("%s", figures)
    return _rounded(sentences=len(batch), uas=uas, non_monotone_uas=found, monotone_uas=monotone)


def _rounded(**scores: float | None) -> Scores:
    return {name: score and round(score, 2) for name, score in scores.items()}
