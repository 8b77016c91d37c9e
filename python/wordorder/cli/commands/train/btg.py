from __future__ import annotations

from dataclasses import replace
from typing import Any, get_args

import click

from wordorder.cli.options import (
    classes_option,
    default_of,
    file_option,
    hold_back_option,
    seed_option,
    use_option,
)
from wordorder.cli.reading import Reading
from wordorder.cli.training_options import TrainingText, training_options
from wordorder.errors import InputError
from wordorder.reorder.btg import DEFAULT_BEAM, DEFAULT_PASSES, BtgPreorderer, Features, Method


@click.command()
@training_options
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default=default_of(BtgPreorderer.train, "method"),
    help="pa is the method of Nakagawa (2015); crf is more accurate.",
)
@file_option("--dev-source", "Sentences to score each pass on; the best pass is kept.")
@file_option("--dev-align", "Their word links.")
@classes_option
@click.option(
    "--class-count",
    type=int,
    default=default_of(BtgPreorderer.train, "class_count"),
    help="How many classes to cluster into.",
)
@click.option(
    "--passes",
    type=int,
    help="Over the corpus.  [default: {crf}; pa: {pa}]".format(**DEFAULT_PASSES),
)
@click.option(
    "--features",
    type=click.Choice(get_args(Features)),
    default=default_of(BtgPreorderer.train, "features"),
    help="pa: which of the paper's templates.",
)
@click.option("--beam", type=int, help=f"pa: the width of the search.  [default: {DEFAULT_BEAM}]")
@use_option
@hold_back_option
@seed_option
def command(
    text: TrainingText,
    output: str,
    dev_source: str | None,
    dev_align: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Train a preorderer that needs no tagger or parser, but gains from both."""
    if dev_source and dev_align:
        linked = replace(reading, tokenized=True)
        options["dev"] = linked.sentences(dev_source), reading.alignments(dev_align)
    elif dev_source or dev_align:
        raise InputError("--dev-source and --dev-align go together; give both")
    links = text.links()
    model = BtgPreorderer.train(
        text.sentences(), links, encoding=reading.encoding, progress=True, **options
    )
    reading.save(model, output)
