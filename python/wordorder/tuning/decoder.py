"""What both decoders offer, and tuning through it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Protocol, runtime_checkable

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import bitext_batches
from wordorder.formats._streams import STANDARD_INPUT
from wordorder.formats.sentence import SentenceLike, Sentences
from wordorder.formats.sentences import SentenceFile
from wordorder.tuning.candidates import Candidates, Weights
from wordorder.tuning.rounds import NBEST, ROUNDS, Tuning, tune_weights


class ScoredTranslation(Protocol):
    """What a `Translation` and a `TreeTranslation` have in common."""

    @property
    def tokens(self) -> Sequence[str]:
        """The target words."""

    @property
    def score(self) -> float:
        """The weighted sum of the features."""

    @property
    def features(self) -> Weights:
        """Each feature's unweighted scores, by name."""


@runtime_checkable
class Decoder(Protocol):
    """The verbs that `PhraseDecoder` and `FlexDecoder` share."""

    @property
    def weights(self) -> Mapping[str, Sequence[float]]:
        """Each feature's weights, by name."""

    @property
    def fixed(self) -> frozenset[str]:
        """The features whose weights are not for tuning."""

    def with_weights(self, weights: Mapping[str, Sequence[float]]) -> Decoder:
        """The same decoder with other weights.

        :param weights: Weights by feature name. Features that are not named keep theirs.
        """

    def translate(self, sentence: SentenceLike) -> ScoredTranslation:
        """The best translation of a sentence.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        """

    def nbest(self, sentence: SentenceLike, k: int) -> Sequence[ScoredTranslation]:
        """Up to `k` translations with distinct words, best first.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        :param k: The most translations to return.
        """

    def candidates(
        self,
        sentences: Sentences,
        nbest: int = NBEST,
        *,
        threads: int = DEFAULT_THREADS,
    ) -> Iterator[Candidates]:
        """Stream each sentence's distinct translations, in the columns of `weights`.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param nbest: The most translations of a sentence.
        :param threads: How many threads to use.
        """

    def tune(
        self,
        source: Sentences,
        reference: Sentences,
        *,
        more_references: Iterable[Sentences] = (),
        rounds: int = ROUNDS,
        nbest: int = NBEST,
        seed: int = DEFAULT_SEED,
        threads: int = DEFAULT_THREADS,
        progress: bool = False,
    ) -> Tuning:
        """Tune for BLEU on a development set. Give the result's weights to `with_weights`.

        :param source: The source sentences.
        :param reference: Their right translations, tokenised.
        :param more_references: Further sets of right translations, each like `reference`.
        :param rounds: The most updates of the weights. Each is tried by decoding.
        :param nbest: The most candidates for a sentence in each round.
        :param seed: The same seed gives the same result.
        :param threads: How many threads to use.
        :param progress: Show progress bars on standard error.
        """


@checked
def tune_decoder(
    decoder: Decoder,
    source: Sentences,
    reference: Sentences,
    *,
    more_references: Iterable[Sentences] = (),
    rounds: int = ROUNDS,
    nbest: int = NBEST,
    seed: int = DEFAULT_SEED,
    threads: int = DEFAULT_THREADS,
    progress: bool = False,
) -> Tuning:
    """Tune for BLEU on a development set. Give the result's weights to `with_weights`.

    :param decoder: A `PhraseDecoder` or a `FlexDecoder`. Tuning starts from its weights.
    :param source: The source sentences.
    :param reference: Their right translations, tokenised.
    :param more_references: Further sets of right translations, each like `reference`.
    :param rounds: The most updates of the weights. Each is tried by decoding.
    :param nbest: The most candidates for a sentence in each round.
    :param seed: The same seed gives the same result.
    :param threads: How many threads to use.
    :param progress: Show progress bars on standard error.
    """
    pairs = list(bitext_batches(source, reference))
    references = _tokens(pairs)
    more = [_tokens(bitext_batches(references, other)) for other in more_references]
    # A file is read again in each round, so that an error in decoding can name its line.
    sentences = source
    if not _is_file(source):
        sentences = [sentence for batch, _ in pairs for sentence in batch]

    def decode(weights: Weights) -> Iterator[Candidates]:
        return decoder.with_weights(weights).candidates(sentences, nbest=nbest, threads=threads)

    return tune_weights(
        decode,
        decoder.weights,
        references,
        more_references=more,
        fixed=decoder.fixed,
        rounds=rounds,
        seed=seed,
        progress=progress,
    )


def _tokens(pairs: Iterable[tuple[Batch, Batch]]) -> list[Sequence[str]]:
    return [sentence.tokens for _, batch in pairs for sentence in batch]


def _is_file(sentences: Sentences) -> bool:
    path = sentences.path if isinstance(sentences, SentenceFile) else STANDARD_INPUT
    return path != STANDARD_INPUT and Path(path).is_file()
