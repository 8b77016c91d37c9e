"""A sentence as Python holds it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from wordorder.errors import InputError


@dataclass(frozen=True)
class Sentence:
    """Tokens, with whatever annotations there are. Each annotation has an entry for each token.

    :param tokens: The words.
    :param tags: Their parts of speech.
    :param classes: Their word classes.
    :param heads: Each word's head in the dependency tree. Heads count from 1, and a root's is 0.
    :param relations: Each word's dependency relation to its head.
    """

    tokens: Sequence[str]
    tags: Sequence[str] | None = None
    classes: Sequence[str] | None = None
    heads: Sequence[int] | None = None
    relations: Sequence[str] | None = None
    # The lines that it was read from, so that CoNLL-U output can keep every column.
    _conll: str | None = field(default=None, init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.tokens, str):
            raise InputError("a sentence is a list of tokens, not a string; call .split() on it")
        for name in ("tags", "classes", "heads", "relations"):
            column = getattr(self, name)
            if column is not None and len(column) != len(self.tokens):
                raise InputError(
                    f"{len(self.tokens)} tokens have {len(column)} {name}; give one for each token"
                )

    def __len__(self) -> int:
        return len(self.tokens)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sentence):
            return NotImplemented
        return self._columns() == other._columns()

    def __hash__(self) -> int:
        return hash(self._columns())

    def _columns(self) -> tuple[object, ...]:
        """As tuples, so that it does not matter which kind of sequence holds each."""
        columns = self.tokens, self.tags, self.classes, self.heads, self.relations
        return tuple(None if column is None else tuple(column) for column in columns)


# A Sentence, a list of tokens, or a spaCy Doc or Span.
SentenceLike: TypeAlias = Sentence | Iterable[Any]


def as_sentence(sentence: SentenceLike) -> Sentence:
    if isinstance(sentence, Sentence):
        return sentence
    if isinstance(sentence, str):
        return Sentence(sentence)
    tokens = list(sentence)
    if not tokens or not hasattr(tokens[0], "dep_"):
        return Sentence(tokens)
    # Runs of white space are tokens to spaCy, but not to us.
    return from_spacy([token for token in tokens if not token.is_space])


def from_spacy(words: list[Any]) -> Sentence:
    """A word whose head is not among `words` hangs from its nearest ancestor that is."""
    numbers = {word.i: number for number, word in enumerate(words, 1)}
    tags = [word.tag_ or word.pos_ or "_" for word in words]
    parsed = any(word.dep_ for word in words)
    heads = [next((numbers[a.i] for a in word.ancestors if a.i in numbers), 0) for word in words]
    # Treebanks write the root's relation in lower case.
    relations = ["root" if word.dep_ == "ROOT" else word.dep_ or "_" for word in words]
    return Sentence(
        [word.text for word in words],
        tags=tags if set(tags) != {"_"} else None,
        heads=heads if parsed else None,
        relations=relations if parsed else None,
    )
