"""Objects with `tokens` and lists parallel to them, from JSON lines or from a data set."""

from __future__ import annotations

import json
import logging
import re
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats.orders import inverse_order
from wordorder.formats.sentence import Sentence, annotated_sentence
from wordorder.formats.spans import LabelSource, looks_like_labels

log = logging.getLogger(__name__)

_HEADS = ("head", "heads")
_RELATIONS = ("deprel", "deprels", "relations")
_TAGS = ("xpos", "tags", "pos", "pos_tags")
# A list with such a name is meant to have an item for each token.
_PARALLEL_NAME = re.compile(r"heads?|deprels?|[ux]?pos|lemmas?|.+_tags")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Example:
    """`lists` holds the fields that have an item for each token.

    Those named in `unrelated` have not had that in earlier examples, so here it is chance.
    """

    def __init__(self, fields: Any, line: int = 0, unrelated: Container[str] = ()) -> None:
        tokens = _as_list(fields.get("tokens")) if isinstance(fields, Mapping) else None
        if tokens is None or not all(isinstance(token, str) for token in tokens):
            raise InputError('there is no list of strings called "tokens"; give each sentence one')
        self.line, self.fields = line, fields
        self.lists: dict[str, list[Any]] = {}
        self.other_lists: list[str] = []
        for name, value in fields.items():
            if (items := _as_list(value)) is None:
                continue
            if len(items) == len(tokens) and name not in unrelated:
                self.lists[name] = items
            elif name not in unrelated and _is_meant_as_parallel(name, items):
                raise InputError(
                    f'{len(tokens)} tokens have {len(items)} items in "{name}"; '
                    "give one for each token"
                )
            elif items:
                self.other_lists.append(name)
        self._heads = {name: self._checked_heads(name) for name in _HEADS if name in self.lists}

    def _checked_heads(self, name: str) -> list[int]:
        items = self.lists[name]
        # A data frame may have made floats of them.
        digits = [str(item).removesuffix(".0") for item in items]
        heads = [int(each) if each.isdecimal() else -1 for each in digits]
        if heads and not (min(heads) == 0 and max(heads) <= len(heads)):
            raise InputError(
                f'"{name}" does not hold heads as CoNLL-U has them; count words from 1 and give '
                "the root 0, or rename the field"
            )
        return heads

    def _strings(self, *names: str) -> list[str] | None:
        """The first of these fields that has annotations. `tags` may have BIO labels instead."""
        for name in names:
            items = self.lists.get(name, [])
            filled = all(isinstance(item, str) and item for item in items) and set(items) - {"_"}
            if filled and not (name == "tags" and looks_like_labels(items)):
                return items
        return None

    def sentence(self) -> Sentence:
        tokens, upos, tags = self.lists["tokens"], self._strings("upos"), self._strings(*_TAGS)
        heads = next(iter(self._heads.values()), None)
        relations = self._strings(*_RELATIONS) if heads else None
        if upos:
            return annotated_sentence(tokens, upos, tags, heads, relations)
        return Sentence(tokens, tags, None, heads, relations)

    def labels(self, source: LabelSource) -> list[list[Any]]:
        if source.name:
            names = [source.name] if source.name in self.lists else []
        else:
            names = [
                n for n, items in self.lists.items() if n != "tokens" and looks_like_labels(items)
            ]
        if not names and self.lists["tokens"]:
            wanted = f'"{source.name}"' if source.name else "of BIO labels"
            raise InputError(
                f"there is no list {wanted} with an item for each token; name the field that has "
                "the spans, and give the labels' names if it has numbers"
            )
        return [source.named(self.lists[name]) for name in names]

    def reordered(self, order: Sequence[int]) -> dict[str, Any]:
        moved = {name: [items[word] for word in order] for name, items in self.lists.items()}
        for name, heads in self._heads.items():
            numbers = [0, *(place + 1 for place in inverse_order(order))]
            moved[name] = [
                type(item)(numbers[heads[word]])
                for item, word in zip(moved[name], order, strict=True)
            ]
        return {**self.fields, **moved}

    def written(self, order: Sequence[int]) -> str:
        text = json.dumps(self.reordered(order), ensure_ascii=False)
        # JSON may hold half of a surrogate pair, which UTF-8 cannot.
        return _SURROGATE.sub(lambda half: f"\\u{ord(half[0]):04x}", text) + "\n"


class _BlankLine(Example):
    def written(self, order: Sequence[int]) -> str:
        return "\n"


def _is_meant_as_parallel(name: str, items: list[Any]) -> bool:
    return bool(items) and bool(_PARALLEL_NAME.fullmatch(name) or looks_like_labels(items))


def _as_list(value: Any) -> list[Any] | None:
    if isinstance(value, list | tuple):
        return list(value)
    # A data set may give NumPy's arrays, or PyTorch's.
    return value.tolist() if getattr(value, "ndim", 0) else None


def rows_of_batch(fields: Any) -> list[dict[str, Any]] | None:
    """The examples of a data set's batch, or None if this is one example."""
    sentences = _as_list(fields.get("tokens")) if isinstance(fields, Mapping) else None
    if not sentences or _as_list(sentences[0]) is None:
        return None
    columns = dict(fields)
    return [{name: each[row] for name, each in columns.items()} for row in range(len(sentences))]


def read_examples(lines: Lines) -> Iterator[Example]:
    reported: set[str] = set()
    for number, line in enumerate(lines, 1):
        try:
            example = (
                Example(json.loads(line), number, reported)
                if line.strip()
                else _BlankLine({"tokens": []}, number)
            )
        except InputError as error:
            raise lines.error(str(error)) from None
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "it is too large")
            raise lines.error(f"this is not JSON ({cause}); write one object a line") from None
        for name in example.other_lists:
            if name not in reported:
                reported.add(name)
                log.warning(
                    '%s:%d: "%s" has no item for each token, so it is left as it is, with any '
                    "positions in it",
                    lines.name,
                    number,
                    name,
                )
        yield example
