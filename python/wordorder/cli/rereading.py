"""Reading a pipe twice."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import NamedTemporaryFile

from wordorder.cli.reading import Reading
from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats._streams import STANDARD_INPUT, display_name, open_file
from wordorder.formats.sentences import SentenceFile


@contextmanager
def rereadable(path: str) -> Iterator[str]:
    """`path` if it is a file, and else a copy of what it gives. Errors name the original."""
    if path != STANDARD_INPUT and Path(path).is_file():
        yield path
        return
    with open_file(path) as stream, NamedTemporaryFile(prefix="wordorder-") as copy:
        shutil.copyfileobj(stream, copy)
        copy.flush()
        try:
            yield copy.name
        except InputError as error:
            raise type(error)(str(error).replace(copy.name, display_name(path))) from None


@contextmanager
def bitext_sides(
    reading: Reading, source: str, target: str | None
) -> Iterator[tuple[SentenceFile, SentenceFile]]:
    """Two files, or with no `target` the halves of the `source ||| target` lines of one."""
    if target is not None and target != source:
        yield reading.sentences(source), reading.sentences(target, "target")
        return
    with rereadable(source) as path:
        # The likeliest mistake is a forgotten flag, which the reader's message would not name.
        if not target and not is_bitext(path, reading.encoding):
            raise InputError(
                f"{display_name(source)}: these sentences have no translations; name a file of "
                "them with --target (or --dev-target), or write `source ||| target` lines"
            )
        halves = replace(reading, format=reading.format if target else "bitext")
        yield halves.sentences(path), halves.sentences(path, "target")


def is_bitext(path: str, encoding: str | None) -> bool:
    """Whether the first line with words is a `source ||| target` one. A file with none is too."""
    with Lines(path, encoding) as lines:
        return "|||" in next((line for line in lines if line.strip()), "|||")
