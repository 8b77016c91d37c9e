"""The kyoto corpus: a draw of articles from NICT's corpus, tokenised and filtered."""

from __future__ import annotations

import random
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.prepare.files import Files, PreparationError

Pair = tuple[str, str]

# Each part's sentences, and how far into an article it reads, in the order of the draw.
_PARTS = {"test": (1000, 25), "dev": (1000, 25), "train": (100_000, None)}
# The articles of gold-dev are each the third of their category.
_HELD_OUT_SUFFIX = "00003"
# The first is not well-formed XML. The draw is that of the figures only without all three.
_LEFT_OUT = {"GNM00155", "SCL00001", "SCL00002"}
_SEED = 1
_MIN_WORDS, _MAX_ENGLISH, _MAX_JAPANESE, _LENGTH_RATIO = 3, 50, 60, 3


def kyoto(checkout: Path) -> Files:
    tokenize = _tokenizer()
    articles = (map(tokenize, read_article(path)) for path in drawn_articles(checkout))
    return {
        f"{part}.{language}": [pair[side] for pair in pairs]
        for part, pairs in split(articles, _PARTS).items()
        for side, language in enumerate(("en", "ja"))
    }


def drawn_articles(checkout: Path) -> list[Path]:
    paths = [
        path
        for path in sorted(checkout.glob("wiki_corpus_2.01/*/*.xml"))
        if not path.stem.endswith(_HELD_OUT_SUFFIX) and path.stem not in _LEFT_OUT
    ]
    random.Random(_SEED).shuffle(paths)
    return paths[::-1]


def read_article(path: Path) -> list[Pair]:
    """Each sentence's last translation, which is the checked one, and its Japanese."""
    try:
        sentences = ElementTree.parse(path).iter("sen")
    except ElementTree.ParseError as error:
        raise PreparationError(f"{path} cannot be read ({error}); restore it") from None
    return [(each.findtext("e[last()]", ""), each.findtext("j", "")) for each in sentences]


def split(
    articles: Iterable[Iterable[Pair]], parts: dict[str, tuple[int, int | None]]
) -> dict[str, list[Pair]]:
    """No article gives to two parts, and no English sentence comes twice."""
    seen: set[str] = set()

    def usable(article: Iterable[Pair]) -> Iterator[Pair]:
        for pair in filter(_fits, article):
            if pair[0] not in seen:
                seen.add(pair[0])
                yield pair

    remaining, found = iter(articles), {}
    for part, (size, depth) in parts.items():
        pairs = chain.from_iterable(usable(islice(article, depth)) for article in remaining)
        found[part] = list(islice(pairs, size))
        if len(found[part]) < size:
            raise PreparationError(
                f"kyoto's articles give {len(found[part]):,} of {size:,} sentences for {part}; "
                "restore the checkout's wiki_corpus_2.01"
            )
    return found


def _fits(pair: Pair) -> bool:
    english, japanese = (len(side.split()) for side in pair)
    return (
        _MIN_WORDS <= english <= _MAX_ENGLISH
        and _MIN_WORDS <= japanese <= _MAX_JAPANESE
        and max(english, japanese) < _LENGTH_RATIO * min(english, japanese)
    )


def _tokenizer() -> Callable[[Pair], Pair]:
    from sacremoses import MosesTokenizer
    from sudachipy import Dictionary, SplitMode

    moses, sudachi = MosesTokenizer("en"), Dictionary().create(SplitMode.A)

    def tokenize(pair: Pair) -> Pair:
        english, japanese = (unicodedata.normalize("NFKC", side) for side in pair)
        surfaces = " ".join(word.surface() for word in sudachi.tokenize(japanese))
        tokens = moses.tokenize(english, escape=False)
        return " ".join(tokens).lower(), " ".join(surfaces.lower().split())

    return tokenize
