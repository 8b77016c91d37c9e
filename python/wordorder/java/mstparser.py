"""The real MSTParser as an edge model."""

from __future__ import annotations

import os
import tempfile
import threading
from pathlib import Path
from typing import Any

from wordorder._limits import MAX_PASSES
from wordorder._native import CData, call, ffi, lib, string_of
from wordorder._parallel import ordered_map
from wordorder._progress import Progress
from wordorder.core.model import JAVA_SERIALISED, Model
from wordorder.errors import InputError, check_range
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._corpus import DEFAULT_USE, Corpus, TagColumn, Use
from wordorder.formats._streams import FilePath, display_name, open_file
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.java._cache import interface_classes, mstparser_classes, mstparser_jars
from wordorder.java._jvm import classpath_entries, java_class, java_errors, start_jvm
from wordorder.java.scorer import Classpath, InJava, Opened, bridge_class
from wordorder.reorder._held_back import judge_edges, try_on_training_text
from wordorder.reorder.edge_scorer import EdgeScorer
from wordorder.reorder.structure import structures_of

DEFAULT_PASSES = 5


class _Engine:
    """MSTParser and our adapter for it, loaded into the JVM."""

    def __init__(self, classpath: Classpath | None) -> None:
        jars = classpath_entries(classpath) if classpath else mstparser_jars()
        self._classpath = [interface_classes(), mstparser_classes(jars), *jars]
        self._bridge = bridge_class(self._classpath)

    def adapter(self, name: str) -> Any:
        return java_class(f"org.wordorder.mstparser.{name}", self._classpath)

    def open(self, weights: Any) -> Opened:
        return Opened(self.adapter("Scorer")(weights), self._bridge)


@checked
class MstParserModel(Model, InJava):
    """MSTParser's weights in a wordorder model file, which holds no Java objects."""

    _described_as = "a model from `train edges --engine mstparser`"
    _classpath: Classpath | None = None

    @classmethod
    def train(
        cls,
        sentences: Sentences,
        alignments: Alignments,
        *,
        passes: int = DEFAULT_PASSES,
        use: Use = DEFAULT_USE,
        tags: TagColumn | None = None,
        classpath: Classpath | None = None,
        heap: str | None = None,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> MstParserModel:
        """Train MSTParser on the sentences' reordering structures.

        It keeps every edge's features in the temporary folder while it trains.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
        :param passes: How many times to go over the corpus.
        :param use: The most that the model may rely on, and so need from its input: "words", "tags"
            or "tree".
        :param tags: The column of CoNLL-U to take tags from, "upos" or "xpos". By default it is
            XPOS, or UPOS where there is none. The model goes on reading the same column.
        :param classpath: Your own copy of MSTParser and trove.
        :param heap: The JVM's largest heap, such as "4g". It counts only if the JVM has not
            started.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param progress: Show progress bars on standard error.
        """
        check_range("passes", passes, 1, MAX_PASSES)
        start_jvm(heap)
        engine = _Engine(classpath)
        with tempfile.TemporaryDirectory(prefix="wordorder-") as folder, Progress(progress) as bars:
            conll, corpus = Path(folder, "train.conll"), Corpus(use, pass_over_limit, tags)
            count = _write_examples(sentences, alignments, corpus, conll, bars)
            exported = _train(engine, conll, count, passes, bars)
        needs = lib.wo_corpus_annotations(corpus.pointer)
        model = cls._create(lib.wo_mstparser_model_new, exported, len(exported), needs)
        model = model._recording(corpus, options={"passes": passes, "use": use})
        model = model.with_java(classpath=classpath, heap=heap)
        return try_on_training_text(model, corpus, judge_edges)

    def with_java(
        self, *, classpath: Classpath | None = None, heap: str | None = None
    ) -> MstParserModel:
        """The same model, run with the user's own copy of MSTParser or size of heap.

        :param classpath: Your own copy of MSTParser and trove.
        :param heap: The JVM's largest heap, such as "4g". It counts only if the JVM has not
            started.
        """
        model = MstParserModel(self._pointer)
        model._classpath, model._heap = classpath, heap
        return model

    def __reduce__(self) -> Any:
        return *super().__reduce__(), {"_classpath": self._classpath, "_heap": self._heap}

    def _needs(self) -> int:
        return int(lib.wo_model_needs(self._pointer))

    def _paths_opened(self) -> list[Path]:
        """A cluster's shards are named by what these hold."""
        return classpath_entries(self._classpath or ())

    def _annotations_to_send(self) -> int:
        return self._needs()

    def _fill(self, batch: Batch, scores: CData) -> None:
        folded = Batch(string_of(batch.pointer.name), batch.pointer.preceding)
        call(
            lib.wo_look_up_batch, lib.wo_model_profile(self._pointer), batch.pointer, folded.pointer
        )
        super()._fill(folded, scores)

    def _open(self) -> Opened:
        from jpype import nio

        engine, stored = _Engine(self._classpath), lib.wo_mstparser_exported(self._pointer)
        with java_errors("MSTParser cannot read the model", "train it again"):
            memory = nio.convertToDirectBuffer(memoryview(ffi.buffer(stored.data, stored.size)))
            return engine.open(engine.adapter("Weights").fromExport(memory))


class _SerialisedModel(InJava):
    def __init__(self, path: FilePath, classpath: Classpath | None, heap: str | None) -> None:
        self._path, self._classpath, self._heap = path, classpath, heap

    def _needs(self) -> int:
        return 0

    def _paths_opened(self) -> list[Path]:
        return [Path(self._path), *classpath_entries(self._classpath or ())]

    def _open(self) -> Opened:
        engine = _Engine(self._classpath)
        with java_errors(display_name(self._path), "give a model that MSTParser 0.5.1 wrote"):
            return engine.open(engine.adapter("Weights").deserialise(os.fspath(self._path)))


@checked
def load_mstparser(
    path: FilePath, *, classpath: Classpath | None = None, heap: str | None = None
) -> EdgeScorer:
    """Open a model from MSTParser's own command line, which is Java-serialised, or one of ours.

    :param path: The model file. Open a Java-serialised one only if you trust it.
    :param classpath: Your own copy of MSTParser and trove.
    :param heap: The JVM's largest heap, such as "4g". It counts only if the JVM has not started.
    """
    with open_file(path) as file:
        if file.read(len(JAVA_SERIALISED)) == JAVA_SERIALISED:
            return _SerialisedModel(path, classpath, heap)
    return MstParserModel.load(path).with_java(classpath=classpath, heap=heap)


def _write_examples(
    sentences: Sentences,
    alignments: Alignments,
    corpus: Corpus,
    conll: Path,
    progress: Progress,
) -> int:
    """Write the structures of the sentences with links, and count them. `corpus` checks them."""
    count = 0
    with conll.open("wb") as file:
        for batch in batches(sentences, alignments, full=True):
            corpus._add(batch, progress)
            uses = lib.wo_corpus_annotations(corpus.pointer)
            text = structures_of(batch, as_conll=True, pass_over_limit=True, uses=uses).text
            # Java also ends a line at CR.
            blocks = text.replace(b"\r", b" ").split(b"\n\n")
            for index, length in enumerate(batch.lengths()):
                if batch.pointer.records[index].link_count and length <= lib.WO_MAX_WORDS:
                    file.write(blocks[index] + b"\n\n")
                    count += 1
    corpus._finish()
    if not count:
        raise InputError("no sentence has a link; check the alignments")
    return count


def _train(engine: _Engine, conll: Path, count: int, passes: int, progress: Progress) -> bytes:
    abandoned = threading.Event()

    def go_on(handled: int) -> bool:
        progress.report("training MSTParser", int(handled), count * (passes + 1))
        return not abandoned.is_set()

    def run(forest: Path) -> bytes:
        with java_errors("MSTParser failed", "if a disk is full, point TMPDIR at a larger one"):
            weights = engine.adapter("Trainer").train(str(conll), str(forest), passes, go_on)
            return bytes(memoryview(weights.export()))

    try:
        # It runs on a worker, since Ctrl-C cannot reach a thread that is inside Java.
        [exported] = ordered_map(run, [conll.with_name("forest")], 1)
    finally:
        abandoned.set()
    return exported
