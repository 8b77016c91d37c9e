"""A token a line, with any further columns, as in CoNLL-2003."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import eq

from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats.sentence import Sentence
from wordorder.formats.spans import LabelSource, looks_like_labels

log = logging.getLogger(__name__)

_DOCUMENT_START = "-DOCSTART-"
_METADATA = re.compile(r"# ?[\w.-]+ = ")
_WORD_HEADINGS = {"form", "text", "token", "tokens", "word", "words"}
_LABEL_HEADINGS = {"label", "labels", "ner", "ner_tag", "ner_tags", "pos", "tag", "tags", "upos"}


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
        words = [row[0] for row in self.cells]
        tags = [row[1] or "_" for row in self.cells if len(row) > 2]
        return Sentence(words, tags if set(tags) - {"_"} else None)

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
    sample_row = ""
    for number, line in enumerate(lines, 1):
        blank = not line.strip(" \t")
        if not (blank or line.startswith(_DOCUMENT_START)):
            block.append(line)
            continue
        if block:
            found = _sentence(block, lines.name, number, sample_row, line + "\n" if blank else "")
            sample_row = sample_row if isinstance(found, str) else found.rows[0]
            yield found
        if not (block and blank):
            yield line + "\n"
        block = []
    if block:
        yield _sentence(block, lines.name, lines.number + 1, sample_row, "")


def _split(line: str) -> list[str]:
    if "\t" in line:
        return [cell.strip(" ") for cell in line.rstrip("\t ").split("\t")]
    cells = line.split(" ")
    return cells if all(cells) else [cell for cell in cells if cell]


def _sentence(
    block: list[str], name: str, end: int, sample_row: str, after: str
) -> ColumnSentence | str:
    """`end` is the number of the line after the block, and `sample_row` is any earlier row."""
    cells = list(map(_split, block))
    is_first = not sample_row
    sample_row = sample_row or next((line for line in block if line[0] != "#"), "")
    width = len(_split(sample_row))
    # A token may be `#`, so a comment is known by not having the shape of a row.
    comments = 0
    for line, row in zip(block, cells, strict=True):
        is_row = len(row) == width and ("\t" in line) == ("\t" in sample_row)
        if line[0] != "#" or (is_row and not _METADATA.match(line)):
            break
        comments += 1
    before = "".join(line + "\n" for line in block[:comments])
    rows, cells = block[comments:], cells[comments:]
    if not rows:
        return before + after
    first_line = end - len(rows)
    for number, row in enumerate(cells, first_line):
        if len(row) != width:
            raise InputError(
                f"{name}:{number}: the line has {len(row)} columns, but others have {width}; "
                "give every token the same columns, separated by tabs if a token has a space"
            )
        if not row[0]:
            raise InputError(f"{name}:{number}: the first column is empty; put the word in it")
    if is_first and (problem := _layout_problem(cells)):
        log.warning("%s:%d: %s", name, first_line, problem)
    return ColumnSentence(first_line, before, rows, cells, after)


def _layout_problem(cells: list[list[str]]) -> str | None:
    """What suggests that a sentence's columns are not laid out as they are read."""
    words, *others = zip(*cells, strict=True)
    if len(words) < 2:
        return None
    if not others and any(all(mark in word[1:] for word in words) for mark in ",;"):
        return "each line is read as one word, but seems to have columns; separate them by tabs"
    if all(len(word) > 2 and word[0] == word[-1] == '"' for word in words):
        return "the quotes are read as part of the words; save the file without them"
    if not others:
        return None
    if words[0].lower() in _WORD_HEADINGS and cells[0][-1].lower() in _LABEL_HEADINGS:
        return "this line seems to name the columns, but is read as a word; remove it"
    if words[:2] == ("1", "2"):
        return (
            "the first column seems to number the words, but is read as the words; "
            "cut it off, or give --format conllu for CoNLL-U"
        )
    if len(words) > 2 and (len(set(words)) == 1 or looks_like_labels(words)):
        return "the first column seems to hold labels or ids, but is read as the words; move it"
    for number, column in enumerate(others, 2):
        if _looks_like_heads(column):
            return (
                f"column {number} seems to hold heads, which are not read or renumbered here; "
                "give CoNLL-U to keep the tree"
            )
    return None


def _looks_like_heads(column: Sequence[str]) -> bool:
    positions = [str(number) for number in range(1, len(column) + 1)]
    if column.count("0") != 1 or not set(column) <= {"0", *positions}:
        return False
    # Positions from 0 would pass for a chain, and no word is its own head.
    return list(column) != ["0", *positions[:-1]] and not any(map(eq, column, positions))
