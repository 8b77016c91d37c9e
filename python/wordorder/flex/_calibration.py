"""Finding the word penalty at which translations are as long as their references.

A language model charges more for each word of a harder corpus, so no one penalty suits them all.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from wordorder._native import CData
from wordorder._progress import Progress
from wordorder.errors import LimitError
from wordorder.flex._search import decode, new_decoder, new_workspace
from wordorder.flex.weights import DEFAULT_WEIGHTS
from wordorder.formats._batch import Batch
from wordorder.formats.sentence import Sentence
from wordorder.lm.language_model import LanguageModel

Pairs = Sequence[tuple[Sentence, Sentence]]

_INITIAL_STEP = 0.03
_MAX_TRIALS = 8
# The search stops when the logarithm of the length ratio is this near to 0.
_TOLERANCE = 0.01


def calibrated_word_penalty(
    model: CData, lm: LanguageModel, pairs: Pairs, progress: Progress
) -> float:
    """Neither model may have learnt from `pairs`, or they would find their length anyway."""
    penalty, step = DEFAULT_WEIGHTS["WordPenalty"][0], _INITIAL_STEP
    errors: dict[float, float] = {}
    for trial in range(_MAX_TRIALS):
        progress.report("calibrating length", trial, _MAX_TRIALS)
        decoder = new_decoder(model, lm, DEFAULT_WEIGHTS | {"WordPenalty": (penalty,)})
        errors[penalty] = _length_error(decoder, pairs)
        if abs(errors[penalty]) < _TOLERANCE:
            break
        # A higher penalty gives fewer words.
        long = max((each for each in errors if errors[each] > 0), default=None)
        short = min((each for each in errors if errors[each] < 0), default=None)
        if long is not None and short is not None:
            penalty = long + (short - long) * errors[long] / (errors[long] - errors[short])
        else:
            penalty += math.copysign(step, errors[penalty])
            step *= 1.3
        penalty = round(penalty, 4)
    # Of the penalties that do about equally well, the first is the nearest to the default.
    least = min(map(abs, errors.values()))
    return next(each for each, error in errors.items() if abs(error) <= least + _TOLERANCE / 2)


def _length_error(decoder: CData, pairs: Pairs) -> float:
    workspace = new_workspace(decoder)
    written = wanted = 0
    for source, reference in pairs:
        with suppress(LimitError):
            translations = next(decode(workspace, Batch.of([source]), 1, rules=False))
            written += translations[0].sentence.length
            wanted += len(reference.tokens)
    return math.log(written / wanted) if wanted else 0
