"""Rounds of decoding and optimising, for any decoder that gives n-best lists."""

from __future__ import annotations

import logging
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from wordorder._limits import DEFAULT_SEED, MAX_SEED
from wordorder._progress import Progress
from wordorder.errors import InputError, check_choice, check_range
from wordorder.formats._arguments import checked
from wordorder.tuning.candidates import Candidates, Weights, weights_by_name

ROUNDS = 25
NBEST = 100
# Tuning has converged when this many rounds in a row have together gained less than this BLEU.
_PATIENCE = 3
_MIN_BLEU_GAIN = 0.05
_ROUND_REPORT = "round %d: BLEU %.2f, length ratio %.2f, %d candidates"

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Tuning:
    """The outcome of tuning.

    :param weights: The weights that did best on the development set.
    :param bleu: Their BLEU there.
    :param history: The BLEU of every round, from that of the starting weights.
    """

    weights: Weights
    bleu: float
    history: tuple[float, ...]


@checked
def tune_weights(
    decode: Callable[[Weights], Iterable[Candidates]],
    weights: Mapping[str, Sequence[float]],
    references: Sequence[Sequence[str]],
    *,
    more_references: Iterable[Sequence[Sequence[str]]] = (),
    fixed: Collection[str] = (),
    rounds: int = ROUNDS,
    seed: int = DEFAULT_SEED,
    progress: bool = False,
) -> Tuning:
    """Tune by k-best batch MIRA (Cherry and Foster, 2012), within a trust region.

    :param decode: Translates the development set under the weights that it is given.
    :param weights: The weights to start from, by feature name.
    :param references: The tokens of each right translation.
    :param more_references: Further sets of right translations, each like `references`.
    :param fixed: The features that keep their weights.
    :param rounds: The most updates of the weights. Each is tried by decoding.
    :param seed: The same seed gives the same result.
    :param progress: Show progress bars on standard error.
    """
    import numpy as np

    from wordorder.tuning._pool import Pool
    from wordorder.tuning._trust_region import TrustRegion

    check_range("seed", seed, 0, MAX_SEED)
    for name in fixed:
        check_choice("a fixed feature", name, tuple(weights))
    free = np.array([name not in fixed for name in weights for _ in weights[name]], bool)
    if not free.any():
        raise InputError("no weight is free to change; leave some feature tuneable")
    if not any(references):
        raise InputError("the references have no words; give a translation of each sentence")
    sets = [references, *more_references]
    if any(len(each) != len(references) for each in sets):
        raise InputError("the sets of references differ in length; give each one line a sentence")
    if any(isinstance(tokens, str) for each in sets for tokens in each):
        raise InputError("a reference is a list of tokens, not a string; call .split() on it")
    pool = Pool(list(zip(*sets, strict=True)), free)
    vector = np.array([value for values in weights.values() for value in values], float)
    region = TrustRegion(vector)
    tried: list[Weights] = []
    history: list[float] = []
    while True:
        tried.append(weights_by_name(vector.tolist(), weights))
        with Progress(progress) as bars:
            outcome = pool.add(decode(tried[-1]), bars)
        history.append(outcome.bleu)
        log.info(_ROUND_REPORT, len(history) - 1, *outcome, len(pool))
        if len(history) > rounds or _converged(history):
            break
        region.record(vector, outcome)
        with Progress(progress) as bars:
            goal = pool.optimise(region.centre, seed + len(history), bars)
        vector = region.step_towards(goal, pool)
        # Beam thresholds and fixed weights assume Moses' scale, where free weights sum to 1.
        vector[free] /= np.abs(vector[free]).sum() or 1
    best = history.index(max(history))
    log.info("keeping the weights of round %d, with BLEU %.2f", best, history[best])
    return Tuning(tried[best], history[best], tuple(history))


def _converged(history: Sequence[float]) -> bool:
    """Round 0 is left out, since the first updates may fall below a tuned start."""
    earlier, recent = history[1:-_PATIENCE], history[-_PATIENCE:]
    return bool(earlier) and max(recent) < max(earlier) + _MIN_BLEU_GAIN
