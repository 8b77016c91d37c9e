"""Tuning the weights of a moses.ini."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from wordorder.formats._batching import bitext_batches
from wordorder.formats._streams import STANDARD_INPUT
from wordorder.formats.sentence import SentenceLike
from wordorder.formats.sentences import SentenceFile
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.tuning import Candidates, Tuning, Weights, tune_weights
from wordorder.tuning.rounds import NBEST, ROUNDS


def tune_decoder(
    decoder: PhraseDecoder,
    source: Iterable[SentenceLike],
    reference: Iterable[SentenceLike],
    *,
    rounds: int = ROUNDS,
    nbest: int = NBEST,
    seed: int = 1,
    threads: int = 1,
    progress: bool = False,
) -> Tuning:
    """Tune for BLEU on a development set. Give the result's weights to `with_weights`."""
    pairs = list(bitext_batches(source, reference))
    references = [sentence.tokens for _, batch in pairs for sentence in batch]
    # A file is read again in each round, so that an error in decoding can name its line.
    sentences = source if _is_file(source) else [s for batch, _ in pairs for s in batch]

    def decode(weights: Weights) -> Iterator[Candidates]:
        return decoder.with_weights(weights).candidates(sentences, nbest=nbest, threads=threads)

    config = decoder.config
    return tune_weights(
        decode,
        config.weights,
        references,
        fixed=config.fixed,
        rounds=rounds,
        seed=seed,
        progress=progress,
    )


def _is_file(sentences: Iterable[SentenceLike]) -> bool:
    path = sentences.path if isinstance(sentences, SentenceFile) else STANDARD_INPUT
    return path != STANDARD_INPUT and Path(path).is_file()
