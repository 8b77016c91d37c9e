"""How well orders agree with word links: FRS, Kendall's tau and crossing links."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from wordorder._native import call, ffi, lib, new_arena
from wordorder.errors import InputError, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Links, link_array, link_list
from wordorder.formats.alignments import AlignmentFile, Alignments, _LinkReader
from wordorder.formats.orders import is_permutation


@dataclass(frozen=True)
class OrderScores:
    """Percentages. One is None where it has nothing to be a percentage of.

    :param frs: The mean fuzzy reordering score.
    :param tau: The mean of Kendall's tau.
    :param crossing: Crossing link pairs after reordering, over those before.
    :param sentences: How many sentences were read.
    :param left_out: How many of them FRS and tau leave out, for having no link or two incomparable
        words.
    """

    frs: float | None
    tau: float | None
    crossing: float | None
    sentences: int
    left_out: int

    def __str__(self) -> str:
        frs, tau, crossing = map(percentage, (self.frs, self.tau, self.crossing))
        return (
            f"FRS {frs}  tau {tau}  crossing links left {crossing}%  "
            f"({self.sentences} sentences, {self.left_out} left out of FRS and tau)"
        )


def percentage(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


@checked
def score_orders(
    alignments: Alignments, orders: Iterable[Iterable[int]] | None = None
) -> OrderScores:
    """Score each sentence's order against its links.

    :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
    :param orders: Each sentence's source positions in their new order. By default the unchanged
        order is scored.
    """
    totals, arena = ffi.new("wo_order_totals *"), new_arena()
    cases = map(_unchanged, alignments) if orders is None else _paired(alignments, orders)
    for links, order in cases:
        lib.wo_arena_reset(arena)
        call(lib.wo_score_order, order, len(order), link_array(links), len(links), arena, totals)
    before, after = totals.crossing_before, totals.crossing_after
    return OrderScores(
        frs=100 * totals.frs / totals.scored if totals.scored else None,
        tau=100 * totals.tau / totals.scored if totals.scored else None,
        crossing=100 * after / before if before else None if after else 100.0,
        sentences=totals.sentences,
        left_out=totals.sentences - totals.scored,
    )


def _unchanged(links: Iterable[tuple[int, int]]) -> tuple[Links, list[int]]:
    """Unaligned words change no score, and the sentence's length is unknown, so drop them."""
    pairs = _tidy(links)
    places = {word: place for place, word in enumerate(dict(pairs))}
    return [(places[source], target) for source, target in pairs], list(range(len(places)))


def _tidy(links: Iterable[tuple[int, int]]) -> Links:
    pairs = link_array(links)
    return sorted(set(link_list(pairs, len(pairs))))


def _positions(order: Iterable[int]) -> list[int]:
    try:
        return [int(position) for position in order]
    except (TypeError, ValueError):
        raise wrong_kind("an order", order, "a list of positions") from None


def _paired(
    alignments: Alignments, orders: Iterable[Iterable[int]]
) -> Iterator[tuple[Links, list[int]]]:
    if not isinstance(alignments, AlignmentFile):
        yield from _checked(map(_tidy, alignments), orders, None)
        return
    with _LinkReader(alignments) as reader:
        yield from _checked(iter(reader.read, None), orders, reader)


def _checked(
    alignments: Iterable[Links], orders: Iterable[Iterable[int]], reader: _LinkReader | None
) -> Iterator[tuple[Links, list[int]]]:
    for number, (links, given) in enumerate(zip_longest(alignments, orders), 1):
        place = f"{reader.lines.name}:{number}" if reader else f"sentence {number}"
        order = None if given is None else _positions(given)
        if links is None or order is None:
            # Blank lines after the last sentence do no harm.
            if not links and not order:
                continue
            shorter, longer = ("links", "orders") if links is None else ("orders", "links")
            raise InputError(
                f"{place}: the {shorter} end here but the {longer} go on; "
                "give both for the same sentences"
            )
        if reader:
            call(lib.wo_check_links_read, reader.pointer, len(order), _UNKNOWN_LENGTH)
        if not is_permutation(order) or any(not 0 <= word < len(order) for word, _ in links):
            raise InputError(f"{place}: the order must hold each of the sentence's positions once")
        yield links, order


_UNKNOWN_LENGTH = int(ffi.cast("size_t", -1))
