"""How far a round of tuning may move the weights.

The pool only holds translations that earlier weights liked, so it says little about distant ones.
Above all, its lists vary far less in length than the decoder's output can. Left free, MIRA mends
slightly short output with a reward for words that makes the real output several times too long.
"""

from __future__ import annotations

import math

import numpy as np

from wordorder.tuning._pool import Outcome, Pool, Vector

# A step's size is the change that it makes to the scores within a list, as a share of the size of
# the weights. So the features' units do not matter, and features that push the same way add up.
_INITIAL_RADIUS = 0.3
_MAX_RADIUS = 0.5
_GROWTH = 1.2
_SHRINKAGE = 0.6
# The part of a step that rewards length has a limit of its own: a small allowance, and a gain times
# the shortfall, which is -log(length ratio). Decoders answer that reward very differently,
# so the gain starts low, and is corrected by how much of a clear shortfall each round removed.
_LENGTH_ALLOWANCE = 0.01
_INITIAL_GAIN = 0.12
_MAX_GAIN_CORRECTION = 2
_CLEAR_SHORTFALL = 0.04
# A round that trails the best by less than this BLEU may only have been unlucky.
_TOLERATED_LOSS = 0.2


class TrustRegion:
    """A neighbourhood of the last good weights, which grows on success and shrinks on failure."""

    def __init__(self, start: Vector) -> None:
        self.centre = start
        self._shortfall = 0.0
        self._gain = _INITIAL_GAIN
        self._radius = _INITIAL_RADIUS
        self._best_bleu = -math.inf

    def record(self, weights: Vector, outcome: Outcome) -> None:
        """Take in what decoding with `weights` gave."""
        shortfall = -math.log(max(outcome.length_ratio, 0.01))
        if self._shortfall > _CLEAR_SHORTFALL:
            removed = 1 - shortfall / self._shortfall
            self._gain /= max(removed, 1 / _MAX_GAIN_CORRECTION)
        if outcome.bleu > self._best_bleu - _TOLERATED_LOSS:
            self.centre, self._shortfall = weights, shortfall
        if math.isfinite(self._best_bleu):
            factor = _GROWTH if outcome.bleu >= self._best_bleu else _SHRINKAGE
            self._radius = min(self._radius * factor, _MAX_RADIUS)
        self._best_bleu = max(self._best_bleu, outcome.bleu)

    def step_towards(self, goal: Vector, pool: Pool) -> Vector:
        """Go from the centre towards `goal`, as far as the region allows."""
        covariance = pool.covariance()
        deviations = np.sqrt(covariance.diagonal())
        size, goal_size = (float(np.linalg.norm(w * deviations)) for w in (self.centre, goal))
        if not size or not goal_size:
            return goal
        # Scaling all the weights changes no ranking, so only the goal's direction counts.
        step = np.where(deviations > 0, goal * (size / goal_size) - self.centre, 0)
        length_limit = _LENGTH_ALLOWANCE + self._gain * max(self._shortfall, 0)
        step_size = math.sqrt(step @ covariance @ step)
        max_step_size = self._radius * size
        step *= max_step_size / max(step_size, max_step_size)
        return self.centre + _with_length_reward_at_most(length_limit * size, step, pool)


def _with_length_reward_at_most(limit: float, step: Vector, pool: Pool) -> Vector:
    """The nearest such step. Penalties need no limit, since output cannot shrink without end."""
    effects = pool.length_effects()
    excess = float(step @ effects) - limit
    if excess <= 0:
        return step
    lengthening = pool.preconditioner() @ effects
    return step - lengthening * (excess / float(lengthening @ effects))
