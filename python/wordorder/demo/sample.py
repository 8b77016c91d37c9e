"""The sample as a corpus folder."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from wordorder.demo.grammar import Grammar, Phrase, Span
from wordorder.formats._atomic import atomic_write
from wordorder.formats.sentence import Sentence
from wordorder.formats.writing import write_sentences

SIZES = {"train": 600, "dev": 100, "test": 100}


def write_sample(folder: Path) -> Path:
    """For each part: PART.en and PART.ja, each with its .conllu, and the links in PART.align."""
    folder.mkdir(parents=True, exist_ok=True)
    pairs = _distinct_pairs()
    for part, size in SIZES.items():
        chosen = list(islice(pairs, size))
        for language in ("en", "ja"):
            sentences = [_sentence(getattr(pair, language)) for pair in chosen]
            with atomic_write(folder / f"{part}.{language}") as file:
                write_sentences(sentences, file)
            with atomic_write(folder / f"{part}.{language}.conllu") as file:
                write_sentences(sentences, file, output="conllu")
        with atomic_write(folder / f"{part}.align") as file:
            file.writelines(f"{_links(pair)}\n".encode() for pair in chosen)
    return folder


def _distinct_pairs() -> Iterator[Phrase]:
    grammar, seen = Grammar(seed=1), set()
    while True:
        pair = grammar.sentence()
        if (text := tuple(word.form for word in pair.en.words)) not in seen:
            seen.add(text)
            yield pair


def _sentence(span: Span) -> Sentence:
    words = span.words
    return Sentence(
        [word.form for word in words],
        tags=[word.tag for word in words],
        heads=[words.index(word.head) + 1 if word.head else 0 for word in words],
        relations=[word.relation for word in words],
    )


def _links(pair: Phrase) -> str:
    return " ".join(
        f"{source}-{pair.ja.words.index(partner)}"
        for source, word in enumerate(pair.en.words)
        for partner in word.links
    )
