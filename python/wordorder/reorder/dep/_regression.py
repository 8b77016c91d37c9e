"""Fitting the logistic regression: C draws the samples and their features, and LIBLINEAR learns."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression

from wordorder._native import CData, call, create, ffi, lib
from wordorder._parallel import ordered_map
from wordorder._progress import Progress
from wordorder.errors import InputError
from wordorder.formats._corpus import Corpus
from wordorder.reorder.dep._templates import Template

# This is LIBLINEAR's own default for this solver. A tighter one is slower, and orders no better.
_TOLERANCE = 0.01
# LIBLINEAR has one random generator for the process, so two fits at once could not be repeated.
_solver_lock = threading.Lock()


class Features:
    """`pointer` is a `wo_dep_features *`."""

    def __init__(
        self, corpus: Corpus, templates: list[Template], classes: CData, vocabulary: int
    ) -> None:
        atoms = [[[lib.wo_dep_find_atom(atom.encode()) for atom in each]] for each in templates]
        table = ffi.new("wo_dep_template[]", atoms)
        words = ffi.gc(ffi.new("wo_map *"), lib.wo_map_free)
        call(lib.wo_dep_choose_vocabulary, corpus.pointer, vocabulary, words)
        self._owners = table, classes, words
        self.pointer = ffi.new("wo_dep_features *", [table, len(table), classes.of_word, words[0]])
        tagged = any(atom.endswith(".tag") for each in templates for atom in each)
        self.needs = lib.WO_TREE | (lib.WO_TAGS if tagged else 0)


@dataclass(frozen=True)
class Regression:
    features: Features
    keys: NDArray[np.uint64]
    weights: NDArray[np.float32]

    def model(self, threshold: float) -> CData:
        """A `wo_model *`."""
        return create(
            "wo_model",
            lib.wo_dep_model_new,
            self.features.pointer,
            self.features.needs,
            ffi.from_buffer("uint64_t[]", self.keys),
            ffi.from_buffer("float[]", self.weights),
            len(self.keys),
            threshold,
            free=lib.wo_model_free,
        )


@dataclass(frozen=True)
class Learner:
    corpus: Corpus
    features: Features
    weighted: bool
    min_count: int
    max_pairs: int
    cost: float
    seed: int
    progress: Progress

    def fit(self, held_back: list[int]) -> Regression:
        """Learn from all the sentences but those."""
        samples = self._draw_samples(held_back)
        if not samples.count and not held_back:
            raise InputError(
                "the links put no two siblings in order, so there is nothing to learn; "
                "give sentences with two or more linked words"
            )
        matrix = ffi.gc(ffi.new("wo_dep_matrix *"), lib.wo_dep_matrix_free)
        inputs = self.corpus.pointer, self.features.pointer, samples, self.min_count
        call(lib.wo_dep_build_matrix, *inputs, self.progress.pointer, matrix)
        self.progress.report("fitting", 0)
        # The fit runs on another thread, so that Ctrl-C need not wait for LIBLINEAR.
        (weights,) = ordered_map(lambda _: self._solve(samples, matrix), [None], 1)
        keys = _view(matrix.keys, matrix.column_count, np.uint64)
        return Regression(self.features, keys[weights != 0], weights[weights != 0])

    def _draw_samples(self, held_back: list[int]) -> CData:
        mask = np.zeros(len(self.corpus), np.bool_)
        mask[held_back] = True
        flags = ffi.from_buffer("bool[]", mask)
        sampling = ffi.new("wo_dep_sampling *", [flags, self.weighted, self.max_pairs, self.seed])
        samples = ffi.gc(ffi.new("wo_dep_samples *"), lib.wo_dep_samples_free)
        call(lib.wo_dep_draw_samples, self.corpus.pointer, sampling, self.progress.pointer, samples)
        return samples

    def _solve(self, samples: CData, matrix: CData) -> NDArray[np.float32]:
        if not matrix.column_count:
            return np.zeros(0, np.float32)
        signed = _view(matrix.weights, samples.count, np.float32).astype(np.float64)
        signed /= np.abs(signed).mean()
        starts = _view(matrix.row_starts, samples.count + 1, np.int32)
        columns = _view(matrix.columns, int(starts[-1]), np.int32)
        # The learner insists on both labels. Two rows without features supply them, to no effect.
        signed = np.append(signed, [-1, 1])
        rows = csr_matrix(
            (np.ones(len(columns), np.float32), columns, np.pad(starts, (0, 2), "edge")),
            shape=(len(signed), matrix.column_count),
        )
        solver = _l1_solver(C=self.cost, random_state=self.seed % 2**32)
        with _solver_lock:
            solver.fit(rows, signed > 0, sample_weight=np.abs(signed))
        return np.asarray(solver.coef_[0], np.float32)


def _l1_solver(**settings: float) -> Any:
    # From 1.8, scikit-learn replaces `penalty` with `l1_ratio`.
    has_penalty = LogisticRegression().get_params().get("penalty") == "l2"
    l1 = {"penalty": "l1"} if has_penalty else {"l1_ratio": 1}
    return LogisticRegression(
        solver="liblinear", fit_intercept=False, tol=_TOLERANCE, **l1, **settings
    )


def _view(pointer: CData, count: int, dtype: type[np.generic]) -> NDArray[Any]:
    """C's array, not copied. Its owner must outlive it."""
    return np.frombuffer(ffi.buffer(pointer, count * np.dtype(dtype).itemsize), dtype)
