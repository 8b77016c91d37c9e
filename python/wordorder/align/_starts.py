"""A start is the order that the source is put in before it is aligned."""

from __future__ import annotations

from collections.abc import Iterable
from io import BytesIO
from itertools import chain
from typing import TypeAlias

import numpy as np

from wordorder._limits import DEFAULT_THREADS
from wordorder.align import _rules
from wordorder.align._bitext import Bitext, Integers
from wordorder.formats.sentence import Sentence
from wordorder.reorder.preorderer import Preorderer

# The name of a rule, or a model.
Start: TypeAlias = str | Preorderer

TREE_RULES = {"head-final": _rules.head_final, "head-initial": _rules.head_initial}
_RULES = {"reversed": _rules.reversed_clauses, **TREE_RULES}


def orders_of(
    start: Start, sentences: Iterable[Sentence], threads: int = DEFAULT_THREADS
) -> Iterable[list[int]]:
    if start == "unchanged":
        return (list(range(len(sentence))) for sentence in sentences)
    if isinstance(start, str):
        return map(_RULES[start], sentences)
    lines = BytesIO()
    start.write_preordered(sentences, lines, output="order", threads=threads)
    return ([int(position) for position in line.split()] for line in BytesIO(lines.getvalue()))


def token_order(start: Start, text: Bitext, threads: int = DEFAULT_THREADS) -> Integers:
    """The indices of all the source's tokens, in the order that `start` gives each sentence."""
    source = text.source
    if start == "unchanged":
        return np.arange(len(source.words))
    orders = orders_of(start, text.sentences(), threads)
    positions = np.fromiter(chain.from_iterable(orders), np.int64)
    return source.starts[source.sentence_of_token] + positions
