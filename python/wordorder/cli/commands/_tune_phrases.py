from __future__ import annotations

from typing import Any

import click

from wordorder.cli.options import output_option
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import bitext_sides
from wordorder.cli.tuning_options import tuning_options
from wordorder.formats.sentences import as_moses_input
from wordorder.phrase.decoder import PhraseDecoder


@click.command()
@click.option("-f", "-config", "--config", metavar="FILE", required=True, help="The moses.ini.")
@output_option("The tuned configuration to write.")
@tuning_options
def command(
    config: str, source: str, reference: str, output: str, reading: Reading, **options: Any
) -> None:
    """Tune the weights of a moses.ini for BLEU, by k-best batch MIRA."""
    decoder = PhraseDecoder(config, encoding=reading.encoding)
    with bitext_sides(reading, source, reference) as (sentences, references):
        tuning = decoder.tune(as_moses_input(sentences), references, progress=True, **options)
    decoder.config.with_weights(tuning.weights).write(output)
