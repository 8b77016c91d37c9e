"""Copies of the user's text, escaped for Moses.

An input may be a pipe, and is read once. The steps read the copies, and their hashes tell whether
anything has changed.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from wordorder._native import bytes_of, call, ffi, lib, new_buffer
from wordorder._progress import Progress
from wordorder.core.model import Model
from wordorder.errors import InputError, LimitError
from wordorder.formats._atomic import atomic_write
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches, bitext_batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.formats.sentences import SentenceFile, read_sentences

MAX_HELD_OUT, HELD_OUT_ONE_IN = 1000, 10


class Bitext(NamedTuple):
    source: Path
    target: Path
    links: Path | None

    @classmethod
    def named(cls, folder: Path, name: str, *, linked: bool) -> Bitext:
        links = folder / f"{name}.links" if linked else None
        return cls(folder / f"{name}.source", folder / f"{name}.target", links)

    @property
    def paths(self) -> list[Path]:
        return [path for path in self if path]


def read_copy(path: Path) -> SentenceFile:
    """Every `|` in a word is escaped, so a copy is factored text even if it has just the words."""
    return read_sentences(path, format="factors")


def hold_out(whole: Bitext, size: int, train: Bitext, dev: Bitext) -> None:
    """Move evenly spaced pairs to `dev`: one in ten, but no more than a thousand."""
    spacing = max(HELD_OUT_ONE_IN, math.ceil(size / MAX_HELD_OUT))
    for path, kept, held in zip(whole.paths, train.paths, dev.paths, strict=True):
        with path.open("rb") as lines, atomic_write(kept) as rest, atomic_write(held) as sample:
            for number, line in enumerate(lines, 1):
                (rest if number % spacing else sample).write(line)


class Copier:
    """Where a source is copied, `needs` is what models need of it: WO_TAGS, WO_TREE or neither."""

    def __init__(self, pass_over_limit: bool, progress: bool, models: Iterable[Model]) -> None:
        self._pass_over_limit = pass_over_limit
        self._progress = progress
        tagged = (model for model in models if "tags" in model.needs)
        self._read_upos = {model.info.get("tag_column") == "upos" for model in tagged}
        self.left_out = 0

    def copy_text(self, sentences: Sentences, path: Path, needs: int = 0) -> Path:
        read = batches(sentences, full=True, any_line=self._pass_over_limit)
        self._write(([*self._lines([batch], needs)] for batch in read), [path])
        return path

    def copy_bitext(
        self,
        source: Sentences,
        target: Sentences,
        alignments: Alignments | None,
        copy: Bitext,
        needs: int,
        *,
        annotated: bool = False,
    ) -> int:
        """Returns the number of pairs. `annotated` keeps tags and trees that no model needs."""
        pairs = bitext_batches(source, target, alignments, any_line=self._pass_over_limit)
        texts = ([*self._lines(pair, needs, annotated), _link_lines(pair[0])] for pair in pairs)
        return self._write(texts, copy.paths)

    def _write(self, chunks: Iterable[Sequence[bytes]], paths: Sequence[Path]) -> int:
        count = 0
        with ExitStack() as stack, Progress(self._progress) as bars:
            files = [stack.enter_context(atomic_write(path)) for path in paths]
            for texts in chunks:
                for file, text in zip(files, texts, strict=False):
                    file.write(text)
                count += texts[0].count(b"\n")
                bars.report("reading", count)
        return count

    def _lines(
        self, sides: Sequence[Batch], needs: int, annotated: bool = False
    ) -> Iterator[bytes]:
        """The lines of each side, of which the first is the source."""
        self._choose_tags(sides[0])
        for index in range(len(sides[0])):
            self._check(sides, index, needs)
        for batch, factors in zip(sides, (needs or annotated, False), strict=False):
            buffer = new_buffer()
            lib.wo_put_batch(
                buffer, batch.pointer, lib.WO_AS_FACTORS if factors else lib.WO_AS_MOSES
            )
            yield bytes_of(buffer)

    def _choose_tags(self, source: Batch) -> None:
        """Factors carry one tag for each word, which must be the one that the models read."""
        if True not in self._read_upos:
            return
        counts = ffi.new("wo_tag_counts *")
        lib.wo_count_tags(source.pointer, counts)
        if counts.differing and False in self._read_upos:
            raise InputError(
                "one model reads UPOS tags and another XPOS, but a system's input has one tag for "
                "each word; train the models with the same --tags"
            )
        call(lib.wo_prefer_upos, source.pointer)

    def _check(self, sides: Sequence[Batch], index: int, needs: int) -> None:
        """A pair that is passed over becomes empty lines, so that no line shifts."""
        try:
            for batch, needed in zip(sides, (needs, 0), strict=False):
                with batch.blaming(index):
                    call(lib.wo_check_sentence, batch.sentence_pointer(index), needed)
        except LimitError:
            if not self._pass_over_limit:
                raise
            self.left_out += 1
            for batch in sides:
                record = batch.pointer.records[index]
                record.sentence.length = record.link_count = 0


def _link_lines(batch: Batch) -> bytes:
    buffer = new_buffer()
    for record in batch.pointer.records[0 : len(batch)]:
        lib.wo_put_links(buffer, record.links, record.link_count)
        lib.wo_put(buffer, b"\n", 1)
    return bytes_of(buffer)
