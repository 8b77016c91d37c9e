"""The options that every `train` command takes."""

from __future__ import annotations

from collections import deque
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, Literal

import click

from wordorder.align.aligner import align_words, check_no_start
from wordorder.cli.options import (
    Command,
    Decorator,
    file_option,
    output_option,
    pass_over_limit_option,
    reading_options,
    source_option,
    stacked,
    tags_option,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import is_bitext, rereadable
from wordorder.cli.start_option import start_option
from wordorder.errors import InputError
from wordorder.formats._batching import bitext_batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentences import SentenceFile

_DEFAULT_START = "auto"


@dataclass(frozen=True)
class TrainingText:
    """What a `train` command was given to learn from. Its files can be read more than once."""

    source: str | None
    target: str | None
    align: str | None
    start: str | None
    reading: Reading
    threads: int
    pass_over_limit: bool

    def sentences(self, side: Literal["source", "target"] = "source") -> SentenceFile:
        return self.reading.sentences(getattr(self, side), side)

    def check_trees(self, kind: str) -> None:
        """Training checks for trees too, but only after the slow work of aligning."""
        if self.align or not self.target:
            return
        first = next((sentence for sentence in self.sentences() if sentence.tokens), None)
        if first and first.heads is None:
            raise InputError(
                f"a {kind} model needs dependency trees, which the source lacks; give it as "
                "CoNLL-U, or parse it with --spacy PIPELINE, or train a btg model"
            )

    def links(self, *, dense: bool = False) -> Alignments:
        """The links of --align, or else those that the aligner finds.

        Preorderers want few and sure links; models that translate want them `dense`.
        """
        if not self.align and not self.target:
            raise InputError("there are no word links; give --align, or --target to align the text")
        if not self.align:
            return align_words(
                self.sentences(),
                self.sentences("target"),
                method="grow-diag-final-and" if dense else "intersection",
                start=self.start or _DEFAULT_START,
                threads=self.threads,
                pass_over_limit=self.pass_over_limit,
                progress=True,
            )
        check_no_start(self.start)
        links = self.reading.alignments(self.align)
        if self.target:
            # Most trainers never see the target, so this is the one check that the files agree.
            sides = self.sentences(), self.sentences("target")
            deque(bitext_batches(*sides, links, any_line=self.pass_over_limit), maxlen=0)
        return links


def _bundling_text(command: Command) -> Command:
    """Passes the command a `TrainingText` as `text`, in place of the options that it holds."""

    @wraps(command)
    def run(start: str | None, reading: Reading, **given: Any) -> None:
        paths = {name: given.pop(name) for name in ("source", "target", "align")}
        with ExitStack() as stack:
            # Translations are read once to check or align the source, which is then read again.
            if paths["target"] or not paths["align"]:
                distinct = dict.fromkeys(filter(None, paths.values()))
                copies = {path: stack.enter_context(rereadable(path)) for path in distinct}
                paths = {name: copies.get(path) for name, path in paths.items()}
                source = paths["source"]
                if source and not paths["target"] and is_bitext(source, reading.encoding):
                    paths["target"] = source
                    reading = replace(reading, format=reading.format or "bitext")
            text = TrainingText(
                **paths,
                start=start,
                reading=reading,
                threads=given["threads"],
                pass_over_limit=given["pass_over_limit"],
            )
            command(text=text, reading=reading, **given)

    return run


def training_options_with(source: Decorator) -> Decorator:
    """What every `train` command takes, most of it bundled as `text` and `reading`."""
    return stacked(
        source,
        file_option("--align", "Their word links."),
        file_option(
            "--target",
            "Their translations, unless the source has `source ||| target` lines. They are "
            "aligned if there is no --align.",
        ),
        start_option(_DEFAULT_START),
        output_option("The model to write."),
        tags_option,
        threads_option,
        pass_over_limit_option,
        click.option("--target-spacy", metavar="PIPELINE", help="As --spacy, for the target."),
        reading_options(links=True, spacy=True),
        _bundling_text,
    )


training_options = training_options_with(source_option)
