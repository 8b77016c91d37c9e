"""Word classes: the user's own, or found by exchange clustering."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from wordorder._native import CData, call, create, ffi, lib, string_of
from wordorder._progress import Progress
from wordorder.errors import check_range
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import Corpus, read_corpus
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath
from wordorder.formats.sentence import SentenceLike

# A file as mkcls writes it, each word's class, or None to have them found.
Classes: TypeAlias = FilePath | Mapping[str, object] | None

log = logging.getLogger(__name__)


@checked
def cluster_words(
    sentences: Iterable[SentenceLike], count: int = 256, *, progress: bool = False
) -> dict[str, int]:
    """Each word's class, from 1 to `count`. Words that occur once are in class 0.

    :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
    :param count: How many classes to make.
    :param progress: Show progress bars on standard error.
    """
    check_range("count", count, 1, lib.WO_MAX_CLUSTERS)
    with Progress(progress) as bars:
        corpus = read_corpus(sentences, None, bars, use="words")
        classes = _new_classes()
        call(lib.wo_cluster_words, corpus.pointer, count, 1, bars.pointer, classes)
    words = lib.wo_corpus_words(corpus.pointer)
    return {
        string_of(word): lib.wo_class_of_word(classes, word)
        for word in (words.strings[i] for i in range(words.count))
    }


def training_classes(
    given: Classes,
    corpus: Corpus,
    count: int,
    progress: Progress,
    encoding: str | None = None,
    threads: int = 1,
) -> CData:
    """A `wo_classes *`: those given, or else the corpus's own factor, or else `count` clusters."""
    classes = _new_classes()
    if isinstance(given, Mapping):
        _read_mapping(given, classes)
    elif given is not None:
        with Lines(given, encoding) as lines:
            call(lib.wo_read_classes, lines.pointer, classes)
            if not classes.count:
                log.warning("%s holds no classes, so the words are clustered instead", lines.name)
    else:
        call(lib.wo_collect_classes, corpus.pointer, classes)
    if not classes.count:
        call(lib.wo_cluster_words, corpus.pointer, count, threads, progress.pointer, classes)
    return classes


def _new_classes() -> CData:
    return ffi.gc(ffi.new("wo_classes *"), lib.wo_classes_free)


def _read_mapping(mapping: Mapping[str, object], classes: CData) -> None:
    text = ffi.from_buffer("".join(f"{word}\t{name}\n" for word, name in mapping.items()).encode())
    lines = create(
        "wo_lines", lib.wo_lines_in_memory, b"classes", [text, len(text)], free=lib.wo_lines_free
    )
    call(lib.wo_read_classes, lines, classes)
