import sys
from typing import Any

import click

from wordorder.cli.options import (
    default_of,
    file_option,
    pass_over_limit_option,
    reading_options,
    source_option,
)
from wordorder.cli.reading import Reading
from wordorder.reorder.structure import write_structures


@click.command()
@source_option
@file_option("--align", "Their word links.", required=True)
@click.option(
    "--output",
    type=click.Choice(["order", "conllu"]),
    default=default_of(write_structures, "output"),
)
@pass_over_limit_option
@reading_options(links=True)
def command(source: str, align: str, reading: Reading, **options: Any) -> None:
    """Write each aligned sentence's reordering structure."""
    sentences, links = reading.sentences(source), reading.alignments(align)
    write_structures(sentences, links, sys.stdout.buffer, **options)
