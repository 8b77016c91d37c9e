"""Any Java parser as an edge scorer."""

from __future__ import annotations

import os
import threading
from abc import abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from wordorder._native import CData, call, ffi, lib
from wordorder.formats._batch import Batch
from wordorder.formats._streams import FilePath
from wordorder.java._cache import interface_classes
from wordorder.java._jvm import classpath_entries, java_class, java_errors, start_jvm
from wordorder.reorder.edge_scorer import EdgeScorer

Classpath = FilePath | Sequence[FilePath]
_opening = threading.Lock()


class Opened(NamedTuple):
    """A Java object that implements `EdgeScorer`, and the bridge class of its loader."""

    scorer: Any
    bridge: Any


def bridge_class(classpath: Sequence[Path]) -> Any:
    """Loading it also keeps the JVM off standard output, and a `System.exit` from passing."""
    return java_class("org.wordorder.Bridge", classpath)


class InJava(EdgeScorer):
    """A scorer that starts the JVM when it is first used."""

    _heap: str | None = None
    _opened: Opened | None = None

    @abstractmethod
    def _open(self) -> Opened: ...

    def _java(self) -> Opened:
        start_jvm(self._heap)
        with _opening:
            self._opened = self._opened or self._open()
        return self._opened

    def _start(self) -> None:
        start_jvm(self._heap)

    def _annotations_to_send(self) -> int:
        return int(lib.WO_TAGS | lib.WO_TREE)

    def _fill(self, batch: Batch, scores: CData) -> None:
        from jpype import nio

        scorer, bridge = self._java()
        if not len(scores):
            return
        with java_errors(f"{batch.place(0)} or later: {scorer.getClass().getName()}"):
            memory = nio.convertToDirectBuffer(memoryview(ffi.buffer(scores)))
            bridge.score(scorer, _packed(batch, self._annotations_to_send()), memory)
        call(lib.wo_edges_check_batch_scores, batch.pointer, scores)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_opened": None}


def _packed(batch: Batch, annotations: int) -> bytes:
    """The sentences that have a matrix, as `Bridge.unpack` reads them."""
    tags, tree = annotations & lib.WO_TAGS, annotations & lib.WO_TREE
    lines = [
        "\0".join(map(str, column)) if sent and column else ""
        for s in batch
        if lib.wo_edges_matrix_size(len(s))
        for column, sent in [(s.tokens, True), (s.tags, tags), (s.relations, tree), (s.heads, tree)]
    ]
    return "\n".join(lines).encode()


class JavaEdgeScorer(InJava):
    """Scores edges with a Java class that implements `org.wordorder.EdgeScorer`.

    :param class_name: The class's full name.
    :param model: A path that is given to its constructor.
    :param classpath: The jars and folders that hold the class.
    :param heap: The JVM's largest heap, such as "4g". It counts only if the JVM has not started.
    """

    def __init__(
        self,
        class_name: str,
        model: FilePath = "",
        *,
        classpath: Classpath = (),
        heap: str | None = None,
    ) -> None:
        self._class_name = class_name
        self._model = os.fspath(model)
        self._classpath = classpath_entries(classpath)
        self._heap = heap

    def __repr__(self) -> str:
        return f"JavaEdgeScorer({self._class_name!r}, {self._model!r})"

    def _needs(self) -> int:
        return 0

    def _open(self) -> Opened:
        bridge = bridge_class([interface_classes(), *self._classpath])
        with java_errors(self._class_name, "check the class's name, its model and the classpath"):
            return Opened(bridge.create(self._class_name, self._model), bridge)


def java_classpath() -> Path:
    """The folder to compile an implementation of `org.wordorder.EdgeScorer` against."""
    return interface_classes()
