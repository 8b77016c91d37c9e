"""How a command reads the user's files."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from wordorder.formats.alignments import (
    DEFAULT_ALIGN_ORDER,
    AlignmentFile,
    AlignOrder,
    read_alignments,
)
from wordorder.formats.sentences import SentenceFile, SentenceFormat, read_sentences

if TYPE_CHECKING:
    from wordorder.core.model import Model


@dataclass(frozen=True)
class Reading:
    """How the user's files are to be read."""

    encoding: str | None = None
    format: SentenceFormat | None = None
    one_based: bool = False
    align_order: AlignOrder = DEFAULT_ALIGN_ORDER
    spacy: str | None = None
    target_spacy: str | None = None
    tokenized: bool = False
    _annotated: dict[tuple[object, ...], SentenceFile] = field(default_factory=dict, compare=False)

    def sentences(self, path: str, side: Literal["source", "target"] = "source") -> SentenceFile:
        pipeline = self.spacy if side == "source" else self.target_spacy
        if pipeline is None:
            return read_sentences(path, format=self.format, encoding=self.encoding, side=side)
        from wordorder.core.annotation import AnnotatedFile, load_pipeline

        # One object serves every pass over a file, since it keeps what it has parsed.
        if (key := (path, self.format, side)) not in self._annotated:
            nlp = load_pipeline(pipeline)
            self._annotated[key] = AnnotatedFile(
                path, self.format, self.encoding, side, nlp=nlp, tokenized=self.tokenized
            )
        return self._annotated[key]

    def save(self, model: Model, path: str) -> None:
        """Write a trained model, with the names of the pipelines that its text went through."""
        pipelines = {"spacy": self.spacy, "target_spacy": self.target_spacy}
        facts = {name: pipeline for name, pipeline in pipelines.items() if pipeline}
        (model._recording(None, **facts) if facts else model).save(path)

    def alignments(self, path: str) -> AlignmentFile:
        return read_alignments(
            path, one_based=self.one_based, order=self.align_order, encoding=self.encoding
        )
