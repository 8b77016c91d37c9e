"""Options that several commands share."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import asdict, dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any, Literal, get_args

import click

from wordorder.errors import InputError
from wordorder.formats._atomic import check_writable
from wordorder.formats._batching import bitext_batches
from wordorder.formats._corpus import Use
from wordorder.formats.alignments import AlignmentFile, Alignments, AlignOrder, read_alignments
from wordorder.formats.sentences import SentenceFile, SentenceFormat, read_sentences

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

# The parameters that name a user's data. A configuration or weights may be tuned in place.
_INPUTS = (
    *("input_path", "source", "target", "align", "reference", "classes"),
    *("dev_source", "dev_align", "model", "lm"),
)


@dataclass(frozen=True)
class Reading:
    """How the user's files are to be read."""

    encoding: str | None = None
    format: SentenceFormat | None = None
    one_based: bool = False
    align_order: AlignOrder = "source-target"

    def sentences(self, path: str, side: Literal["source", "target"] = "source") -> SentenceFile:
        return read_sentences(path, format=self.format, encoding=self.encoding, side=side)

    def alignments(self, path: str) -> AlignmentFile:
        return read_alignments(
            path, one_based=self.one_based, order=self.align_order, encoding=self.encoding
        )

    def training_links(
        self,
        source: str,
        align: str | None,
        target: str | None,
        pass_over_limit: bool = False,
        *,
        dense: bool = False,
    ) -> Alignments:
        """The links of --align, or else those that the aligner finds with --target.

        Preorderers want few and sure links; models that translate want them `dense`.
        """
        if not target:
            if align:
                return self.alignments(align)
            raise InputError("there are no word links; give --align, or --target to align the text")
        sides = self.sentences(source), self.sentences(target, "target")
        if not align:
            from wordorder.alignment import align_words

            return align_words(
                *sides,
                method="grow-diag-final-and" if dense else "intersection",
                pass_over_limit=pass_over_limit,
                progress=True,
            )
        # Most trainers never see the target, so this is the one check that the three files agree.
        deque(bitext_batches(*sides, self.alignments(align), any_line=pass_over_limit), maxlen=0)
        return self.alignments(align)


def stacked(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def reading_options(*, sentences: bool = True, links: bool = False) -> Decorator:
    """Adds the flags, and passes the command a `Reading` as `reading`."""

    def bundle(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            chosen = {f.name: given.pop(f.name) for f in fields(Reading) if f.name in given}
            command(reading=Reading(**chosen), **given)

        return run

    options = [click.option("--encoding", metavar="NAME", help="Of input that is not Unicode.")]
    if sentences:
        formats = click.Choice(get_args(SentenceFormat))
        options += [click.option("--format", type=formats, help="Of the sentences; else detected.")]
    if links:
        options += [
            click.option("--one-based", is_flag=True, help="Links count from 1."),
            click.option(
                "--align-order",
                type=click.Choice(get_args(AlignOrder)),
                default="source-target",
                help="Which side comes first in a link.",
            ),
        ]
    return stacked(*options, bundle)


def file_option(name: str, help: str, *, required: bool = False) -> Decorator:
    return click.option(name, metavar="FILE", required=required, help=help)


def output_option(help: str, *names: str, required: bool = True) -> Decorator:
    """A file to write, `-o` unless named. One that cannot or should not be is refused at once."""
    names = names or ("-o", "--output")
    key = names[-1].lstrip("-").replace("-", "_")

    def guard(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            if (path := given[key]) is not None:
                check_writable(path)
                _check_is_no_input(Path(path), given)
            command(**given)

        return run

    return stacked(click.option(*names, metavar="FILE", required=required, help=help), guard)


def _check_is_no_input(output: Path, given: dict[str, Any]) -> None:
    for path in (Path(given[name]) for name in _INPUTS if given.get(name)):
        if output.is_file() and path.is_file() and path.samefile(output):
            raise InputError(f"{output}: this file is also an input; choose another for the output")


def _rereading(command: Command) -> Command:
    """With --target, the files are read once to check or align them, and again to train."""

    @wraps(command)
    def run(**given: Any) -> None:
        from wordorder.cli.rereading import rereadable

        names = [name for name in ("source", "target", "align") if given[name] and given["target"]]
        with ExitStack() as stack:
            paths = dict.fromkeys(given[name] for name in names)
            copies = {path: stack.enter_context(rereadable(path)) for path in paths}
            command(**given | {name: copies[given[name]] for name in names})

    return run


input_argument = click.argument("input_path", metavar="[INPUT]", default="-")
source_option = file_option("--source", "The source sentences.", required=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
threads_option = click.option(
    "--threads", type=click.IntRange(1, 1024), default=1, help="Threads to use."
)
seed_option = click.option(
    "--seed", type=click.IntRange(0, 2**63), default=1, help="The same seed gives the same result."
)
use_option = click.option(
    "--use",
    type=click.Choice(get_args(Use)),
    default="tree",
    help="The most that the model may rely on, and so need from its input.",
)
pass_over_limit_option = click.option(
    "--pass-over-limit",
    is_flag=True,
    help="Count a sentence that is over a limit and pass it by, instead of stopping.",
)
classes_option = file_option("--classes", "Word classes as mkcls writes them; else clustered.")

# Every `train` command takes source, align, target, output, threads, pass_over_limit and reading.
training_options = stacked(
    source_option,
    file_option("--align", "Their word links."),
    file_option("--target", "Their translations; aligned by eflomal if there is no --align."),
    output_option("The model to write."),
    threads_option,
    pass_over_limit_option,
    reading_options(links=True),
    _rereading,
)


def write_out(chunks: Iterable[bytes]) -> None:
    """Each chunk is flushed, so that a program at the other end of a pipe can take turns."""
    for chunk in chunks:
        sys.stdout.buffer.write(chunk)
        sys.stdout.buffer.flush()


def print_scores(scores: Any, as_json: bool) -> None:
    """`scores` is a dataclass that prints itself."""
    import json

    print(json.dumps(asdict(scores)) if as_json else scores)
