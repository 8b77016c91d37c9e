from __future__ import annotations

import click

from wordorder.cli.edge_options import open_scorer
from wordorder.cli.options import file_option, input_argument, output_option, reading_options
from wordorder.cli.reading import Reading
from wordorder.core.model import Model
from wordorder.errors import InputError
from wordorder.reorder.edge_scorer import EdgeScorer
from wordorder.reorder.preorderer import Preorderer
from wordorder.view import SENTENCES_SHOWN


@click.command()
@click.argument("model")
@input_argument
@file_option("--align", "Reference links: they are drawn, and the worst sentences come first.")
@file_option("--target", "The translations that the links lead to.")
@click.option("--edges", metavar="MODEL", help="Another model for the heat maps.")
@click.option(
    "--limit", type=click.IntRange(min=1), default=SENTENCES_SHOWN, help="Sentences to show."
)
@output_option("The page to write.")
@reading_options(links=True)
def command(
    model: str,
    input_path: str,
    align: str | None,
    target: str | None,
    edges: str | None,
    limit: int,
    output: str,
    reading: Reading,
) -> None:
    """Draw what a btg, dep or edges model does to sentences, as one HTML page."""
    from wordorder.view.page import write_view

    loaded = Model.load(model)
    if not isinstance(loaded, Preorderer | EdgeScorer):
        raise InputError(f"{model}: this model is of kind '{loaded.kind}'; give btg, dep or edges")
    write_view(
        output,
        loaded,
        reading.sentences(input_path),
        alignments=reading.alignments(align) if align else None,
        target=reading.sentences(target, "target") if target else None,
        edges=open_scorer(edges) if edges else None,
        limit=limit,
    )
