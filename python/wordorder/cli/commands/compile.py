from __future__ import annotations

import click

from wordorder.cli.options import reading_options
from wordorder.cli.reading import Reading
from wordorder.phrase.compiling import compile_system


@click.command()
@click.option("-f", "-config", "--config", metavar="FILE", required=True, help="The moses.ini.")
@click.option("-o", "--output", metavar="FOLDER", required=True, help="Where the result goes.")
@reading_options(sentences=False)
def command(config: str, output: str, reading: Reading) -> None:
    """Compile a phrase-based system, so that it opens at once and processes share it."""
    print(compile_system(config, output, encoding=reading.encoding, progress=True))
