"""Spans that must stay whole: from ranges, BIO labels, CoNLL-U or a spaCy document."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import index
from typing import Any, TypeAlias

from wordorder.errors import InputError
from wordorder.formats.sentence import SentenceLike, as_sentence

# A span's positions count from 0, and its end is excluded.
Span: TypeAlias = tuple[int, int]
# True for the sentence's own spans, or else BIO labels, or (start, end) pairs, ranges or spaCy
# spans.
KeptSpans: TypeAlias = bool | Iterable[Any] | None

# BIO, and its relatives IOB1, BIOES, BILOU and BMES.
_LABEL = re.compile(r"([BIELMSU])(?:[-_](.+))?")
_OUTSIDE = frozenset(["O", "_", "-"])
_MULTIWORD_TOKEN = re.compile(r"^(\d+)-(\d+)\t", re.MULTILINE)
_WORD_MISC = re.compile(r"^\d+\t(?:[^\t\n]*\t){8}(.*)", re.MULTILINE)
# Treebanks name the attribute NER, NE, ner or name, among others, so its values give it away.
_SPAN_START = re.compile(r"(?:^|\|)([^=|]+)=[BI](?:[-_][^|]+)?(?=\||$)")


@dataclass(frozen=True)
class LabelSource:
    """Which column, field or attribute of MISC has the labels, and what numbered labels mean."""

    name: str | None = None
    label_names: Sequence[str] | None = None

    @classmethod
    def of(cls, keep_spans: bool | int | str, label_names: Sequence[str] | None) -> LabelSource:
        if not isinstance(keep_spans, int | str):
            raise InputError(
                "keep_spans must be True, or name a column or field; "
                "to give ranges, preorder a sentence at a time"
            )
        name = None if isinstance(keep_spans, bool) else str(keep_spans)
        if label_names is not None and not name:
            raise InputError("label names are for one column or field; name it too")
        return cls(name, label_names)

    def named(self, labels: list[Any]) -> list[Any]:
        if self.label_names is None:
            return labels
        names = {str(number): name for number, name in enumerate(self.label_names)}
        return [names.get(str(label), label) for label in labels]


def looks_like_labels(items: Sequence[Any]) -> bool:
    """A majority is enough, so that a misspelt label is refused rather than overlooked."""
    if not all(isinstance(item, str) for item in items):
        return False
    plain = sum(item == "O" or (item[1:2] == "-" and item[0] in "BIELMSU") for item in items)
    return 2 * plain > len(items) or set(items) <= {"B", "I", "O"}


def labelled_spans(labels: Iterable[Any]) -> list[Span]:
    """The spans that BIO labels mark. An I with nothing to continue opens one, as in IOB1."""
    spans: list[Span] = []
    open_type: str | None = None
    for position, label in enumerate(labels):
        if isinstance(label, str) and label in _OUTSIDE:
            open_type = None
            continue
        match = _LABEL.fullmatch(label) if isinstance(label, str) else None
        if not match:
            raise InputError(
                f"word {position + 1} has {label!r} for a label; "
                "spans need BIO labels, such as O, B-ORG and I-ORG"
            )
        part, span_type = match[1], match[2] or ""
        continues = part in "IELM" and span_type == open_type
        start = spans.pop()[0] if continues else position
        spans.append((start, position + 1))
        open_type = span_type if part in "BIM" else None
    return spans


def conllu_spans(lines: str, source: LabelSource) -> list[Span]:
    """Multiword tokens, and the spans of one attribute in MISC, or of all that hold BIO labels."""
    spans = [(int(first) - 1, int(last)) for first, last in _MULTIWORD_TOKEN.findall(lines)]
    column = _WORD_MISC.findall(lines)
    names = [source.name] if source.name else set(_SPAN_START.findall("|".join(column)))
    for name in names:
        value = re.compile(rf"(?:^|\|){re.escape(name)}=([^|]*)")
        labels = [found[1] if (found := value.search(misc)) else "O" for misc in column]
        if not source.name:
            labels = [label if _LABEL.fullmatch(label) else "O" for label in labels]
        spans += labelled_spans(source.named(labels))
    return spans


def spans_to_keep(
    sentence: SentenceLike, length: int, given: KeptSpans, spaces: Sequence[int] = ()
) -> list[Span]:
    """What a caller's `keep_spans` means for a sentence of `length` words.

    The caller's positions also count the `spaces`, which are a spaCy document's space tokens.
    """
    if given is None or given is False:
        return []
    if given is True:
        lines = as_sentence(sentence)._conll
        if lines is None and length:
            raise InputError(
                "only a spaCy document or a sentence from CoNLL-U has spans of its own; "
                "give keep_spans BIO labels or (start, end) pairs"
            )
        return conllu_spans(lines or "", LabelSource())
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"keep_spans cannot be {given!r}; give a list of spans or labels, or True")
    items = list(given)
    if not items or not isinstance(items[0], str):
        spans = [_span_of(item, sentence) for item in items]
    elif len(items) == (tokens := length + len(spaces)):
        spans = labelled_spans(items)
    else:
        raise InputError(f"{tokens} tokens have {len(items)} labels; give one for each token")
    return [
        (start - bisect_left(spaces, start), end - bisect_left(spaces, end)) for start, end in spans
    ]


def _span_of(item: Any, sentence: Any) -> Span:
    if isinstance(item, range) and item.step == 1:
        return item.start, item.stop
    if hasattr(item, "doc") and hasattr(sentence, "vocab"):
        # spaCy counts from the start of the document, even in a span of it.
        numbers = [token.i for token in sentence]
        return sum(i < item.start for i in numbers), sum(i < item.end for i in numbers)
    try:
        start, end = map(index, item)
    except (TypeError, ValueError):
        raise InputError(
            f"{item!r} is no span; give (start, end) pairs, or labels such as 'B-ORG'"
        ) from None
    return start, end


def joined_words(spans: Sequence[Span], length: int) -> bytes:
    """The `joined` of `wo_preorder_options`. Spans that overlap become one."""
    joined = bytearray(length + 1)
    for start, end in spans:
        if not 0 <= start <= end <= length:
            raise InputError(
                f"the span ({start}, {end}) does not fit {length} words; "
                "count from 0, and end a span after its last word"
            )
        for word in range(start + 1, end):
            joined[word] = True
    return bytes(joined)
