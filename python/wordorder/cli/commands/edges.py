import sys
from typing import Any

import click

from wordorder.cli.cluster_options import cluster_options
from wordorder.cli.edge_options import open_scorer, scorer_options
from wordorder.cli.options import (
    input_argument,
    pass_over_limit_option,
    reading_options,
    threads_option,
)
from wordorder.cli.reading import Reading


@click.command()
@click.argument("model")
@input_argument
@scorer_options
@threads_option
@pass_over_limit_option
@cluster_options
@reading_options()
def command(
    input_path: str,
    threads: int,
    pass_over_limit: bool,
    cluster: Any,
    reading: Reading,
    **engine: Any,
) -> None:
    """Write each sentence's matrix of edge scores."""
    open_scorer(**engine).write_edges(
        reading.sentences(input_path),
        sys.stdout.buffer,
        threads=threads,
        pass_over_limit=pass_over_limit,
        cluster=cluster,
    )
