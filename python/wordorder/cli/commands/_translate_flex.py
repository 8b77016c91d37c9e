from __future__ import annotations

import sys
from typing import Any, get_args

import click

from wordorder.cli.flex_options import decoding_options, open_decoder
from wordorder.cli.options import (
    default_of,
    input_argument,
    pass_over_limit_option,
    reading_options,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.flex.decoder import FlexDecoder, Output


@click.command()
@decoding_options
@input_argument
@click.option(
    "--output",
    type=click.Choice(get_args(Output)),
    default=default_of(FlexDecoder.write_translations, "output"),
    help="moses is text escaped for Moses; conllu has the target tree.",
)
@click.option("--nbest", metavar="K", type=int, help="List K distinct translations, with scores.")
@threads_option
@pass_over_limit_option
@reading_options()
def command(
    input_path: str,
    output: Output,
    nbest: int | None,
    threads: int,
    pass_over_limit: bool,
    reading: Reading,
    **decoding: Any,
) -> None:
    """Translate dependency trees with a flex model."""
    open_decoder(encoding=reading.encoding, **decoding).write_translations(
        reading.sentences(input_path),
        sys.stdout.buffer,
        output=output,
        nbest=nbest,
        threads=threads,
        pass_over_limit=pass_over_limit,
    )
