"""Word classes: the user's own, or found by exchange clustering."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias

from wordorder._native import CData, call, create, ffi, lib, string_of
from wordorder._progress import Progress
from wordorder.errors import check_range
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import Corpus, read_corpus
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath
from wordorder.formats.sentence import Sentences

# A file as mkcls writes it, each word's class, or None to have them found.
Classes: TypeAlias = FilePath | Mapping[str, object] | None

# Given classes are tried on this many sentences.
_COVERAGE_SAMPLE = 1000
# Classes from another domain still cover most running words, and seldom miss one for its spelling.
_MIN_COVERAGE = 0.6
_MAX_RESPELT_SHARE = 0.03

log = logging.getLogger(__name__)


@checked
def cluster_words(
    sentences: Sentences, count: int = 256, *, progress: bool = False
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
    encoding: str | None,
    threads: int,
) -> CData:
    """A `wo_classes *`: those given, or else the corpus's own factor, or else `count` clusters."""
    classes = _new_classes()
    if isinstance(given, Mapping):
        _read_mapping(given, classes)
        _check_coverage(classes, corpus, "the mapping of classes")
    elif given is not None:
        with Lines(given, encoding) as lines:
            call(lib.wo_read_classes, lines.pointer, classes)
            if not classes.count:
                log.warning("%s holds no classes, so the words are clustered instead", lines.name)
        _check_coverage(classes, corpus, lines.name)
    else:
        call(lib.wo_collect_classes, corpus.pointer, classes)
    if not classes.count:
        call(lib.wo_cluster_words, corpus.pointer, count, threads, progress.pointer, classes)
    return classes


def _check_coverage(classes: CData, corpus: Corpus, name: str) -> None:
    """Warn if many running words have no class, and say so if their spelling is the cause."""
    if not classes.count:
        return

    def has_class(word: str) -> bool:
        return bool(lib.wo_class_of_word(classes, word.encode()))

    _, sample = corpus.split(min(len(corpus), _COVERAGE_SAMPLE))
    counts = Counter(word for sentence in sample for word in sentence.tokens)
    missing = [word for word, _ in counts.most_common() if not has_class(word)]
    if not missing:
        return

    def share(words: list[str]) -> float:
        return sum(counts[word] for word in words) / counts.total()

    respelt = {
        form: [word for word in missing if has_class(respell(word))]
        for form, respell in _respellings().items()
    }
    form, found = max(respelt.items(), key=lambda item: share(item[1]))
    if share(found) > _MAX_RESPELT_SHARE:
        examples, remedy = found, f"it has these {form}, so spell it and the text alike"
    elif share(missing) > 1 - _MIN_COVERAGE:
        examples, remedy = missing, "give classes of the source language, tokenised as the text is"
    else:
        return
    log.warning(
        "%s has no class for %.0f%% of the running words, such as %s; %s",
        name,
        100 * share(missing),
        " ".join(examples[:4]),
        remedy,
    )


def _respellings() -> dict[str, Callable[[str], str]]:
    from unicodedata import normalize

    full_width = {code: code + 0xFEE0 for code in range(ord("!"), ord("~") + 1)}
    return {
        "in Unicode's composed form (NFC)": partial(normalize, "NFC"),
        "in Unicode's decomposed form (NFD)": partial(normalize, "NFD"),
        "in characters of ordinary width (NFKC)": partial(normalize, "NFKC"),
        "in full-width characters": lambda word: word.translate(full_width),
        "in lower case": str.lower,
    }


def _new_classes() -> CData:
    return ffi.gc(ffi.new("wo_classes *"), lib.wo_classes_free)


def _read_mapping(mapping: Mapping[str, object], classes: CData) -> None:
    text = ffi.from_buffer("".join(f"{word}\t{name}\n" for word, name in mapping.items()).encode())
    lines = create(
        "wo_lines", lib.wo_lines_in_memory, b"classes", [text, len(text)], free=lib.wo_lines_free
    )
    call(lib.wo_read_classes, lines, classes)
