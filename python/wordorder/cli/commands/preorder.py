from __future__ import annotations

import sys
from contextlib import ExitStack
from typing import Any, get_args

import click

from wordorder.cli.cluster_options import cluster_options
from wordorder.cli.options import (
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
    help="Else text, but columns and JSON lines stay as they came. moses is text escaped for "
    "Moses; factors keeps tags and trees for it too.",
)
@click.option("--nbest", metavar="K", type=int, help="List K distinct orders, with scores.")
@click.option(
    "--keep-spans",
    is_flag=True,
    help="Keep whole the spans of BIO labels, multiword tokens and spaCy's entities.",
)
@click.option(
    "--keep-spans-from",
    metavar="WHERE",
    help="The same, with the labels of this column (from 1), JSON field or attribute of MISC.",
)
@click.option("--label-names", metavar="O,B-PER,...", help="What those labels mean, if numbers.")
@output_option("Where the orders go, for `restore`.", "--order-output", required=False)
@file_option("--align", "Links to rewrite to the new order.")
@output_option("Where the rewritten links go.", "--align-output", required=False)
@click.option("--best-derivation", is_flag=True, help="btg: the likeliest tree's order.")
@click.option("--beam", type=int, help="btg: the width of the top-down search.")
@click.option("--initial-bound", type=float, help="dep: the search's first bound, for each pair.")
@click.option("--node-limit", type=int, help="dep: the most search nodes for a tree node.")
@threads_option
@pass_over_limit_option
@cluster_options
@reading_options(links=True, spacy=True)
def command(
    model: str,
    input_path: str,
    align: str | None,
    align_output: str | None,
    order_output: str | None,
    keep_spans: bool,
    keep_spans_from: str | None,
    label_names: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Put sentences into the target language's word order."""
    if bool(align) != bool(align_output):
        raise InputError("--align and --align-output go together; give both")
    preorderer = Preorderer.load(model)
    with ExitStack() as stack:
        links_file, order_file = (
            stack.enter_context(atomic_write(path)) if path else None
            for path in (align_output, order_output)
        )
        preorderer.write_preordered(
            reading.sentences(input_path),
            sys.stdout.buffer,
            alignments=reading.alignments(align) if align else None,
            links_file=links_file,
            order_file=order_file,
            keep_spans=keep_spans_from or keep_spans,
            label_names=label_names.split(",") if label_names else None,
            **options,
        )
