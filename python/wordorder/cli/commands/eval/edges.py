from typing import Any

import click

from wordorder.cli.edge_options import open_scorer, scorer_options
from wordorder.cli.options import (
    file_option,
    json_option,
    print_scores,
    reading_options,
    source_option,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.evaluation.edges import score_edges


@click.command()
@click.argument("model")
@source_option
@file_option("--align", "Their word links.", required=True)
@json_option
@scorer_options
@threads_option
@reading_options(links=True)
def command(
    source: str, align: str, as_json: bool, threads: int, reading: Reading, **engine: Any
) -> None:
    """Score an edge model against the reordering structures of aligned sentences."""
    scorer = open_scorer(**engine)
    sentences, links = reading.sentences(source), reading.alignments(align)
    print_scores(score_edges(scorer, sentences, links, threads=threads), as_json)
