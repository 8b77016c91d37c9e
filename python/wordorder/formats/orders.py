"""Files of orders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath


def read_orders(path: FilePath, *, encoding: str | None = None) -> Iterator[list[int]]:
    """Stream each line's source positions, from 0, in their new order.

    :param path: A file with an order on each line.
    :param encoding: The file's encoding, if it is not Unicode.
    """
    with Lines(path, encoding) as lines:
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
