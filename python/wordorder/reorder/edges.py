"""The native edge model."""

from __future__ import annotations

from collections.abc import Iterable

from wordorder._native import lib
from wordorder._progress import Progress
from wordorder.errors import check_range
from wordorder.formats._corpus import Use, read_corpus
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike
from wordorder.reorder.edge_scorer import NativeEdgeScorer

DEFAULT_PASSES = 4


class EdgeModel(NativeEdgeScorer):
    """A first-order, non-projective model of reordering structures."""

    _described_as = "a native edges model"

    @classmethod
    def train(
        cls,
        sentences: Iterable[SentenceLike],
        alignments: Alignments,
        *,
        passes: int = DEFAULT_PASSES,
        use: Use = "tree",
        seed: int = 1,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> EdgeModel:
        """The model relies on the sentences' tags and trees, as far as `use` allows."""
        check_range("passes", passes, 1, 10_000)
        check_range("seed", seed, 0, 2**63)
        with Progress(progress) as bars:
            corpus = read_corpus(
                sentences, alignments, bars, use=use, pass_over_limit=pass_over_limit
            )
            return cls._create(lib.wo_edges_train, corpus.pointer, passes, seed, bars.pointer)
