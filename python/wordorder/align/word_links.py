"""The links that the aligner found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from wordorder.formats._arguments import checked
from wordorder.formats._batch import Links
from wordorder.formats._streams import OutputFile, opened
from wordorder.formats.alignments import write_links

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@checked
class WordLinks:
    """Each sentence's sorted (source, target) pairs, held at 4 bytes a link."""

    def __init__(self) -> None:
        """The links of no sentences. `align_words` returns those of a bitext."""
        import numpy as np

        self._pairs: NDArray[np.uint16] = np.empty((0, 2), np.uint16)
        self._starts: NDArray[np.int64] = np.zeros(1, np.int64)
        self._start = "unchanged"

    @classmethod
    def _of(
        cls,
        chunks: Sequence[tuple[NDArray[np.uint16], NDArray[np.int64]]],
        start: str = "unchanged",
    ) -> WordLinks:
        """A chunk is its links, and how many of them each of its sentences has."""
        import numpy as np

        links = cls()
        links._pairs = np.concatenate([pairs for pairs, _ in chunks])
        links._starts = np.concatenate([[0], *(counts for _, counts in chunks)]).cumsum()
        links._start = start
        return links

    @property
    def start(self) -> str:
        """The order that the source was aligned in: a rule's name, "model" or "learned"."""
        return self._start

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Links:
        index = range(len(self))[index]
        rows = self._pairs[self._starts[index] : self._starts[index + 1]].tolist()
        return [(source, target) for source, target in rows]

    def __iter__(self) -> Iterator[Links]:
        return (self[index] for index in range(len(self)))

    def __eq__(self, other: object) -> bool:
        return self._content() == other._content() if isinstance(other, WordLinks) else False

    def __hash__(self) -> int:
        return hash(self._content())

    def __repr__(self) -> str:
        return f"<WordLinks of {len(self):,} sentences>"

    def write(self, file: OutputFile) -> None:
        """Write a line of `source-target` pairs for each sentence to a binary file.

        :param file: A binary file or a path to write to.
        """
        write_links(self, opened(file))

    def _content(self) -> tuple[bytes, bytes]:
        return self._starts.tobytes(), self._pairs.tobytes()
