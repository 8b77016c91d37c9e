"""Writing sentences in another format."""

from __future__ import annotations

from typing import Literal, get_args

from wordorder._native import bytes_of, call, lib, new_buffer
from wordorder.errors import check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batching import batches
from wordorder.formats._corpus import TagColumn
from wordorder.formats._streams import OutputFile, opened
from wordorder.formats.sentence import Sentences

Layout = Literal["text", "moses", "factors", "conllu"]


@checked
def write_sentences(
    sentences: Sentences,
    file: OutputFile,
    *,
    output: Layout = "text",
    tags: TagColumn | None = None,
) -> None:
    """Write sentences in one of the formats that wordorder reads.

    :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
    :param file: A binary file or a path to write to.
    :param output: "text", "conllu", "moses" for text escaped for Moses, or "factors" for that with
        tags and trees.
    :param tags: The column of CoNLL-U that factors take their tags from, "upos" or "xpos". A
        model's `info` names the one that it reads.
    """
    check_choice("output", output, get_args(Layout))
    check_choice("tags", tags, (None, *get_args(TagColumn)))
    file = opened(file)
    for batch in batches(sentences):
        if tags == "upos":
            call(lib.wo_prefer_upos, batch.pointer)
        text = new_buffer()
        lib.wo_put_batch(text, batch.pointer, getattr(lib, f"WO_AS_{output.upper()}"))
        file.write(bytes_of(text))
        file.flush()
