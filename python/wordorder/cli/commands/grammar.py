from __future__ import annotations

from typing import Any

import click

from wordorder.cli.flex_options import decoding_options, open_decoder
from wordorder.cli.options import input_argument, reading_options, threads_option
from wordorder.cli.reading import Reading
from wordorder.flex.grammar import CAP, write_chart_grammar


@click.command()
@decoding_options
@input_argument
@click.option("-o", "--output", metavar="FOLDER", required=True, help="Where the files go.")
@click.option("--cap", type=int, default=CAP, help="The most orders that a rule is expanded into.")
@threads_option
@reading_options()
def command(
    input_path: str, output: str, cap: int, threads: int, reading: Reading, **decoding: Any
) -> None:
    """Export sentences' flex rules as a Moses chart grammar.

    The folder also gets Moses' input and a moses.ini. That has a language model only if --lm names
    one, which `train flex --lm-output` can write.
    """
    decoder, sentences = (
        open_decoder(encoding=reading.encoding, **decoding),
        reading.sentences(input_path),
    )
    write_chart_grammar(decoder, sentences, output, lm=decoding["lm"], cap=cap, threads=threads)
