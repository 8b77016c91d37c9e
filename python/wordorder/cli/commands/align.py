from __future__ import annotations

import sys
from contextlib import nullcontext
from typing import Any, get_args

import click

from wordorder.align.aligner import Symmetrization, align_words
from wordorder.cli.options import (
    default_of,
    file_option,
    output_option,
    pass_over_limit_option,
    reading_options,
    source_option,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import bitext_sides
from wordorder.cli.start_option import start_option
from wordorder.formats._atomic import atomic_write


@click.command()
@source_option
@file_option("--target", "Their translations; else the source has `source ||| target` lines.")
@click.option(
    "--method",
    type=click.Choice(get_args(Symmetrization)),
    default=default_of(align_words, "method"),
    help="intersection suits `train`; grow-diag-final-and suits `system`.",
)
@start_option(default_of(align_words, "start"))
@output_option("Where the links go; else standard output.", required=False)
@threads_option
@pass_over_limit_option
@reading_options()
def command(
    source: str, target: str | None, output: str | None, reading: Reading, **options: Any
) -> None:
    """Link the words of a bitext, with eflomal."""
    if options["start"] is None:
        del options["start"]
    with bitext_sides(reading, source, target) as sides:
        links = align_words(*sides, progress=True, **options)
    with atomic_write(output) if output else nullcontext(sys.stdout.buffer) as file:
        links.write(file)
