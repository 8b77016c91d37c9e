import sys
from typing import Any

import click

from wordorder.cli.options import default_of, file_option, reading_options
from wordorder.cli.reading import Reading
from wordorder.hosts.rescoring import rescore


@click.command()
@click.argument("nbest", default="-")
@file_option("--edges", "The matrices of the decoder's input, in order.", required=True)
@click.option(
    "--unaligned", type=click.Choice(["attach", "skip"]), default=default_of(rescore, "unaligned")
)
@click.option("--name", default=default_of(rescore, "name"), help="The feature's name.")
@reading_options(sentences=False)
def command(reading: Reading, **options: Any) -> None:
    """Add the reordering structure score to each entry of a Moses n-best list."""
    sys.stdout.writelines(f"{line}\n" for line in rescore(encoding=reading.encoding, **options))
