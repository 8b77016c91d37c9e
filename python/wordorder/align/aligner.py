"""Word alignment through eflomal, after the source is put in roughly the target's order."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from wordorder._limits import DEFAULT_THREADS, MAX_THREADS
from wordorder._native import lib
from wordorder._progress import Progress
from wordorder.align.word_links import WordLinks
from wordorder.core._tokenisation import check_tokenisation
from wordorder.errors import InputError, check_choice, check_range
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import Corpus, Use, read_bitext
from wordorder.formats._streams import FilePath
from wordorder.formats.sentence import Sentences
from wordorder.reorder.preorderer import Preorderer

Symmetrization = Literal["intersection", "grow-diag-final-and"]
NamedStart = Literal["auto", "unchanged", "head-final", "head-initial"]
GivenStart: TypeAlias = NamedStart | Preorderer | FilePath


@checked
def align_words(
    source: Sentences,
    target: Sentences,
    *,
    method: Symmetrization = "intersection",
    start: GivenStart = "unchanged",
    threads: int = DEFAULT_THREADS,
    pass_over_limit: bool = False,
    progress: bool = False,
) -> WordLinks:
    """Align a bitext in both directions, and join the two by `method`.

    eflomal samples and takes no seed, so two runs differ a little.

    :param source: The source sentences.
    :param target: Their translations.
    :param method: "intersection" gives few and sure links, which suit the preorderers, and
        "grow-diag-final-and" gives the denser ones that suit phrase tables.
    :param start: The order that the source is put in for the aligner: "unchanged"; "head-final" or
        "head-initial", which need trees; a btg or dep model, or its file; or "auto", which finds
        one from a sample and is the best for distant languages. Links are always given in the
        original positions. When the source was moved, intersected links are also cleaned.
    :param threads: How many threads train and run the models of a start.
    :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of raising
        `LimitError`.
    :param progress: Show progress bars on standard error.
    """
    # These bring in numpy, which commands that only name this function should not pay for.
    from wordorder.align._chunks import align_corpus
    from wordorder.align._eflomal import Eflomal

    check_choice("method", method, get_args(Symmetrization))
    check_range("threads", threads, 1, MAX_THREADS)
    chosen = opened_start(start)
    with Progress(progress) as bars:
        aligner = Eflomal(bars)
        use: Use = "words" if chosen == "unchanged" else "tree"
        reads_upos = not isinstance(chosen, str) and chosen.info.get("tag_column") == "upos"
        corpora = read_bitext(
            source,
            target,
            None,
            bars,
            use=use,
            prefer_upos=reads_upos,
            pass_over_limit=pass_over_limit,
        )
        _check_needs(chosen, corpora[0])
        check_tokenisation(corpora[0], "source")
        check_tokenisation(corpora[1], "target")
        grow = method != "intersection"
        return align_corpus(*corpora, chosen, aligner, grow=grow, threads=threads, progress=bars)


def opened_start(start: GivenStart) -> str | Preorderer:
    """A start's name, or its model."""
    names = get_args(NamedStart)
    if isinstance(start, Preorderer) or (isinstance(start, str) and start in names):
        return start
    if isinstance(start, str | PathLike) and Path(start).exists():
        return Preorderer.load(start)
    raise InputError(
        f"the start cannot be {start!r}; give one of {', '.join(names)}, or a btg or dep model"
    )


def needs_of_start(start: str | Preorderer) -> int:
    """What the source must have, as `wo_model_needs` gives it."""
    if isinstance(start, Preorderer):
        return int(lib.wo_model_needs(start._pointer))
    return int(lib.WO_TREE) if start.startswith("head-") else 0


def _check_needs(start: str | Preorderer, source: Corpus) -> None:
    if missing := needs_of_start(start) & ~lib.wo_corpus_annotations(source.pointer):
        name = f"a {start} start" if isinstance(start, str) else "the start's model"
        raise InputError(
            f"{name} needs {'trees' if missing & lib.WO_TREE else 'tags'}, which the source lacks; "
            "give it as CoNLL-U, or use --start auto, which also works on plain text"
        )


def check_no_start(start: GivenStart | None) -> None:
    """For a caller that was given links, and so aligns nothing."""
    if start is not None:
        raise InputError(
            "links that are given are used as they are, so there is nothing for a start to do; "
            "leave out --start, or leave out --align to align the text"
        )
