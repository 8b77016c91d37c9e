"""Reordering structures: the source words as a path, in the order of their translations."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Literal

from wordorder._native import bytes_of, call, ffi, lib, new_arena, new_buffer
from wordorder.core._corpus_run import write_corpus
from wordorder.core._job import Written
from wordorder.errors import check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._streams import OutputFile
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike, Sentences

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@checked
def reordering_structure(
    sentence: SentenceLike, links: Iterable[tuple[int, int]]
) -> NDArray[np.int32]:
    """The sentence's positions, from 0, in the order of its structure.

    :param sentence: A list of tokens, a `Sentence` or a spaCy document.
    :param links: Its word links, as (source, target) pairs counted from 0.
    """
    import numpy as np

    batch, arena = Batch.of([sentence]), new_arena()
    spaces, (length,) = batch.space_tokens.pop(0, []), batch.lengths()
    positions = np.delete(np.arange(length + len(spaces), dtype=np.int32), spaces)
    if spaces:
        links = [(i - bisect_left(spaces, i), j) for i, j in links if i not in spaces]
    batch.set_links(0, links)
    record = batch.pointer.records[0]
    call(lib.wo_check_length, record.sentence.length)
    order = lib.wo_structure(batch.sentence_pointer(0), record.links, record.link_count, arena)
    return np.take(positions, np.array(ffi.unpack(order, length), np.int32))


@checked
def write_structures(
    sentences: Sentences,
    alignments: Alignments,
    file: OutputFile,
    *,
    output: Literal["order", "conllu"] = "order",
    pass_over_limit: bool = False,
) -> None:
    """Write each sentence's reordering structure.

    :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
    :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
    :param file: A binary file or a path to write to.
    :param output: "order" for a line of positions, or "conllu" for a tree that a parser can learn
        from.
    :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of raising
        `LimitError`.
    """
    check_choice("output", output, ("order", "conllu"))
    job = partial(
        structures_of, as_conll=output == "conllu", unescape=True, pass_over_limit=pass_over_limit
    )
    write_corpus(job, sentences, file, alignments, pass_over_limit=pass_over_limit)


def structures_of(
    batch: Batch,
    *,
    as_conll: bool,
    pass_over_limit: bool,
    unescape: bool = False,
    uses: int = lib.WO_TAGS | lib.WO_TREE,
) -> Written:
    """A parser that will be given tokens as they are must learn from them without `unescape`."""
    text, passed = new_buffer(), ffi.new("size_t *")
    counter = passed if pass_over_limit else ffi.NULL
    call(lib.wo_put_structures, text, batch.pointer, as_conll, uses, unescape, counter)
    return Written(bytes_of(text), passed=passed[0])
