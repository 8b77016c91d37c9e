"""Writing a table, gzipped if its name says so."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from wordorder.formats._atomic import atomic_write
from wordorder.formats._streams import FilePath


@contextmanager
def table_writer(path: FilePath) -> Iterator[BinaryIO | gzip.GzipFile]:
    """The header has no name and no time, so that equal tables are equal files."""
    with atomic_write(path) as file:
        if os.fspath(path).endswith(".gz"):
            with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as compressed:
                yield compressed
        else:
            yield file
