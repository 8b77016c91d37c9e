"""Training a dep model on a treebank: reading it, and saying what it did and did not settle."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Iterator
from typing import Any

from wordorder._native import call, lib
from wordorder._progress import Progress
from wordorder.formats._batching import batches
from wordorder.formats._corpus import UNIVERSAL_TAGS, Corpus, read_corpus
from wordorder.formats.sentence import Sentence, Sentences
from wordorder.reorder.dep._treebank_counts import LEFT, RELATIONS, RIGHT, TreebankCounts

log = logging.getLogger(__name__)

_MIN_TREES = 100
# A model is called unsure if more than this share of the dependents have no settled side.
_MAX_UNSETTLED_SHARE = 0.1
# The model reads any subtype as its relation. These are common enough that it must not call them
# unknown.
_COMMON_SUBTYPES = (
    *("acl:relcl", "advmod:emph", "aux:pass", "compound:lvc", "compound:prt", "csubj:pass"),
    *("det:poss", "expl:pv", "flat:foreign", "flat:name", "mark:rel", "nmod:poss", "nmod:tmod"),
    *("nmod:unmarked", "nsubj:pass", "nummod:gov", "obl:agent", "obl:arg", "obl:mod", "obl:tmod"),
    "obl:unmarked",
)


def count_treebank(sentences: Sentences) -> TreebankCounts:
    def with_upos() -> Iterator[Sentence]:
        for batch in batches(sentences, full=True):
            call(lib.wo_prefer_upos, batch.pointer)
            yield from batch

    return TreebankCounts(with_upos())


def expected_input(*treebanks: TreebankCounts | None) -> Corpus:
    """A corpus with the tags and relations that the model understands, and with no real word."""
    labels = {*RELATIONS, *_COMMON_SUBTYPES}.union(*(each.labels for each in treebanks if each))
    words = [(tag, "root") for tag in UNIVERSAL_TAGS] + [("X", label) for label in labels]
    # What occurs only once would be taken as a sign of more labels to come.
    sentences = [Sentence(["_"], [tag], None, [0], [label]) for tag, label in sorted(words) * 2]
    with Progress(False) as silent:
        return read_corpus(sentences, None, silent, tags="upos")


def report(target: TreebankCounts, threshold: float) -> dict[str, Any]:
    """Log what the treebank shows, and return it as facts for the model's record."""
    directions = target.directions(threshold)
    before, after, unsettled = (directions[side] for side in (LEFT, RIGHT, None))
    dependents = before.total() + after.total() + unsettled.total()
    share = unsettled.total() / max(dependents, 1)
    log.info(
        "from %d trees: before the head, %s; after it, %s",
        target.trees,
        _commonest(before),
        _commonest(after),
    )
    if share > _MAX_UNSETTLED_SHARE:
        log.warning(
            "the model is unsure: %.0f%% of the treebank's dependents (%s) have no settled side, "
            "so they mostly keep the source's order; check that reordering helps your task",
            100 * share,
            _commonest(unsettled),
        )
    if target.trees < _MIN_TREES:
        log.warning("the model is unsure: %d trees are few; give a few hundred", target.trees)
    if not target.head_tags.keys() & (UNIVERSAL_TAGS - {"_"}):
        log.warning("the treebank has no UPOS tags, so the model goes by relations alone")
    return {
        "sentences": target.trees,
        "words": target.labels.total(),
        "vocabulary": 0,
        "before_head": sorted(before),
        "after_head": sorted(after),
        "unsettled": sorted(unsettled),
    }


def _commonest(labels: Counter[str]) -> str:
    return " ".join(label for label, _ in labels.most_common(8)) or "nothing"
