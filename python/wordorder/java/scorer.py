"""Any Java parser as an edge scorer."""

from __future__ import annotations

import os
import threading
from abc import abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from wordorder._native import CData, call, ffi, lib
from wordorder.errors import check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._streams import FilePath
from wordorder.java._cache import (
    interface_classes,
    joshua_classes,
    joshua_jars,
    mstparser_classes,
    mstparser_jars,
)
from wordorder.java._jvm import (
    class_loader,
    classpath_entries,
    context_loader,
    java_class,
    java_errors,
    start_jvm,
)
from wordorder.reorder.edge_scorer import EdgeScorer

Classpath = FilePath | Sequence[FilePath]
_opening = threading.Lock()


class Opened(NamedTuple):
    """A Java object that implements `EdgeScorer`, the bridge class of its loader, and the
    context class loader to call it under, if it needs one."""

    scorer: Any
    bridge: Any
    loader: Any = None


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
        self._start()
        with _opening:
            self._opened = self._opened or self._open()
        return self._opened

    def _start(self) -> None:
        start_jvm(self._heap)

    def _annotations_to_send(self) -> int:
        return int(lib.WO_TAGS | lib.WO_TREE)

    def _fill(self, batch: Batch, scores: CData) -> None:
        from jpype import nio

        scorer, bridge, loader = self._java()
        if not len(scores):
            return
        place = f"{batch.place(0)} or later: {scorer.getClass().getName()}"
        with java_errors(place), context_loader(loader):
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


@checked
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

    def _paths_opened(self) -> list[Path]:
        """A cluster's shards are named by what these hold."""
        return [*self._classpath, *map(Path, filter(None, [self._model]))]

    def _start(self) -> None:
        start_jvm(self._heap, () if self._opened else [interface_classes(), *self._classpath])

    def _open(self) -> Opened:
        from jpype import JClass

        with java_errors(self._class_name, "check the class's name, its model and the classpath"):
            loader = class_loader([interface_classes(), *self._classpath], self._class_name)
            bridge = JClass("org.wordorder.Bridge", loader=loader)
            with context_loader(loader):
                interface = JClass("org.wordorder.EdgeScorer", loader=loader)
                return Opened(interface.forName(self._class_name, self._model), bridge, loader)


def java_classpath() -> Path:
    """The folder of the Java library, which includes the interface `org.wordorder.EdgeScorer`."""
    return interface_classes()


@checked
def java_adapter_classpath(adapter: Literal["joshua", "mstparser"]) -> list[Path]:
    """The Java library, one of its adapters, and the program that this adapts.

    Maven fetches the program's jars on first use.

    :param adapter: "joshua" for the features in Apache Joshua, or "mstparser" for its edge scorer.
    """
    check_choice("adapter", adapter, ("joshua", "mstparser"))
    jars = joshua_jars() if adapter == "joshua" else mstparser_jars()
    classes = joshua_classes(jars) if adapter == "joshua" else mstparser_classes(jars)
    return [interface_classes(), classes, *jars]
