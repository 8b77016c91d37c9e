"""Turning whatever a caller has, files or Python objects, into batches that stay in step."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count, islice, takewhile, zip_longest

from wordorder._native import call, ffi, lib, string_of
from wordorder.errors import InputError
from wordorder.formats._batch import Batch
from wordorder.formats._streams import display_name, opened
from wordorder.formats.alignments import AlignmentFile, Alignments, _LinkReader
from wordorder.formats.sentence import Sentences
from wordorder.formats.sentences import SentenceFile

BATCH_SIZE = 256
Pair = tuple[Batch, Batch | None]


def batches(
    sentences: Sentences,
    alignments: Alignments | None = None,
    *,
    size: int = BATCH_SIZE,
    full: bool = False,
    any_line: bool = False,
) -> Iterator[Batch]:
    """Batches of up to `size` sentences, with their links if `alignments` is given.

    A batch from a file ends early where a read might block, unless `full` is set. `any_line` lifts
    the limit on a line's size.
    """
    plain = _batches(sentences, size, full, any_line, with_links=alignments is not None)
    if alignments is None:
        return plain
    return (batch for batch, _ in _with_links(((batch, None) for batch in plain), alignments))


def bitext_batches(
    source: Sentences,
    target: Sentences,
    alignments: Alignments | None = None,
    *,
    any_line: bool = False,
) -> Iterator[tuple[Batch, Batch]]:
    """Batches of the same sentences on both sides. The source's hold the links."""
    linked = alignments is not None
    left, right = (_batches(side, BATCH_SIZE, True, any_line, linked) for side in (source, target))
    pairs: Iterator[Pair] = _in_step(left, right, names=(_name(source), _name(target)))
    if alignments is not None:
        pairs = _with_links(pairs, alignments)
    return ((batch, other) for batch, other in pairs if other is not None)


def _batches(
    sentences: Sentences, size: int, full: bool, any_line: bool, with_links: bool
) -> Iterator[Batch]:
    if isinstance(sentences, SentenceFile):
        return sentences._batches(size, full=full, any_line=any_line, with_links=with_links)
    remaining = iter(opened(sentences))
    endless = (Batch.of(islice(remaining, size), preceding) for preceding in count(0, size))
    return takewhile(len, endless)


def _name(sentences: Sentences) -> str:
    return display_name(sentences.path) if isinstance(sentences, SentenceFile) else "a list"


def _in_step(
    source: Iterator[Batch], target: Iterator[Batch], names: tuple[str, str]
) -> Iterator[Pair]:
    for left, right in zip_longest(source, target, fillvalue=Batch()):
        if len(left) != len(right):
            longer, common = max(left, right, key=len), min(len(left), len(right))
            raise InputError(
                f"{longer.place(common)}: this sentence has no partner, since "
                f"{names[longer is left]} ends before it; give files of the same length"
            )
        yield left, right


def _with_links(pairs: Iterator[Pair], alignments: Alignments) -> Iterator[Pair]:
    if isinstance(alignments, AlignmentFile):
        return _with_links_from_file(pairs, alignments)
    return _with_links_from_lists(pairs, iter(opened(alignments)))


def _with_links_from_file(pairs: Iterator[Pair], file: AlignmentFile) -> Iterator[Pair]:
    name, total = "the source", 0
    with _LinkReader(file) as reader:
        for source, target in pairs:
            translations = target.pointer if target else ffi.NULL
            call(lib.wo_read_batch_links, reader.pointer, source.pointer, translations)
            reader.lines.log_warnings()
            name, total = string_of(source.pointer.name), total + len(source)
            yield source, target
        # Blank lines after the last sentence do no harm.
        if any(iter(reader.read, None)):
            raise reader.lines.error(
                f"the links go on, but {name} ends after {total} sentences; "
                "give files of the same length"
            )


def _with_links_from_lists(
    pairs: Iterator[Pair], alignments: Iterator[Iterable[tuple[int, int]]]
) -> Iterator[Pair]:
    for source, target in pairs:
        for index in range(len(source)):
            if (links := next(alignments, None)) is None:
                raise InputError(f"{source.place(index)}: the alignments end; give one a sentence")
            source.set_links(index, links)
            length = target.pointer.records[index].sentence.length if target else None
            if length is not None and any(j >= length for _, j in source.links(index)):
                raise InputError(
                    f"{source.place(index)}: a link is out of range for {length} target words; "
                    "links are (source, target) pairs counted from 0"
                )
        yield source, target
    if any(map(list, alignments)):
        raise InputError("there are more alignments than sentences; give one a sentence")
