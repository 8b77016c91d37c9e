"""Tagging and parsing with spaCy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from wordorder.errors import InputError, WordOrderError
from wordorder.formats.sentence import Sentence, as_sentence, from_spacy


def annotate(lines: Iterable[str], pipeline: Any, *, tokenized: bool = False) -> Iterator[Sentence]:
    """Tag and parse raw text, and stream one sentence for each line.

    :param lines: The text, a sentence a line.
    :param pipeline: A spaCy pipeline, or the name or folder of one.
    :param tokenized: Keep the line's own tokens, so that word links still fit.
    """
    try:
        import spacy
        from spacy.tokens import Doc
    except ImportError:
        raise WordOrderError("parsing needs spaCy; install wordorder's extra 'spacy'") from None
    try:
        nlp = pipeline if isinstance(pipeline, spacy.language.Language) else spacy.load(pipeline)
    except OSError:
        raise InputError(
            f"{pipeline}: spaCy has no such model; install it, or give a model's folder"
        ) from None
    if not tokenized:
        return map(as_sentence, nlp.pipe(lines))
    documents = (Doc(nlp.vocab, [token for token in line.split(" ") if token]) for line in lines)
    return (from_spacy(list(document)) for document in nlp.pipe(documents))
