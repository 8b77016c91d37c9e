from __future__ import annotations

import sys
from contextlib import nullcontext
from typing import Any, get_args

import click

from wordorder.cli.cluster_options import cluster_options
from wordorder.cli.options import (
    default_of,
    file_option,
    input_argument,
    output_option,
    pass_over_limit_option,
    reading_options,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.errors import InputError
from wordorder.formats._atomic import atomic_write
from wordorder.reorder.preorderer import Output, Preorderer


@click.command()
@click.argument("model")
@input_argument
@click.option(
    "--output",
    type=click.Choice(get_args(Output)),
    default=default_of(Preorderer.write_preordered, "output"),
    help="moses is text escaped for Moses; factors keeps tags and trees for it too.",
)
@click.option("--nbest", metavar="K", type=int, help="List K distinct orders, with scores.")
@file_option("--align", "Links to rewrite to the new order.")
@output_option("Where the rewritten links go.", "--align-output", required=False)
@click.option("--best-derivation", is_flag=True, help="btg: the likeliest tree's order.")
@click.option("--beam", type=int, help="btg: the width of the top-down search.")
@click.option("--initial-bound", type=float, help="dep: the search's first bound, for each pair.")
@click.option("--node-limit", type=int, help="dep: the most search nodes for a tree node.")
@threads_option
@pass_over_limit_option
@cluster_options
@reading_options(links=True)
def command(
    model: str,
    input_path: str,
    align: str | None,
    align_output: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Put sentences into the target language's word order."""
    if bool(align) != bool(align_output):
        raise InputError("--align and --align-output go together; give both")
    preorderer = Preorderer.load(model)
    with atomic_write(align_output) if align_output else nullcontext() as links_file:
        preorderer.write_preordered(
            reading.sentences(input_path),
            sys.stdout.buffer,
            alignments=reading.alignments(align) if align else None,
            links_file=links_file,
            **options,
        )
