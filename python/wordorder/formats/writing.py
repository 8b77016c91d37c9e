"""Writing sentences in another format."""

from __future__ import annotations

from collections.abc import Iterable
from typing import BinaryIO, Literal, get_args

from wordorder._native import bytes_of, lib, new_buffer
from wordorder.errors import check_choice
from wordorder.formats._batching import batches
from wordorder.formats.sentence import SentenceLike

Layout = Literal["text", "moses", "factors", "conllu"]


def write_sentences(
    sentences: Iterable[SentenceLike], file: BinaryIO, *, output: Layout = "text"
) -> None:
    """Write to a binary file. "moses" is text escaped for Moses; "factors" adds tags and trees."""
    check_choice("output", output, get_args(Layout))
    for batch in batches(sentences):
        text = new_buffer()
        lib.wo_put_batch(text, batch.pointer, getattr(lib, f"WO_AS_{output.upper()}"))
        file.write(bytes_of(text))
        file.flush()
