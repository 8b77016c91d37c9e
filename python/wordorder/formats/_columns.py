"""A token a line, with any further columns, as in CoNLL-2003."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats.sentence import Sentence
from wordorder.formats.spans import LabelSource

log = logging.getLogger(__name__)

_DOCUMENT_START = "-DOCSTART-"
_METADATA = re.compile(r"# ?[\w.-]+ = ")


@dataclass(frozen=True)
class ColumnSentence:
    """Its lines are written back as they were read, as are those before and after them."""

    line: int
    before: str
    rows: list[str]
    cells: list[list[str]]
    after: str

    def sentence(self) -> Sentence:
        # The last column holds the labels, so a second before it is taken for parts of speech.
        tagged = self.cells and len(self.cells[0]) > 2
        tags = [row[1] or "_" for row in self.cells] if tagged else None
        return Sentence([row[0] for row in self.cells], tags if set(tags or "_") != {"_"} else None)

    def labels(self, source: LabelSource) -> list[list[str]]:
        width = len(self.cells[0])
        number = source.name or str(width)
        if not (number.isdecimal() and 2 <= int(number) <= width):
            raise InputError(
                f"there are no labels in column {number}, as the word is in column 1 of {width}; "
                "give the number of a column of BIO labels"
            )
        return [source.named([row[int(number) - 1] for row in self.cells])]

    def written(self, order: Sequence[int]) -> str:
        return self.before + "".join([self.rows[word] + "\n" for word in order]) + self.after


def read_columns(lines: Lines) -> Iterator[ColumnSentence | str]:
    """Each sentence, and as a string each line between sentences."""
    block: list[str] = []
    specimen = ""
    for number, line in enumerate(lines, 1):
        blank = not line.strip(" \t")
        if not (blank or line.startswith(_DOCUMENT_START)):
            block.append(line)
            continue
        if block:
            found = _sentence(block, lines.name, number, specimen, line + "\n" if blank else "")
            specimen = specimen if isinstance(found, str) else found.rows[0]
            yield found
        if not (block and blank):
            yield line + "\n"
        block = []
    if block:
        yield _sentence(block, lines.name, lines.number + 1, specimen, "")


def _split(line: str) -> list[str]:
    if "\t" in line:
        return [cell.strip(" ") for cell in line.rstrip("\t ").split("\t")]
    cells = line.split(" ")
    return cells if all(cells) else [cell for cell in cells if cell]


def _sentence(
    block: list[str], name: str, end: int, specimen: str, after: str
) -> ColumnSentence | str:
    """`end` is the number of the line after the block, and `specimen` is any earlier row."""
    cells = list(map(_split, block))
    is_first = not specimen
    specimen = specimen or next((line for line in block if line[0] != "#"), "")
    width = len(_split(specimen))
    # A token may be `#`, so a comment is known by not having the shape of a row.
    comments = 0
    for line, row in zip(block, cells, strict=True):
        is_row = len(row) == width and ("\t" in line) == ("\t" in specimen)
        if line[0] != "#" or (is_row and not _METADATA.match(line)):
            break
        comments += 1
    before = "".join(line + "\n" for line in block[:comments])
    rows, cells = block[comments:], cells[comments:]
    if not rows:
        return before + after
    for number, row in enumerate(cells, end - len(rows)):
        if len(row) != width:
            raise InputError(
                f"{name}:{number}: the line has {len(row)} columns, but others have {width}; "
                "give every token the same columns, separated by tabs if a token has a space"
            )
        if not row[0]:
            raise InputError(f"{name}:{number}: the first column is empty; put the word in it")
    if is_first and width > 1 and [row[0] for row in cells[:2]] == ["1", "2"]:
        log.warning(
            "%s:%d: the first column seems to number the words, but is read as the words; "
            "cut it off, or give --format conllu for CoNLL-U",
            name,
            end - len(rows),
        )
    return ColumnSentence(end - len(rows), before, rows, cells, after)
