"""Finding the word penalty at which translations are as long as their references.

A language model charges more for each word of a harder corpus, so no one penalty suits them all.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from wordorder._progress import Progress
from wordorder.errors import LimitError
from wordorder.flex.decoder import FlexDecoder
from wordorder.formats.sentence import Sentence

_FIRST_STEP = 0.03
_MOST_TRIALS = 8
# In the logarithm of the length ratio.
_TOLERANCE = 0.01


def calibrated_word_penalty(
    decoder: FlexDecoder, pairs: Sequence[tuple[Sentence, Sentence]], progress: Progress
) -> float:
    """The decoder must have learnt nothing from `pairs`, or it would find their length anyway."""
    penalty, step = decoder.weights["WordPenalty"][0], _FIRST_STEP
    errors: dict[float, float] = {}
    for trial in range(_MOST_TRIALS):
        progress.report("calibrating length", trial, _MOST_TRIALS)
        errors[penalty] = _length_error(decoder.with_weights({"WordPenalty": [penalty]}), pairs)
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


def _length_error(decoder: FlexDecoder, pairs: Sequence[tuple[Sentence, Sentence]]) -> float:
    written = wanted = 0
    for source, reference in pairs:
        with suppress(LimitError):
            written += len(decoder.translate(source).tokens)
            wanted += len(reference.tokens)
    return math.log(written / wanted) if wanted else 0
