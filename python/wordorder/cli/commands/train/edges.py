from __future__ import annotations

import logging
from typing import Any

import click

from wordorder.cli.edge_options import java_options
from wordorder.cli.options import default_of, hold_back_option, seed_option, use_option
from wordorder.cli.reading import Reading
from wordorder.cli.training_options import TrainingText, training_options
from wordorder.core.model import Model
from wordorder.java.mstparser import MstParserModel
from wordorder.reorder.edges import EdgeModel

log = logging.getLogger(__name__)


@click.command()
@training_options
@click.option("--engine", type=click.Choice(["native", "mstparser"]), default="native")
@click.option(
    "--passes",
    type=int,
    help=f"Over the corpus.  [default: {default_of(EdgeModel.train, 'passes')}; "
    f"mstparser: {default_of(MstParserModel.train, 'passes')}]",
)
@click.option("--classes", hidden=True)
@use_option
@hold_back_option
@seed_option
@java_options
def command(
    text: TrainingText,
    output: str,
    engine: str,
    passes: int | None,
    classes: str | None,
    hold_back: bool,
    seed: int,
    threads: int,
    classpath: str | None,
    heap: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Train a model that scores how likely each word is to follow each other.

    Training is online, and so runs on one thread.
    """
    if classes:
        log.warning("edge models use no word classes, so --classes is not read")
    if passes is not None:
        options["passes"] = passes
    links = text.links(dense=True)
    data = text.sentences(), links
    model: Model = (
        EdgeModel.train(*data, hold_back=hold_back, seed=seed, progress=True, **options)
        if engine == "native"
        else MstParserModel.train(*data, classpath=classpath, heap=heap, progress=True, **options)
    )
    reading.save(model, output)
