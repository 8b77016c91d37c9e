import sys
from typing import get_args

import click

from wordorder.cli.options import default_of, input_argument, reading_options
from wordorder.cli.reading import Reading
from wordorder.formats.writing import Layout, write_sentences


@click.command()
@input_argument
@click.option(
    "--output",
    type=click.Choice(get_args(Layout)),
    default=default_of(write_sentences, "output"),
    help="moses is text escaped for Moses; factors keeps tags and trees for it too.",
)
@reading_options()
def command(input_path: str, output: Layout, reading: Reading) -> None:
    """Write sentences in another format, such as CoNLL-U as Moses factors."""
    write_sentences(reading.sentences(input_path), sys.stdout.buffer, output=output)
