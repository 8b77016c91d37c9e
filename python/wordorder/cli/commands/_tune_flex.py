from __future__ import annotations

from typing import Any

import click

from wordorder.cli.flex_options import decoding_options, open_decoder
from wordorder.cli.options import output_option
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import bitext_sides
from wordorder.cli.tuning_options import tuning_options
from wordorder.flex.weights import write_weights


@click.command()
@decoding_options
@output_option("The weights to write.")
@tuning_options
def command(source: str, reference: str, output: str, reading: Reading, **options: Any) -> None:
    """Tune the weights of a flex model for BLEU, by k-best batch MIRA."""
    names = "more_references", "rounds", "nbest", "seed", "threads"
    tuning = {name: options.pop(name) for name in names}
    decoder = open_decoder(encoding=reading.encoding, **options)
    with bitext_sides(reading, source, reference) as sides:
        write_weights(decoder.tune(*sides, progress=True, **tuning).weights, output)
