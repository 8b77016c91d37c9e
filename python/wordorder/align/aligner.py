"""Word alignment through eflomal."""

from __future__ import annotations

import logging
import subprocess
from array import array
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import BinaryIO, Literal, get_args

from wordorder._native import CData, bytes_of, call, ffi, lib, new_arena, new_buffer, string_of
from wordorder._progress import Progress
from wordorder.errors import WordOrderError, check_choice
from wordorder.formats._batch import Links, link_list
from wordorder.formats._corpus import Corpus, read_bitext
from wordorder.formats.alignments import _LinkReader, read_alignments
from wordorder.formats.sentence import SentenceLike

Symmetrization = Literal["intersection", "grow-diag-final-and"]

log = logging.getLogger(__name__)


class WordLinks:
    """Each sentence's sorted (source, target) pairs, held at 8 bytes a link."""

    def __init__(self) -> None:
        """Not for callers: use `align_words`."""
        self._links = new_buffer()
        self._starts = array("Q", [0])

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Links:
        return link_list(*self._view(range(len(self))[index]))

    def __iter__(self) -> Iterator[Links]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WordLinks):
            return NotImplemented
        return self._starts == other._starts and all(
            ours == theirs for ours, theirs in zip(self, other, strict=True)
        )

    def __hash__(self) -> int:
        return hash(self._starts.tobytes())

    def __repr__(self) -> str:
        return f"<WordLinks of {len(self):,} sentences>"

    def write(self, file: BinaryIO) -> None:
        """Write a line of `source-target` pairs for each sentence to a binary file.

        :param file: A binary file to write to.
        """
        line = new_buffer()
        for index in range(len(self)):
            line.size = 0
            lib.wo_put_links(line, *self._view(index))
            file.write(bytes_of(line) + b"\n")

    def _view(self, index: int) -> tuple[CData, int]:
        start, end = self._starts[index : index + 2]
        return ffi.cast("wo_link *", self._links.data) + start, end - start

    def _end_sentence(self) -> None:
        self._starts.append(self._links.size // ffi.sizeof("wo_link"))


def align_words(
    source: Iterable[SentenceLike],
    target: Iterable[SentenceLike],
    *,
    method: Symmetrization = "intersection",
    pass_over_limit: bool = False,
    progress: bool = False,
) -> WordLinks:
    """Align a bitext in both directions, and join the two by `method`.

    Intersected links are few and sure, which suits the reordering models; grow-diag-final-and suits
    phrase tables. eflomal samples and takes no seed, so two runs differ a little.

    :param source: The source sentences.
    :param target: Their translations.
    :param method: How the directions are joined: "intersection" or "grow-diag-final-and", for
        example.
    :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of raising
        `LimitError`.
    :param progress: Show progress bars on standard error.
    """
    check_choice("method", method, get_args(Symmetrization))
    eflomal = _import_eflomal()
    with Progress(progress) as bars:
        sides = read_bitext(
            source, target, None, bars, use="words", pass_over_limit=pass_over_limit
        )
    log.info("aligning %d sentence pairs with eflomal", len(sides[0]))
    with TemporaryDirectory(prefix="wordorder-") as folder:
        forward, reverse = _run_eflomal(eflomal, *sides, Path(folder))
        return _symmetrize(*sides, forward, reverse, method)


def _import_eflomal() -> ModuleType:
    try:
        import eflomal
    except ImportError:
        raise WordOrderError(
            "aligning words needs eflomal, which is not installed; "
            "install wordorder's extra 'align', or give links with --align"
        ) from None
    module: ModuleType = eflomal
    return module


def _run_eflomal(
    eflomal: ModuleType, source: Corpus, target: Corpus, folder: Path
) -> tuple[Path, Path]:
    inputs = folder / "source", folder / "target"
    forward, reverse = folder / "forward", folder / "reverse"
    for corpus, path in zip((source, target), inputs, strict=True):
        with path.open("wb") as file:
            eflomal.write_text(file, *_numbered(corpus))
    try:
        eflomal.align(
            *map(str, inputs),
            links_filename_fwd=str(forward),
            links_filename_rev=str(reverse),
            n_samplers=3,
            quiet=True,
        )
    except subprocess.CalledProcessError as failure:
        raise WordOrderError(
            f"eflomal failed with status {failure.returncode}; "
            "check that there is free memory, and space in TMPDIR"
        ) from None
    return forward, reverse


def _numbered(corpus: Corpus) -> tuple[tuple[object, ...], int]:
    """Sentences as numbers that ignore case, and how many numbers there are.

    eflomal's own reader would split tokens at U+00A0 and U+3000, and so shift the links.
    """
    import numpy as np

    words = lib.wo_corpus_words(corpus.pointer)
    numbers: dict[str, int] = {}
    lowered = (string_of(words.strings[i]).lower() for i in range(words.count))
    folded = np.array([numbers.setdefault(word, len(numbers)) for word in lowered], np.uint32)
    length = ffi.new("size_t *")

    def sentence(index: int) -> object:
        ids = lib.wo_corpus_word_ids(corpus.pointer, index, length)
        return folded[np.frombuffer(ffi.buffer(ids, 4 * length[0]), np.uint32)]

    return tuple(map(sentence, range(len(corpus)))), len(numbers)


def _symmetrize(
    source: Corpus, target: Corpus, forward: Path, reverse: Path, method: Symmetrization
) -> WordLinks:
    links, arena = WordLinks(), new_arena()
    with (
        _LinkReader(read_alignments(forward)) as first,
        _LinkReader(read_alignments(reverse)) as second,
    ):
        rest = first.pointer, second.pointer, method != "intersection", arena, links._links
        for index in range(len(source)):
            call(lib.wo_symmetrize, source.pointer, target.pointer, index, *rest)
            links._end_sentence()
    return links
