"""Files of word links."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import BinaryIO, Literal, TypeAlias, get_args

from wordorder._native import call, ffi, lib, owned
from wordorder.errors import check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Links, link_list
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath

AlignOrder = Literal["source-target", "target-source"]
DEFAULT_ALIGN_ORDER: AlignOrder = "source-target"
# For each sentence, its (source, target) pairs; or a file of them.
Alignments: TypeAlias = Iterable[Iterable[tuple[int, int]]] | FilePath


@dataclass(frozen=True)
class AlignmentFile:
    """What `read_alignments` returns."""

    path: FilePath
    one_based: bool = False
    order: AlignOrder = DEFAULT_ALIGN_ORDER
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_choice("order", self.order, get_args(AlignOrder))

    def __iter__(self) -> Iterator[Links]:
        with _LinkReader(self) as reader:
            yield from iter(reader.read, None)


@checked
def read_alignments(
    path: FilePath,
    *,
    one_based: bool = False,
    order: AlignOrder = DEFAULT_ALIGN_ORDER,
    encoding: str | None = None,
) -> AlignmentFile:
    """Stream each sentence's links, as sorted (source, target) pairs counted from 0.

    :param path: A file of word links, or "-" for standard input.
    :param one_based: Whether the file counts words from 1.
    :param order: Which side the file writes first: "source-target" or "target-source".
    :param encoding: The file's encoding, if it is not Unicode.
    """
    return AlignmentFile(path, one_based, order, encoding)


def write_links(alignments: Iterable[Links], file: BinaryIO) -> None:
    for links in alignments:
        file.write(b" ".join(b"%d-%d" % link for link in links) + b"\n")


class _LinkReader:
    """An open alignment file. `pointer` is a `wo_link_reader *`."""

    def __init__(self, file: AlignmentFile) -> None:
        self.lines = Lines(file.path, file.encoding)
        self.pointer = owned(
            lib.wo_link_reader_new(
                self.lines.pointer, file.one_based, file.order == "target-source"
            ),
            lib.wo_link_reader_free,
        )
        self._links, self._count = ffi.new("wo_link **"), ffi.new("size_t *")

    def read(self) -> Links | None:
        call(lib.wo_read_links, self.pointer, self._links, self._count)
        return link_list(self._links[0], self._count[0]) if self._links[0] else None

    def __enter__(self) -> _LinkReader:
        return self

    def __exit__(self, *exception: object) -> None:
        self.lines.__exit__(*exception)
