"""Files of orders."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from wordorder._native import lib
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath

Item = TypeVar("Item")
# For each sentence, its source positions in their new order; or a file of them.
Orders: TypeAlias = Iterable[Iterable[int]] | FilePath


@checked
def read_orders(path: FilePath, *, encoding: str | None = None) -> Iterator[list[int]]:
    """Stream each line's source positions, from 0, in their new order.

    :param path: A file with an order on each line.
    :param encoding: The file's encoding, if it is not Unicode.
    """
    with Lines(path, encoding) as lines:
        lib.wo_lines_allow_joined_files(lines.pointer)
        for line in lines:
            items = line.split()
            order = [int(item) for item in items if item.isdecimal() and len(item) < 10]
            if len(order) < len(items) or not is_permutation(order):
                raise lines.error(
                    f"this is not an order; give each position from 0 to {len(items) - 1} once, "
                    "as `preorder --output order` does"
                )
            yield order


def is_permutation(order: Sequence[int]) -> bool:
    return sorted(order) == list(range(len(order)))


def inverse_order(order: Sequence[int]) -> list[int]:
    """Each position's place in `order`, which is also the order that undoes it."""
    return sorted(range(len(order)), key=order.__getitem__)


def reorder(values: Sequence[Item], order: Iterable[int], length: int | None = None) -> list[Item]:
    """`length` is the number of tokens, if the order leaves some out."""
    positions = list(order)
    length = length or len(positions)
    if len(values) != length:
        raise InputError(f"{length} tokens have {len(values)} values; give one for each token")
    return [values[position] for position in positions]
