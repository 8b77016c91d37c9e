"""Files of sentences."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, get_args

from wordorder._native import call, ffi, lib
from wordorder.errors import check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath
from wordorder.formats.labelled import LABELLED_FORMATS, labelled_batches
from wordorder.formats.sentence import Sentence, Sentences

SentenceFormat = Literal["text", "factors", "lader", "bitext", "conllu", "columns", "jsonl"]


@dataclass(frozen=True)
class SentenceFile:
    """What `read_sentences` returns. Models read it in C, with no Python object for a token."""

    path: FilePath
    format: SentenceFormat | None = None
    encoding: str | None = None
    side: Literal["source", "target"] = "source"
    # Whether this is a decoder's input, whose lines may stand between <seg ...> and </seg>.
    for_moses: bool = False

    def __post_init__(self) -> None:
        check_choice("format", self.format, (None, *get_args(SentenceFormat)))
        check_choice("side", self.side, ("source", "target"))

    def __iter__(self) -> Iterator[Sentence]:
        for batch in self._batches(256):
            yield from batch

    def _batches(
        self, size: int, *, full: bool = False, any_line: bool = False, with_links: bool = False
    ) -> Iterator[Batch]:
        with Lines(self.path, self.encoding) as lines:
            if any_line:
                lib.wo_lines_allow_any_size(lines.pointer)
            if self.format in LABELLED_FORMATS:
                yield from labelled_batches(lines, self.format, size, full=full)
                return
            code = getattr(lib, f"WO_FORMAT_{(self.format or 'unknown').upper()}")
            settings = [lines.pointer, code, self.side == "target", with_links, self.for_moses]
            reader = ffi.new("wo_sentence_reader *", settings)
            preceding = 0
            while True:
                batch = Batch(lines.name, preceding)
                call(lib.wo_read_sentences, reader, size, full, batch.pointer)
                lines.log_warnings()
                if not batch:
                    return
                preceding += len(batch)
                yield batch


@checked
def read_sentences(
    path: FilePath,
    *,
    format: SentenceFormat | None = None,
    encoding: str | None = None,
    side: Literal["source", "target"] = "source",
) -> SentenceFile:
    """Stream a file's sentences. The file is read afresh each time that the result is iterated.

    :param path: The file, or "-" for standard input.
    :param format: The file's format. By default a sample of its lines tells, but "columns" and
        "jsonl" must be named.
    :param encoding: The file's encoding, if it is not Unicode.
    :param side: Which side to take from `source ||| target` lines.
    """
    return SentenceFile(path, format, encoding, side)


def as_moses_input(sentences: Sentences) -> Sentences:
    """The same sentences. If they are in a file, its lines are read as Moses reads its input."""
    return replace(sentences, for_moses=True) if isinstance(sentences, SentenceFile) else sentences
