"""The native edge model."""

from __future__ import annotations

from wordorder._limits import DEFAULT_SEED, MAX_PASSES, MAX_SEED
from wordorder._native import lib
from wordorder._progress import Progress
from wordorder.core._tokenisation import check_tokenisation
from wordorder.errors import check_range
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import DEFAULT_USE, Corpus, TagColumn, Use, read_corpus
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.reorder.edge_scorer import NativeEdgeScorer

DEFAULT_PASSES = 4


@checked
class EdgeModel(NativeEdgeScorer):
    """A first-order, non-projective model of reordering structures."""

    _described_as = "a native edges model"

    @classmethod
    def train(
        cls,
        sentences: Sentences,
        alignments: Alignments,
        *,
        passes: int = DEFAULT_PASSES,
        use: Use = DEFAULT_USE,
        tags: TagColumn | None = None,
        hold_back: bool = True,
        seed: int = DEFAULT_SEED,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> EdgeModel:
        """Learn from the reordering structures of sentences and their word links.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
        :param passes: How many times to go over the corpus.
        :param use: The most that the model may rely on, and so need from its input: "words", "tags"
            or "tree".
        :param tags: The column of CoNLL-U to take tags from, "upos" or "xpos". By default it is
            XPOS, or UPOS where there is none. The model goes on reading the same column.
        :param hold_back: Try the model on held-back sentences, record its scores, and warn if it is
            of little use. This costs a large corpus up to 500 sentences, and a small one a second
            training.
        :param seed: The same seed gives the same result.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param progress: Show progress bars on standard error.
        """
        from wordorder.reorder._held_back import judge_edges, train_and_try

        check_range("passes", passes, 1, MAX_PASSES)
        check_range("seed", seed, 0, MAX_SEED)
        with Progress(progress) as bars:
            corpus = read_corpus(
                sentences, alignments, bars, use=use, tags=tags, pass_over_limit=pass_over_limit
            )
            check_tokenisation(corpus)
            options = {"passes": passes, "use": use, "seed": seed}

            def train(part: Corpus) -> EdgeModel:
                model = cls._create(lib.wo_edges_train, part.pointer, passes, seed, bars.pointer)
                bars.close()
                return model._recording(corpus, options=options)

            return train_and_try(corpus, train, judge_edges) if hold_back else train(corpus)
