"""Adding the reordering structure score to a Moses n-best list."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Literal

from wordorder._native import CData, call, ffi, lib
from wordorder.errors import InputError, check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import link_array
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath

_NUMBER, _FEATURES, _TRAILING = 0, 2, 4
_INDEX = r"(\d{1,9})"
# An empty translation of a phrase has no target span, or one that ends at -1.
_SEGMENT = re.compile(rf"{_INDEX}(?:-{_INDEX})?=[-\d]*", re.ASCII)
_LINK = re.compile(rf"{_INDEX}-{_INDEX}", re.ASCII)
_MOSES_FLAGS = (
    "run Moses with -include-segmentation-in-n-best true -print-alignment-info-in-n-best true"
)


@checked
def rescore(
    nbest: FilePath,
    edges: FilePath,
    *,
    unaligned: Literal["attach", "skip"] = "attach",
    name: str = "RS0",
    encoding: str | None = None,
) -> Iterator[str]:
    """Stream the list's lines with `name= x` among their features, in place of any such score.

    Totals are left as they are.

    :param nbest: An n-best list in Moses' format, or "-" for standard input.
    :param edges: A file of matrices. Sentence k of the list takes matrix k, both from 0.
    :param unaligned: Whether a source word with no link is attached to a neighbour ("attach") or
        left out ("skip").
    :param name: The feature's name.
    :param encoding: The files' encoding, if it is not Unicode.
    """
    check_choice("unaligned", unaligned, ("attach", "skip"))
    if not re.fullmatch(r"[^\s=|]+", name):
        raise InputError(f"a feature cannot be named '{name}'; leave out spaces, = and |")
    table = ffi.gc(ffi.new("wo_matrix_table *"), lib.wo_matrix_table_free)
    with Lines(edges, encoding) as matrices:
        call(lib.wo_matrix_table_read, matrices.pointer, table)
    old_score = re.compile(rf"(?<!\S){re.escape(name)}= +\S+ ?")
    with Lines(nbest, encoding) as lines:
        for line in lines:
            if not line.strip():
                yield line
                continue
            fields = re.split(r"(?<!\S)\|\|\|(?!\S)", line)
            try:
                score = f"{name}= {_score(fields, table, unaligned == 'skip'):.6g} "
            except InputError as error:
                raise lines.error(str(error)) from None
            before, *after = old_score.split(fields[_FEATURES])
            fields[_FEATURES] = before + score + "".join(after)
            yield "|||".join(fields)


def _score(fields: list[str], table: CData, skip_unaligned: bool) -> float:
    if len(fields) < _TRAILING or not re.fullmatch(_INDEX, fields[_NUMBER].strip(), re.ASCII):
        raise InputError("this is no n-best entry; expected number ||| text ||| features ||| total")
    number = int(fields[_NUMBER])
    if number >= table.count:
        raise InputError(
            f"sentence {number} has no matrix, as there are only {table.count}; "
            "run `wordorder edges` on the decoder's whole input"
        )
    matrix = table.matrices + number
    if not matrix.length:
        return 0
    spans, links = _derivation(fields[_TRAILING:], matrix.length)
    score = ffi.new("double *")
    flat = [end for span in spans for end in span]
    pairs = link_array(links)
    call(
        lib.wo_score_derivation, matrix, skip_unaligned, flat, len(spans), pairs, len(pairs), score
    )
    return float(score[0])


def _derivation(
    trailing: list[str], length: int
) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Each phrase's first and last source position, and the links."""
    segmentation = next((field for field in trailing if "=" in field), None)
    alignment = next((field for field in trailing if "=" not in field), None)
    if segmentation is None or alignment is None:
        missing = "segmentation" if segmentation is None else "word links"
        raise InputError(f"the entry has no {missing}; {_MOSES_FLAGS}")
    spans = [(int(m[1]), int(m[2] or m[1])) for m in _matches(_SEGMENT, segmentation)]
    links = [(int(m[1]), int(m[2])) for m in _matches(_LINK, alignment)]
    in_order = sorted(spans)
    starts = [first for first, _ in in_order] + [length]
    if starts != [0] + [last + 1 for _, last in in_order] or any(s >= length for s, _ in links):
        raise InputError(
            f"the entry does not cover the {length} words of its matrix exactly; "
            "give the matrices of the decoder's input, in the same order"
        )
    return spans, links


def _matches(pattern: re.Pattern[str], field: str) -> Iterator[re.Match[str]]:
    for item in field.split():
        if not (match := pattern.fullmatch(item)):
            raise InputError(f"'{item}' is neither a segment nor a link; {_MOSES_FLAGS}")
        yield match
