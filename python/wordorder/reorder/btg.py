"""The BTG preorderer, which needs nothing but word-aligned text."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any, Literal, get_args

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS
from wordorder._progress import Progress
from wordorder.core._tokenisation import check_tokenisation
from wordorder.core.classes import Classes, training_classes
from wordorder.errors import InputError, check_choice, check_range
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import DEFAULT_USE, TagColumn, Use, read_corpus
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.reorder.edge_scorer import NativeEdgeScorer
from wordorder.reorder.preorderer import Preorderer

Method = Literal["crf", "pa"]
Features = Literal["all", "basic"]

DEFAULT_PASSES = {"crf": 3, "pa": 20}
DEFAULT_BEAM = 20

log = logging.getLogger(__name__)


@checked
class BtgPreorderer(Preorderer, NativeEdgeScorer):
    """Reorders a sentence by bracketing it, with each bracket either straight or inverted."""

    _described_as = "a btg model"

    @classmethod
    def train(
        cls,
        sentences: Sentences,
        alignments: Alignments,
        *,
        method: Method = "crf",
        dev: tuple[Sentences, Alignments] | None = None,
        classes: Classes = None,
        class_count: int = 256,
        passes: int | None = None,
        features: Features = "all",
        beam: int | None = None,
        use: Use = DEFAULT_USE,
        tags: TagColumn | None = None,
        hold_back: bool = True,
        seed: int = DEFAULT_SEED,
        threads: int = DEFAULT_THREADS,
        encoding: str | None = None,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> BtgPreorderer:
        """Learn from sentences and their word links.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
        :param method: "pa" is the method of Nakagawa (2015), and "crf" is more accurate.
        :param dev: Sentences and their links. Each pass is scored on them, and the best is kept.
        :param classes: Word classes, as a mapping or a file as mkcls writes it. By default the
            words are clustered.
        :param class_count: How many classes to cluster the words into.
        :param passes: How many times to go over the corpus. Each method has its own default.
        :param features: For the "pa" method, "all" of the paper's templates or the "basic" ones.
        :param beam: For the "pa" method, the width of the search.
        :param use: The most that the model may rely on, and so need from its input: "words", "tags"
            or "tree".
        :param tags: The column of CoNLL-U to take tags from, "upos" or "xpos". By default it is
            XPOS, or UPOS where there is none. The model goes on reading the same column.
        :param hold_back: Try the model on held-back sentences, record its scores, and warn if it is
            of little use. This costs a large corpus up to 500 sentences, and a small one a second
            training. With `dev`, those sentences serve instead.
        :param seed: The same seed gives the same result.
        :param threads: How many threads to use.
        :param encoding: The encoding of a file of `classes`, if it is not Unicode.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param progress: Show progress bars on standard error.
        """
        from wordorder.reorder._btg_training import DevSet, Training

        _check_options(method, features, beam, passes=passes, threads=threads)
        if method == "pa" and use == "tree":
            use = "tags"
        with Progress(progress) as bars:
            corpus = read_corpus(
                sentences, alignments, bars, use=use, tags=tags, pass_over_limit=pass_over_limit
            )
            check_tokenisation(corpus)
            dev_set = DevSet(*dev, corpus, pass_over_limit) if dev else None
            settings = {
                "passes": passes or DEFAULT_PASSES[method],
                "seed": seed % 2**64,
                "threads": threads,
                "beam": beam or DEFAULT_BEAM,
                "basic_features": features == "basic",
            }
            word_classes = training_classes(classes, corpus, class_count, bars, encoding, threads)
            options: dict[str, object] = {
                "method": method,
                "passes": settings["passes"],
                "use": use,
                "seed": seed,
            }
            if method == "pa":
                options |= {"features": features, "beam": settings["beam"]}
            options["classes"] = word_classes.count
            training = Training(cls, method, corpus, word_classes, settings, options, bars)
            return training.run(dev_set, hold_back=hold_back)

    def _warn_of_idle_options(self, options: Mapping[str, Any], nbest: int) -> None:
        if self._method == "pa" and "best_derivation" in options:
            _warn_once("--best-derivation does nothing with a pa model, which always gives that")
        listing_trees = "best_derivation" in options and nbest > 1
        if self._method == "crf" and "beam" in options and not listing_trees:
            _warn_once("--beam does nothing with a crf model, whose search here is exact")

    @cached_property
    def _method(self) -> Method | None:
        method: Method | None = self.info.get("options", {}).get("method")
        return method


@cache
def _warn_once(message: str) -> None:
    """A program may preorder its sentences one call at a time."""
    log.warning("%s", message)


def _check_options(
    method: Method, features: Features, beam: int | None, **counts: int | None
) -> None:
    check_choice("method", method, get_args(Method))
    check_choice("features", features, get_args(Features))
    if method != "pa" and (features != "all" or beam is not None):
        raise InputError("features and beam are options of the pa method; choose it, or drop them")
    for name, count in {"beam": beam, **counts}.items():
        if count is not None:
            check_range(name, count, 1, 10_000)
