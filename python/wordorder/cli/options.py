"""Options that several commands share."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from dataclasses import asdict, fields
from functools import wraps
from inspect import signature
from typing import Any, get_args

import click

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS, MAX_SEED, MAX_THREADS
from wordorder.cli.argument_checks import OUTPUT_FILE
from wordorder.cli.reading import Reading
from wordorder.formats._corpus import DEFAULT_USE, TagColumn, Use
from wordorder.formats.alignments import AlignOrder
from wordorder.formats.sentences import SentenceFormat

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def default_of(function: Callable[..., object], parameter: str) -> Any:
    """The library's own default, so that a flag need not state it again."""
    return signature(function).parameters[parameter].default


def stacked(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def reading_options(
    *, sentences: bool = True, links: bool = False, spacy: bool = False
) -> Decorator:
    """Adds the flags, and passes the command a `Reading` as `reading`."""

    def bundle(command: Command) -> Command:
        @wraps(command)
        def run(**given: Any) -> None:
            chosen = {f.name: given.pop(f.name) for f in fields(Reading) if f.name in given}
            # Links count the tokens that the text has already.
            chosen["tokenized"] = chosen.get("tokenized") or bool(given.get("align"))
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
                default=Reading.align_order,
                help="Which side comes first in a link.",
            ),
        ]
    if spacy:
        options += [
            click.option(
                "--spacy",
                metavar="PIPELINE",
                help="Tokenise, tag and parse the source with spaCy; blank:LANG only tokenises.",
            ),
            click.option(
                "--tokenized", is_flag=True, help="Have spaCy keep the text's own tokens."
            ),
        ]
    return stacked(*options, bundle)


def file_option(name: str, help: str, *, required: bool = False) -> Decorator:
    return click.option(name, metavar="FILE", required=required, help=help)


def output_option(help: str, *names: str, required: bool = True) -> Decorator:
    """A file to write, `-o` unless named. One that cannot or should not be is refused at once."""
    names = names or ("-o", "--output")
    return click.option(*names, metavar="FILE", type=OUTPUT_FILE, required=required, help=help)


input_argument = click.argument("input_path", metavar="[INPUT]", default="-")
source_option = file_option("--source", "The source sentences.", required=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the scores as JSON.")
threads_option = click.option(
    "--threads",
    type=click.IntRange(1, MAX_THREADS),
    default=DEFAULT_THREADS,
    help="Threads to use.",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(0, MAX_SEED),
    default=DEFAULT_SEED,
    help="The same seed gives the same result.",
)
use_option = click.option(
    "--use",
    type=click.Choice(get_args(Use)),
    default=DEFAULT_USE,
    help="The most that the model may rely on, and so need from its input.",
)
tags_option = click.option(
    "--tags",
    type=click.Choice(get_args(TagColumn)),
    help="The column of CoNLL-U to take tags from; else XPOS, or UPOS where there is none.",
)
hold_back_option = click.option(
    "--hold-back/--no-hold-back",
    default=True,
    help="Score the model on sentences that are kept out of its training.",
)
pass_over_limit_option = click.option(
    "--pass-over-limit",
    is_flag=True,
    help="Count a sentence that is over a limit and pass it by, instead of stopping.",
)
classes_option = file_option("--classes", "Word classes as mkcls writes them; else clustered.")


def write_out(chunks: Iterable[bytes]) -> None:
    """Each chunk is flushed, so that a program at the other end of a pipe can take turns."""
    for chunk in chunks:
        sys.stdout.buffer.write(chunk)
        sys.stdout.buffer.flush()


def print_scores(scores: Any, as_json: bool) -> None:
    """`scores` is a dataclass that prints itself."""
    import json

    print(json.dumps(asdict(scores)) if as_json else scores)
