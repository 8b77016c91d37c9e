"""Sentences that carry their own columns or lists, which Python reads and writes back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from wordorder._native import lib
from wordorder.errors import InputError
from wordorder.formats._batch import Batch
from wordorder.formats._lines import Lines

if TYPE_CHECKING:
    from wordorder.formats._columns import ColumnSentence
    from wordorder.formats._examples import Example

    Labelled: TypeAlias = ColumnSentence | Example

LABELLED_FORMATS = ("columns", "jsonl")


class LabelledBatch(Batch):
    """`items` are the sentences as they were read, with the lines between them as strings."""

    def __init__(self, name: str, preceding: int, items: Iterable[Labelled | str] = ()) -> None:
        super().__init__(name, preceding)
        self.name = name
        self.items = list(items)
        self.labelled = [item for item in self.items if not isinstance(item, str)]

    def add_item(self, item: Labelled | str) -> None:
        self.items.append(item)
        if isinstance(item, str):
            return
        self.labelled.append(item)
        try:
            self._add(item.sentence())
        except (InputError, UnicodeError) as error:
            cause = str(error).removeprefix(f"sentence {self.pointer.preceding + len(self)}: ")
            raise InputError(f"{self.name}:{item.line}: {cause}") from None
        self.pointer.records[len(self) - 1].line = item.line

    def written(self, orders: Sequence[Sequence[int]]) -> bytes:
        each = iter(orders)
        parts = (item if isinstance(item, str) else item.written(next(each)) for item in self.items)
        return "".join(parts).encode()


def labelled_batches(
    lines: Lines, format: str, size: int, *, full: bool
) -> Iterator[LabelledBatch]:
    """Reads as `SentenceFile._batches` does. The last batch may have lines but no sentence."""
    from wordorder.formats._columns import read_columns
    from wordorder.formats._examples import read_examples

    lib.wo_lines_allow_joined_files(lines.pointer)
    batch = LabelledBatch(lines.name, 0)
    items = read_columns(lines) if format == "columns" else read_examples(lines)
    for item in items:
        batch.add_item(item)
        if len(batch) == size or (batch and not full and lib.wo_lines_drained(lines.pointer)):
            yield batch
            batch = LabelledBatch(lines.name, batch.pointer.preceding + len(batch))
    if batch.items:
        yield batch
