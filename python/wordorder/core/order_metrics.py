"""How well orders agree with word links: FRS, Kendall's tau and crossing links."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

from wordorder._native import call, ffi, lib, new_arena
from wordorder.errors import InputError, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Links, link_array, link_list
from wordorder.formats._streams import opened
from wordorder.formats.alignments import AlignmentFile, Alignments, _LinkReader
from wordorder.formats.orders import Orders, is_permutation

_LinksAndOrder = tuple[Links, list[int]]

_UNKNOWN_LENGTH = int(ffi.cast("size_t", -1))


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
def score_orders(alignments: Alignments, orders: Orders | None = None) -> OrderScores:
    """Score each sentence's order against its links.

    :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
    :param orders: Each sentence's source positions in their new order. By default the unchanged
        order is scored.
    """
    totals, arena = ffi.new("wo_order_totals *"), new_arena()
    if orders is None:
        cases: Iterable[_LinksAndOrder] = map(_unchanged, opened(alignments))
    else:
        cases = _paired(opened(alignments), opened(orders))
    for links, order in cases:
        lib.wo_arena_reset(arena)
        call(lib.wo_score_order, order, len(order), link_array(links), len(links), arena, totals)
    return OrderScores(
        frs=100 * totals.frs / totals.scored if totals.scored else None,
        tau=100 * totals.tau / totals.scored if totals.scored else None,
        crossing=_crossing_left(totals.crossing_before, totals.crossing_after),
        sentences=totals.sentences,
        left_out=totals.sentences - totals.scored,
    )


def _crossing_left(before: int, after: int) -> float | None:
    if before:
        return 100 * after / before
    return None if after else 100.0


def _unchanged(links: Iterable[tuple[int, int]]) -> _LinksAndOrder:
    """Unaligned words change no score, and the sentence's length is unknown, so drop them."""
    pairs = _sorted_links(links)
    aligned = sorted({source for source, _ in pairs})
    places = {word: place for place, word in enumerate(aligned)}
    renumbered = [(places[source], target) for source, target in pairs]
    return renumbered, list(range(len(aligned)))


def _sorted_links(links: Iterable[tuple[int, int]]) -> Links:
    pairs = link_array(links)
    return sorted(set(link_list(pairs, len(pairs))))


def _positions(order: Iterable[int]) -> list[int]:
    try:
        return [int(position) for position in order]
    except (TypeError, ValueError):
        raise wrong_kind("an order", order, "a list of positions") from None


def _paired(
    alignments: Iterable[Iterable[tuple[int, int]]], orders: Iterable[Iterable[int]]
) -> Iterator[_LinksAndOrder]:
    if not isinstance(alignments, AlignmentFile):
        yield from _in_step(map(_sorted_links, alignments), orders, None)
        return
    with _LinkReader(alignments) as reader:
        yield from _in_step(iter(reader.read, None), orders, reader)


def _in_step(
    alignments: Iterable[Links], orders: Iterable[Iterable[int]], reader: _LinkReader | None
) -> Iterator[_LinksAndOrder]:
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
