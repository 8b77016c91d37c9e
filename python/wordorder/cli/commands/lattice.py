from __future__ import annotations

from typing import Any

import click

from wordorder.cli.flex_options import decoding_options, open_decoder
from wordorder.cli.options import input_argument, reading_options, write_out
from wordorder.cli.reading import Reading
from wordorder.flex.lattice import draw_lattices


@click.command()
@decoding_options
@input_argument
@click.option("--features", is_flag=True, help="Show the features of each flexible edge.")
@reading_options()
def command(input_path: str, features: bool, reading: Reading, **decoding: Any) -> None:
    """Draw the lattices of the rules that translate each sentence, as a Graphviz graph."""
    decoder = open_decoder(encoding=reading.encoding, **decoding)
    translations = decoder.translate_all(reading.sentences(input_path))
    drawings = (
        draw_lattices(each.lattices(decoder.model), features=features) for each in translations
    )
    write_out(drawing.encode() for drawing in drawings)
