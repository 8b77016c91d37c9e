"""Tokenising, tagging and parsing with spaCy."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from tempfile import TemporaryFile
from typing import Any

from wordorder._native import string_of
from wordorder.errors import InputError, WordOrderError
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats.labelled import LabelledBatch
from wordorder.formats.sentence import Sentence, from_spacy
from wordorder.formats.sentences import SentenceFile


@checked
def annotate(lines: Iterable[str], pipeline: Any, *, tokenized: bool = False) -> Iterator[Sentence]:
    """Tokenise, tag and parse raw text, and stream one sentence for each line.

    Written as CoNLL-U, a sentence also has the UPOS, lemmas and entities that the pipeline gives.

    :param lines: The text, a sentence a line. An open file will do.
    :param pipeline: A spaCy pipeline, the name or folder of one, or "blank:LANG" to tokenise alone.
    :param tokenized: Keep the line's own tokens, so that word links still fit.
    """
    if isinstance(lines, str | bytes):
        raise InputError("lines cannot be one string; give a list of lines, or an open file")
    texts = map(_without_ending, lines)
    if not tokenized:
        return _annotated(load_pipeline(pipeline), texts)
    tokens = ([word for word in text.replace("\t", " ").split(" ") if word] for text in texts)
    return _annotated(load_pipeline(pipeline), tokens)


def load_pipeline(pipeline: Any) -> Any:
    try:
        import spacy
    except ImportError:
        raise WordOrderError("parsing needs spaCy; install wordorder's extra 'spacy'") from None
    if isinstance(pipeline, spacy.language.Language):
        return pipeline
    try:
        return spacy.load(pipeline)
    except OSError:
        raise InputError(
            f"{pipeline}: spaCy has no such model; install it, give a model's folder, or give "
            "blank:LANG to tokenise alone"
        ) from None
    # A pipeline is other people's code, which may fail in any way.
    except Exception as error:
        raise InputError(
            f"{pipeline}: spaCy cannot load this pipeline: {_one_line(error)}; "
            "install what it needs, or give another"
        ) from None


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300].rstrip(".")


def _without_ending(line: str) -> str:
    if not isinstance(line, str):
        raise InputError(f"a line must be a string, not {type(line).__name__}; give lines of text")
    return line.rstrip("\r\n")


def _annotated(nlp: Any, texts: Iterable[str | Sequence[str]]) -> Iterator[Sentence]:
    """A list of tokens is kept as it is."""
    from spacy.tokens import Doc

    def document(text: str | Sequence[str]) -> tuple[Any, bool]:
        if not isinstance(text, str):
            return Doc(nlp.vocab, list(text)), True
        try:
            return nlp.make_doc(text), False
        except Exception as error:
            raise InputError(
                f"spaCy cannot tokenise the line that starts {text[:30]!r}: {_one_line(error)}; "
                "give a sentence a line"
            ) from None

    for words, tokenized in nlp.pipe(map(document, texts), as_tuples=True):
        yield from_spacy([word for word in words if tokenized or not word.is_space])


@dataclass(frozen=True)
class AnnotatedFile(SentenceFile):
    """A file that goes through a loaded pipeline, each batch as soon as it has arrived."""

    nlp: Any = field(default=None, compare=False)
    tokenized: bool = False
    # Training reads a file several times, in full batches, and parsing it once is enough.
    _stored: dict[int, _StoredBatches] = field(default_factory=dict, compare=False)

    def _batches(self, size: int, **reading: bool) -> Iterator[Batch]:
        fresh = map(self._annotated, super()._batches(size, **reading))
        if not reading.get("full"):
            yield from fresh
        elif size in self._stored:
            yield from self._stored[size]
        else:
            stored = _StoredBatches()
            yield from map(stored.add, fresh)
            self._stored[size] = stored

    def _annotated(self, plain: Batch) -> Batch:
        name, preceding = string_of(plain.pointer.name), plain.pointer.preceding
        sentences = list(plain)
        if isinstance(plain, LabelledBatch):
            batch: Batch = LabelledBatch(name, preceding, plain.items)
        elif any(each._conll or each.tags or each.heads for each in sentences):
            raise InputError(
                f"{name}: the sentences are annotated already; leave out --spacy, or give "
                "--format text if they are raw text"
            )
        else:
            batch = Batch(name, preceding)
        # Labels belong to the tokens that they came with.
        tokenized = self.tokenized or isinstance(plain, LabelledBatch)
        texts = (each.tokens if tokenized else " ".join(each.tokens) for each in sentences)
        for index, sentence in enumerate(_annotated(self.nlp, texts)):
            batch._add(sentence)
            batch.pointer.records[index].line = plain.pointer.records[index].line
        return batch


class _StoredBatches:
    """Batches in a temporary file, which several readers may go through at once."""

    def __init__(self) -> None:
        self._file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets = [0]

    def add(self, batch: Batch) -> Batch:
        self._offsets.append(self._offsets[-1] + self._file.write(batch.packed()))
        self._file.flush()
        return batch

    def __iter__(self) -> Iterator[Batch]:
        for start, end in pairwise(self._offsets):
            yield Batch.unpacked(os.pread(self._file.fileno(), end - start, start))
