"""A run of sentences in C's memory."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from functools import cache
from typing import Any

from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer, owned, string_of
from wordorder.errors import InputError, wrong_kind
from wordorder.formats.sentence import Sentence, SentenceLike, as_sentence

Links = list[tuple[int, int]]

log = logging.getLogger(__name__)


class Batch:
    """`pointer` is a `wo_batch *`. `preceding` counts the input's earlier sentences."""

    def __init__(self, name: str = "the input", preceding: int = 0) -> None:
        self.pointer = owned(lib.wo_batch_new(name.encode(), preceding), lib.wo_batch_free)
        # For each spaCy document that has any, the positions of its space tokens.
        self.space_tokens: dict[int, list[int]] = {}

    @classmethod
    def of(cls, sentences: Iterable[SentenceLike], preceding: int = 0) -> Batch:
        batch = cls(preceding=preceding)
        for index, sentence in enumerate(sentences):
            given = sentence if isinstance(sentence, Sentence | str) else _tokens_of(sentence)
            words = as_sentence(given)
            batch._add(words)
            if isinstance(given, list) and len(words) < len(given):
                batch.space_tokens[index] = [i for i, token in enumerate(given) if token.is_space]
        return batch

    @classmethod
    def unpacked(cls, packed: bytes) -> Batch:
        batch = cls()
        call(lib.wo_unpack_batch, packed, len(packed), batch.pointer)
        return batch

    def packed(self) -> bytes:
        """The whole batch, to send to another process."""
        buffer = new_buffer()
        lib.wo_pack_batch(buffer, self.pointer)
        return bytes_of(buffer)

    def _add(self, sentence: Sentence) -> None:
        tokens = _tokens_of(sentence.tokens)
        relations, heads = sentence.relations, sentence.heads
        if heads is not None and relations is None:
            relations = ["_"] * len(sentence)
        call(
            lib.wo_batch_add,
            self.pointer,
            len(sentence),
            *map(_pack, (tokens, sentence.tags, sentence.classes, relations)),
            ffi.NULL if heads is None else _heads(heads),
            ffi.NULL if sentence._conll is None else sentence._conll.encode(),
        )

    def set_links(self, index: int, links: Iterable[tuple[int, int]]) -> None:
        self.note_skipped_spaces()
        pairs = link_array(links)
        call(lib.wo_batch_set_links, self.pointer, index, pairs, len(pairs))

    def note_skipped_spaces(self) -> None:
        """For calls whose positions cannot be those of a document, since it has more tokens."""
        if self.space_tokens:
            _warn_of_spaces()

    def links(self, index: int) -> Links:
        record = self.pointer.records[index]
        return link_list(record.links, record.link_count)

    @contextmanager
    def blaming(self, index: int) -> Iterator[None]:
        """Put a sentence's place before the message of any error in its input."""
        try:
            yield
        except InputError as error:
            raise type(error)(f"{self.place(index)}: {error}") from None

    def place(self, index: int) -> str:
        """Where a sentence stands, to open a message with."""
        error = ffi.new("wo_error *")
        lib.wo_batch_locate(self.pointer, index, lib.WO_BAD_INPUT, error)
        return str(ffi.string(error.message), "utf-8", "replace").removesuffix(": ")

    def sentence_pointer(self, index: int) -> CData:
        """A `wo_sentence *` that lasts as long as the batch."""
        return ffi.addressof(self.pointer.records[index], "sentence")

    def lengths(self) -> list[int]:
        return [self.pointer.records[index].sentence.length for index in range(len(self))]

    def __len__(self) -> int:
        return int(self.pointer.count)

    def __getitem__(self, index: int) -> Sentence:
        record = self.pointer.records[range(len(self))[index]]
        stored = record.sentence
        length = stored.length
        sentence = Sentence(
            _unpack(stored.words, length) or [],
            _unpack(stored.tags, length),
            _unpack(stored.classes, length),
            ffi.unpack(stored.heads, length) if stored.heads and length else None,
            _unpack(stored.relations, length),
        )
        if record.conll:
            object.__setattr__(sentence, "_conll", string_of(record.conll))
        return sentence

    def __iter__(self) -> Iterator[Sentence]:
        return (self[index] for index in range(len(self)))


def link_array(links: Iterable[tuple[int, int]]) -> CData:
    try:
        return ffi.new("wo_link[]", [(source, target) for source, target in links])
    except (TypeError, ValueError, OverflowError):
        raise wrong_kind(
            "a sentence's links", links, "(source, target) pairs of positions"
        ) from None


def link_list(links: CData, count: int) -> Links:
    numbers = ffi.unpack(ffi.cast("int32_t *", links), 2 * count) if count else []
    return list(zip(numbers[::2], numbers[1::2], strict=True))


@cache
def _warn_of_spaces() -> None:
    log.warning(
        "a spaCy document has space tokens, which word links and edge matrices do not count; "
        "take them out first if your positions do"
    )


def _tokens_of(sentence: Any) -> list[Any]:
    if isinstance(sentence, bytes | Mapping | Set) or not hasattr(sentence, "__iter__"):
        raise wrong_kind("a sentence", sentence, "a list of tokens, a Sentence or a spaCy document")
    return list(sentence)


def _heads(heads: Sequence[int]) -> CData:
    try:
        return ffi.new("int32_t[]", list(heads))
    except (TypeError, OverflowError):
        raise wrong_kind("heads", heads, "whole numbers, from 1 and with 0 for a root") from None


def _pack(column: Sequence[str] | None) -> CData:
    if column is None:
        return ffi.NULL
    try:
        packed = "\0".join(column)
        encoded = packed.encode()
    except (TypeError, UnicodeError):
        raise wrong_kind("tokens or their labels", column, "a list of Unicode strings") from None
    if not all(column) or "\n" in packed or packed.count("\0") >= max(len(column), 1):
        raise InputError("a token is empty, or holds a newline or NUL; tokenise the text again")
    return encoded


def _unpack(column: CData, length: int) -> list[str] | None:
    return [string_of(column[i]) for i in range(length)] if column and length else None
