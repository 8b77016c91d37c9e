"""What every source of edge matrices offers, whether it runs in C or in Java."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer
from wordorder._parallel import ordered_map
from wordorder.core._corpus_run import write_corpus
from wordorder.core._job import Written
from wordorder.core.model import Model
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._streams import OutputFile
from wordorder.formats.sentence import SentenceLike, Sentences

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from wordorder.core.cluster import Cluster


@checked
class EdgeScorer(ABC):
    """Scores each way in which one source word can follow another in the translation."""

    def edges(self, sentence: SentenceLike) -> NDArray[np.float32]:
        """For n words, n + 1 rows of n. [i, j - 1] scores word j after word i; 0 is the root.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        """
        return self._matrices(self._batch_of(sentence))[0]

    def edges_all(
        self, sentences: Sentences, *, threads: int = DEFAULT_THREADS
    ) -> Iterator[NDArray[np.float32]]:
        """Stream each sentence's matrix.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param threads: How many threads to use.
        """
        self._start()
        for matrices in ordered_map(self._matrices, self._prepared(batches(sentences)), threads):
            yield from matrices

    def write_edges(
        self,
        sentences: Sentences,
        file: OutputFile,
        *,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
        cluster: Cluster | None = None,
    ) -> None:
        """Write a corpus's matrices to a binary file, in the form that a decoder reads.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param file: A binary file or a path to write to.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param cluster: A Dask cluster to run on, instead of this process.
        """
        if not cluster:
            self._start()
        job = partial(_write_matrices, self, pass_over_limit)
        write_corpus(
            job,
            sentences,
            file,
            prepared=self._prepared,
            threads=threads,
            pass_over_limit=pass_over_limit,
            cluster=cluster,
        )

    def _prepared(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """A scorer that is a `Model` overrides this and `_batch_of`, to fit the input to it."""
        return iter(batches)

    def _batch_of(self, sentence: SentenceLike) -> Batch:
        return Batch.of([sentence])

    def _start(self) -> None:  # noqa: B027
        """Do on the caller's thread what a worker's must not."""

    @abstractmethod
    def _needs(self) -> int:
        """Returns the flags that `wo_model_needs` gives for a model."""

    @abstractmethod
    def _fill(self, batch: Batch, scores: CData) -> None:
        """Write the batch's packed matrices into `scores`, a zeroed `float[]`."""

    def _check(self, batch: Batch, passed: CData = ffi.NULL) -> int:
        """Refuse an unsuitable sentence, and count the batch's scores."""
        count = ffi.new("size_t *")
        call(lib.wo_edges_count_batch_scores, batch.pointer, self._needs(), passed, count)
        return int(count[0])

    def _scores(self, batch: Batch, passed: CData = ffi.NULL) -> CData:
        scores = ffi.new("float[]", self._check(batch, passed))
        self._fill(batch, scores)
        return scores

    def _matrices(self, batch: Batch) -> list[NDArray[np.float32]]:
        import numpy as np

        batch.note_skipped_spaces()
        rest = np.frombuffer(ffi.buffer(self._scores(batch)), np.float32)
        matrices = []
        for length in batch.lengths():
            matrix, rest = np.split(rest, [(length + 1) * length])
            matrices.append(matrix.reshape(length + 1, length))
        return matrices


class NativeEdgeScorer(Model, EdgeScorer):
    """A model whose kind scores edges in C."""

    def _needs(self) -> int:
        return int(lib.wo_model_needs(self._pointer))

    def _fill(self, batch: Batch, scores: CData) -> None:
        call(lib.wo_edges_score_batch, self._pointer, batch.pointer, scores)


def _write_matrices(scorer: EdgeScorer, pass_over_limit: bool, batch: Batch) -> Written:
    text, passed = new_buffer(), ffi.new("size_t *")
    scores = scorer._scores(batch, passed if pass_over_limit else ffi.NULL)
    lib.wo_edges_put_batch_matrices(text, batch.pointer, scores)
    return Written(bytes_of(text), passed=passed[0])
