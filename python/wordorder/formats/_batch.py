"""A run of sentences in C's memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer, owned, string_of
from wordorder.errors import InputError
from wordorder.formats.sentence import Sentence, SentenceLike, as_sentence

Links = list[tuple[int, int]]


class Batch:
    """`pointer` is a `wo_batch *`. `preceding` counts the input's earlier sentences."""

    def __init__(self, name: str = "the input", preceding: int = 0) -> None:
        self.pointer = owned(lib.wo_batch_new(name.encode(), preceding), lib.wo_batch_free)

    @classmethod
    def of(cls, sentences: Iterable[SentenceLike], preceding: int = 0) -> Batch:
        batch = cls(preceding=preceding)
        for sentence in sentences:
            batch._add(as_sentence(sentence))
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
        relations, heads = sentence.relations, sentence.heads
        if heads is not None and relations is None:
            relations = ["_"] * len(sentence)
        call(
            lib.wo_batch_add,
            self.pointer,
            len(sentence),
            *map(_pack, (sentence.tokens, sentence.tags, sentence.classes, relations)),
            ffi.NULL if heads is None else ffi.new("int32_t[]", list(heads)),
            ffi.NULL if sentence._conll is None else sentence._conll.encode(),
        )

    def set_links(self, index: int, links: Iterable[tuple[int, int]]) -> None:
        pairs = link_array(links)
        call(lib.wo_batch_set_links, self.pointer, index, pairs, len(pairs))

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
    return ffi.new("wo_link[]", [(source, target) for source, target in links])


def link_list(links: CData, count: int) -> Links:
    numbers = ffi.unpack(ffi.cast("int32_t *", links), 2 * count) if count else []
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _pack(column: Sequence[str] | None) -> CData:
    if column is None:
        return ffi.NULL
    packed = "\0".join(column)
    if not all(column) or "\n" in packed or packed.count("\0") >= max(len(column), 1):
        raise InputError("a token is empty, or holds a newline or NUL; tokenise the text again")
    return packed.encode()


def _unpack(column: CData, length: int) -> list[str] | None:
    return [string_of(column[i]) for i in range(length)] if column and length else None
