"""A sentence as Python holds it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from wordorder.errors import InputError, wrong_kind
from wordorder.formats._streams import FilePath

_SPACED = str.maketrans("\t\r\n", "   ")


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
        for name in ("tokens", "tags", "classes", "heads", "relations"):
            column = getattr(self, name)
            if isinstance(column, str) or not (hasattr(column, "__len__") or column is None):
                raise wrong_kind(name, column, "a list with an entry for each token")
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
        """Returns tuples, so that it does not matter which kind of sequence holds a column."""
        columns = self.tokens, self.tags, self.classes, self.heads, self.relations
        return tuple(None if column is None else tuple(column) for column in columns)


# A Sentence, a list of tokens, or a spaCy Doc or Span.
SentenceLike: TypeAlias = Sentence | Iterable[Any]
Sentences: TypeAlias = Iterable[SentenceLike] | FilePath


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
    parsed = any(word.dep_ for word in words)
    heads = [next((numbers[a.i] for a in word.ancestors if a.i in numbers), 0) for word in words]
    # Treebanks write the root's relation in lower case.
    relations = ["root" if word.dep_ == "ROOT" else word.dep_ or "_" for word in words]
    entities = [f"{word.ent_iob_}-{word.ent_type_}".replace("|", "_") for word in words]
    return annotated_sentence(
        [word.text for word in words],
        [word.pos_ for word in words],
        [word.tag_ for word in words],
        heads if parsed else None,
        relations if parsed else None,
        lemmas=[word.lemma_ for word in words],
        misc=[f"NER={label}" if label[0] in "BI" else "" for label in entities],
    )


def annotated_sentence(
    tokens: Sequence[str],
    upos: Sequence[str],
    xpos: Sequence[str] | None,
    heads: Sequence[int] | None,
    relations: Sequence[str] | None,
    *,
    lemmas: Sequence[str] | None = None,
    misc: Sequence[str] | None = None,
) -> Sentence:
    """A sentence as if read from CoNLL-U, so that a model finds its own column of tags."""
    absent = [""] * len(tokens)
    tags = [fine or coarse or "_" for fine, coarse in zip(xpos or absent, upos, strict=True)]
    sentence = Sentence(tokens, tags if set(tags) != {"_"} else None, None, heads, relations)
    numbers = None if heads is None else list(map(str, heads))
    columns = tokens, lemmas, upos, xpos, None, numbers, relations, None, misc
    rows = zip(*(column or absent for column in columns), strict=True)
    lines = (
        "\t".join([str(number), *(cell.translate(_SPACED) or "_" for cell in row)]) + "\n"
        for number, row in enumerate(rows, 1)
    )
    object.__setattr__(sentence, "_conll", "".join(lines) or None)
    return sentence
