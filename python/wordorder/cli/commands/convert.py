import sys
from typing import Any, get_args

import click

from wordorder.cli.options import default_of, input_argument, reading_options, tags_option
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
@tags_option
@reading_options()
def command(input_path: str, reading: Reading, **options: Any) -> None:
    """Write sentences in another format, such as CoNLL-U as Moses factors."""
    write_sentences(reading.sentences(input_path), sys.stdout.buffer, **options)
