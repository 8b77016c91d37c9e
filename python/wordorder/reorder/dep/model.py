"""The dependency preorderer: a logistic regression over pairs of siblings, and an exact search."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Literal, get_args

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS, MAX_COUNT, MAX_SEED, MAX_THREADS
from wordorder._native import CData, ffi, lib, new_arena
from wordorder._progress import Progress
from wordorder.core._tokenisation import check_tokenisation
from wordorder.core.classes import Classes, training_classes
from wordorder.errors import InputError, check_choice, check_range
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._corpus import TagColumn, read_corpus
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike, Sentences
from wordorder.reorder.dep._templates import GROUPS, PAPER_GROUPS, choose_templates
from wordorder.reorder.dep.explanation import Explainer, Explanation, NodeDecision, PairDecision
from wordorder.reorder.preorderer import Preorderer

__all__ = ["DependencyPreorderer", "Explanation", "NodeDecision", "PairDecision"]

Method = Literal["weighted", "paper"]

# scikit-learn gives LIBLINEAR no matrix of over 2**31 entries.
_MAX_PAIRS = 30_000_000


@checked
class DependencyPreorderer(Preorderer):
    """Reorders the children of each node of a dependency tree, so that subtrees stay whole."""

    _described_as = "a dep model"

    @classmethod
    def train(
        cls,
        sentences: Sentences,
        alignments: Alignments,
        *,
        method: Method = "weighted",
        features: Collection[str] | None = None,
        threshold: float | None = None,
        min_count: int = 5,
        vocabulary: int = 100,
        classes: Classes = None,
        class_count: int = 51,
        cost: float = 0.3,
        max_pairs: int = 1_000_000,
        tags: TagColumn | None = None,
        seed: int = DEFAULT_SEED,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
        encoding: str | None = None,
        progress: bool = False,
    ) -> DependencyPreorderer:
        """Learn from parsed sentences and their word links, and log a held-back score.

        :param sentences: The source sentences, with trees.
        :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
        :param method: "weighted" weighs each pair of siblings by the links at stake, and "paper"
            weighs pairs alike.
        :param features: The groups of features. By default "weighted" uses all, and "paper" uses l,
            t, hw, lm, rm and dst.
        :param threshold: What a swap's probability must pass. By default "weighted" chooses it on
            held-back sentences, and "paper" sets 0.5.
        :param min_count: How often a feature must occur.
        :param vocabulary: How many frequent words stand for themselves.
        :param classes: Word classes, as a mapping or a file as mkcls writes it. By default the
            words are clustered.
        :param class_count: How many classes to cluster the words into.
        :param cost: LIBLINEAR's C. Less gives a smaller model.
        :param max_pairs: Beyond this many, pairs are sampled, which bounds the learner's memory.
        :param tags: The column of CoNLL-U to take tags from, "upos" or "xpos". By default it is
            XPOS, or UPOS where there is none. The model goes on reading the same column.
        :param seed: The same seed gives the same result.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param encoding: The encoding of a file of `classes`, if it is not Unicode.
        :param progress: Show progress bars on standard error.
        """
        check_choice("method", method, get_args(Method))
        groups = _feature_groups(features, method)
        if threshold is None and method == "paper":
            threshold = 0.5
        if threshold is not None and not 0 < threshold <= 1:
            raise InputError(f"threshold must be above 0 and at most 1, not {threshold}")
        check_range("min_count", min_count, 1, MAX_COUNT)
        check_range("vocabulary", vocabulary, 0, MAX_COUNT)
        check_range("class_count", class_count, 1, lib.WO_MAX_CLUSTERS)
        check_range("cost", cost, 0.0001, 10_000)
        check_range("max_pairs", max_pairs, 1, _MAX_PAIRS)
        check_range("seed", seed, 0, MAX_SEED)
        check_range("threads", threads, 1, MAX_THREADS)

        from wordorder.reorder.dep._regression import Features, Learner
        from wordorder.reorder.dep._validation import train_and_validate

        with Progress(progress) as bars:
            corpus = read_corpus(
                sentences, alignments, bars, tags=tags, pass_over_limit=pass_over_limit
            )
            check_tokenisation(corpus)
            annotations = lib.wo_corpus_annotations(corpus.pointer)
            if not annotations & lib.WO_TREE:
                raise InputError(
                    "a dep model needs dependency trees, which the sentences lack; give CoNLL-U "
                    "or word|tag|class|head:relation factors, or train a btg model"
                )
            templates = choose_templates(groups, tagged=bool(annotations & lib.WO_TAGS))
            word_classes = training_classes(classes, corpus, class_count, bars, encoding, threads)
            learner = Learner(
                corpus,
                Features(corpus, templates, word_classes, vocabulary),
                weighted=method == "weighted",
                min_count=min_count,
                max_pairs=max_pairs,
                cost=cost,
                seed=seed,
                progress=bars,
            )
            pointer, scores = train_and_validate(learner, threshold, threads)
        model = cls(pointer)
        options = {
            "method": method,
            "features": [group for group in GROUPS if group in groups],
            "threshold": model.threshold,
            "min_count": min_count,
            "vocabulary": vocabulary,
            "classes": word_classes.count,
            "cost": cost,
            "max_pairs": max_pairs,
            "seed": seed,
        }
        return model._recording(corpus, options=options, **scores)

    @classmethod
    def from_treebank(
        cls,
        treebank: Sentences,
        *,
        source_treebank: Sentences | None = None,
        threshold: float = 0.8,
    ) -> DependencyPreorderer:
        """Learn the target language's order from its trees alone, with no bitext.

        :param treebank: Trees in the target language, with the relations and UPOS tags of Universal
            Dependencies. A few hundred will do.
        :param source_treebank: Such trees in the source language, so that words move only where the
            two languages differ.
        :param threshold: How sure the treebank must be before a dependent crosses its head.
        """
        check_range("threshold", threshold, 0.5, 1)

        from wordorder.reorder.dep._treebank import count_treebank, expected_input, report
        from wordorder.reorder.dep._treebank_order import TreebankOrder

        target = count_treebank(treebank)
        source = None if source_treebank is None else count_treebank(source_treebank)
        options = {"method": "treebank", "threshold": threshold}
        facts = report(target, threshold) | {"source_sentences": source.trees if source else None}
        model = cls(TreebankOrder(target, source, threshold).model())
        return model._recording(expected_input(target, source), options=options, **facts)

    @property
    def threshold(self) -> float:
        """The probability above which a swap is preferred. At 1, nothing moves."""
        return float(self._body.threshold)

    def explain(self, sentence: SentenceLike, *, features: int = 5) -> Explanation:
        """Each pair of siblings, with the probability of a swap and its heaviest features.

        :param sentence: A `Sentence` with a tree, or a parsed spaCy document.
        :param features: How many features to give for a pair.
        """
        return self._explain(self._batch_of(sentence), 0, features)

    def explain_all(self, sentences: Sentences, *, features: int = 5) -> Iterator[Explanation]:
        """Stream each sentence's explanation.

        :param sentences: The source sentences, with trees.
        :param features: How many features to give for a pair.
        """
        for batch in self._prepared(batches(sentences)):
            for index in range(len(batch)):
                yield self._explain(batch, index, features)

    @property
    def _body(self) -> CData:
        return ffi.cast("wo_dep_model *", lib.wo_model_body(self._pointer))

    def _explain(self, batch: Batch, index: int, features: int) -> Explanation:
        check_range("features", features, 0, MAX_COUNT)
        order = list(self._orders(batch, index, self._options({}, 1, trees=True))[0])
        arena, profile = new_arena(), lib.wo_model_profile(self._pointer)
        folded = lib.wo_look_up_sentence(profile, batch.sentence_pointer(index), arena)
        source = ffi.addressof(folded)
        nodes = Explainer(self._body, source, order, features).nodes() if order else []
        return Explanation(list(batch[index].tokens), order, self.threshold, nodes)


def _feature_groups(features: Collection[str] | None, method: Method) -> Collection[str]:
    if features is None:
        return PAPER_GROUPS if method == "paper" else GROUPS
    groups = features.split(",") if isinstance(features, str) else features
    for group in groups or [""]:
        check_choice("a feature group", group, GROUPS)
    return groups
