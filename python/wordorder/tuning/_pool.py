"""The candidates of all rounds, and MIRA over them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wordorder._native import CData, call, ffi, lib, owned
from wordorder._progress import Progress
from wordorder.errors import InputError
from wordorder.tuning.candidates import Candidates

Vector = NDArray[np.float64]

_EPOCHS = 15
# MIRA's parameter C caps the size of one update.
_MIRA_C = 0.01
# This is added to the correlations, so that nearly collinear features get no huge weights.
_RIDGE = 0.1


class Outcome(NamedTuple):
    """The BLEU of one round's best translations, and their length over the references'."""

    bleu: float
    length_ratio: float


class Pool:
    """Each sentence has its `references`. `free` marks the columns whose weights may change."""

    def __init__(
        self, references: Sequence[Sequence[Sequence[str]]], free: NDArray[np.bool_]
    ) -> None:
        self._references = ["\n".join(map(" ".join, each)).encode() for each in references]
        self._free = free
        self._pointer = owned(
            lib.wo_mira_pool_new(len(references), len(free)), lib.wo_mira_pool_free
        )
        # The last row and column are for the candidates' lengths.
        self._scatter = np.zeros((len(free) + 1, len(free) + 1))
        self._rows = 0

    def __len__(self) -> int:
        return int(lib.wo_mira_pool_candidates(self._pointer))

    def add(self, lists: Iterable[Candidates], progress: Progress) -> Outcome:
        """Merge a list for each sentence, and judge their first candidates."""
        best = ffi.new("wo_bleu_sum *")
        for index, (reference, candidates) in enumerate(zip_longest(self._references, lists)):
            if reference is None or candidates is None:
                raise InputError(
                    f"the {len(self._references)} references are not as many as the sentences; "
                    "give files of the same length"
                )
            features = self._checked(candidates, index)
            texts = "\n".join(candidates.texts).encode()
            held = [ffi.from_buffer(text) for text in (reference, texts)]
            views = [(text, len(text)) for text in held]
            rows = ffi.from_buffer("float[]", features)
            call(lib.wo_mira_pool_add, self._pointer, index, *views, rows, len(features), best)
            if len(features):
                table = np.column_stack([features, [len(t.split()) for t in candidates.texts]])
                deviations = table - table.mean(axis=0)
                self._scatter += deviations.T @ deviations
                self._rows += len(features)
            progress.report("decoding", index + 1, len(self._references))
        return Outcome(100 * float(lib.wo_bleu(best)), best.totals[0] / best.reference_length)

    def _checked(self, candidates: Candidates, index: int) -> NDArray[np.float32]:
        features = np.ascontiguousarray(candidates.features, np.float32)
        shape = (len(candidates.texts), len(self._free))
        if features.shape != shape or not np.isfinite(features).all():
            raise InputError(
                f"sentence {index + 1}: the candidates' features are not {shape[0]} rows of "
                f"{shape[1]} finite numbers; give a row for each text and a column for each weight"
            )
        return features

    def optimise(self, start: Vector, seed: int, progress: Progress) -> Vector:
        weights = start.copy()
        preconditioner = _doubles(self.preconditioner())
        options = ffi.new("wo_mira_options *", [_EPOCHS, _MIRA_C, preconditioner, seed])
        bleu = ffi.new("double *")
        call(lib.wo_mira, self._pointer, options, progress.pointer, _doubles(weights), bleu)
        return weights

    def covariance(self) -> Vector:
        """The features' covariance within a list. It is 0 for those whose weights are fixed."""
        covariance = self._scatter[:-1, :-1] / max(self._rows, 1)
        moving = self._free & (covariance.diagonal() > 1e-8)
        ridge = _RIDGE * np.diag(covariance.diagonal() + 1)
        return np.where(np.outer(moving, moving), covariance + ridge, 0)

    def length_effects(self) -> Vector:
        """How much each feature grows in a candidate that is a standard deviation longer."""
        moments = self._scatter[-1] / max(self._rows, 1)
        return np.asarray(moments[:-1] / (np.sqrt(moments[-1]) or 1), float)

    def preconditioner(self) -> Vector:
        """The inverse of the covariance.

        Log probabilities and counts differ in scale and are correlated. Undoing both lets one step
        size suit any features, and takes fewer rounds.
        """
        covariance = self.covariance()
        moving = covariance.diagonal() > 0
        block = np.ix_(moving, moving)
        inverse = np.zeros_like(covariance)
        inverse[block] = np.linalg.inv(covariance[block])
        return inverse


def _doubles(array: Vector) -> CData:
    return ffi.from_buffer("double[]", array)
