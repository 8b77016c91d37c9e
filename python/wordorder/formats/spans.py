"""Spans that must stay whole: from ranges, BIO labels, CoNLL-U or a spaCy document."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from operator import index
from typing import Any, TypeAlias

from wordorder.errors import InputError
from wordorder.formats.sentence import Sentence, SentenceLike

# Positions from 0, half open.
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


def labelled_spans(labels: Iterable[Any]) -> list[Span]:
    """The spans that BIO labels mark. An I with nothing to continue opens one, as in IOB1."""
    spans: list[Span] = []
    open_type: str | None = None
    for position, label in enumerate(labels):
        match = None
        if not isinstance(label, str) or not (
            label in _OUTSIDE or (match := _LABEL.fullmatch(label))
        ):
            raise InputError(
                f"word {position + 1} has {label!r} for a label; "
                "spans need BIO labels, such as O, B-ORG and I-ORG"
            )
        if not match:
            open_type = None
            continue
        part, span_type = match[1], match[2] or ""
        start = spans.pop()[0] if part in "IELM" and span_type == open_type else position
        spans.append((start, position + 1))
        open_type = span_type if part in "BIM" else None
    return spans


def conllu_spans(lines: str, attribute: str | None = None) -> list[Span]:
    """Multiword tokens, and the spans of one attribute in MISC, or of all that hold BIO labels."""
    spans = [(int(first) - 1, int(last)) for first, last in _MULTIWORD_TOKEN.findall(lines)]
    column = _WORD_MISC.findall(lines)
    names = [attribute] if attribute else set(_SPAN_START.findall("|".join(column)))
    for name in names:
        value = re.compile(rf"(?:^|\|){re.escape(name)}=([^|]*)")
        labels = [found[1] if (found := value.search(misc)) else "O" for misc in column]
        if not attribute:
            labels = [label if _LABEL.fullmatch(label) else "O" for label in labels]
        spans += labelled_spans(labels)
    return spans


def spans_to_keep(sentence: SentenceLike, length: int, given: KeptSpans) -> list[Span]:
    """What a caller's `keep_spans` means for a sentence of `length` words."""
    if given is None or given is False:
        return []
    if given is True:
        if isinstance(sentence, Sentence) and sentence._conll is not None:
            return conllu_spans(sentence._conll)
        if not hasattr(sentence, "ents"):
            raise InputError(
                "only a spaCy document or a sentence from CoNLL-U has spans of its own; "
                "give keep_spans BIO labels or (start, end) pairs"
            )
        return [_span_of(entity, sentence) for entity in sentence.ents]
    items = list(given)
    if not items or not isinstance(items[0], str):
        return [_span_of(item, sentence) for item in items]
    if len(items) != length:
        raise InputError(f"{length} tokens have {len(items)} labels; give one for each token")
    return labelled_spans(items)


def _span_of(item: Any, sentence: Any) -> Span:
    if isinstance(item, range) and item.step == 1:
        return item.start, item.stop
    if hasattr(item, "doc") and hasattr(sentence, "vocab"):
        # spaCy counts from the start of the document, and counts runs of white space.
        numbers = [token.i for token in sentence if not token.is_space]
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
