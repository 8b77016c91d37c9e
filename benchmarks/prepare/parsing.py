"""Trees for tokenised text, by spaCy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from tqdm import tqdm

from benchmarks.prepare.files import PreparationError, read_lines
from wordorder.core.annotation import load_pipeline

ENGLISH_PIPELINE, JAPANESE_PIPELINE = "en_core_web_sm", "ja_ginza"


@cache
def load_parser(pipeline: str) -> Any:
    nlp = load_pipeline(pipeline)
    if not nlp.has_pipe("parser"):
        raise PreparationError(f"{pipeline} has no parser; give a pipeline that has one")
    nlp.select_pipes(disable=[name for name in ("ner", "lemmatizer") if nlp.has_pipe(name)])
    return nlp


def parse(text: Path, pipeline: str) -> Iterator[str]:
    """The lines of CoNLL-U, with one tree for each line of `text`."""
    from spacy.tokens import Doc

    nlp, lines = load_parser(pipeline), read_lines(text)

    def document(line: str) -> Any:
        tokens = line.split(" ")
        # GiNZA's parser reads the tags that its own tokeniser gives.
        words = nlp.make_doc("".join(tokens)) if nlp.lang == "ja" else Doc(nlp.vocab, tokens)
        if [word.text for word in words] != tokens:
            raise PreparationError(
                f"{text}: {pipeline} tokenises {line!r} in another way; "
                f"remove {text.parent} and prepare it again"
            )
        # Left to itself, the parser would cut some lines into several trees.
        for word in words:
            word.is_sent_start = word.i == 0
        return words

    for words in nlp.pipe(map(document, tqdm(lines, disable=None, leave=False))):
        for word in words:
            head, relation = (0, "root") if word.head == word else (word.head.i + 1, word.dep_)
            tags = word.pos_ or "_", word.tag_ or "_"
            yield "\t".join(
                [str(word.i + 1), word.text, "_", *tags, "_", str(head), relation, "_", "_"]
            )
        yield ""
