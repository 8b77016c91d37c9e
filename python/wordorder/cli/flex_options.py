"""Options of the commands that decode with a flex model."""

from __future__ import annotations

from typing import Any, get_args

import click

from wordorder.cli.options import file_option, stacked
from wordorder.flex._search import RULE_LIMIT
from wordorder.flex.decoder import FlexDecoder
from wordorder.flex.model import FlexModel
from wordorder.flex.weights import Group, read_weights
from wordorder.formats._model_files import utf8_first
from wordorder.lm.language_model import LanguageModel


def open_decoder(
    model: str, lm: str | None, weights: str | None, encoding: str | None, **search: Any
) -> FlexDecoder:
    """Makes the decoder that the values of `decoding_options` describe."""
    given = utf8_first(read_weights, weights, encoding) if weights else {}
    return FlexDecoder(
        FlexModel.load(model),
        weights=given,
        lm=utf8_first(LanguageModel, lm, encoding) if lm else None,
        **search,
    )


decoding_options = stacked(
    click.argument("model", metavar="FLEX_MODEL"),
    file_option("--lm", "An ARPA language model to use instead of the model's own."),
    file_option("--weights", "As `tune` writes them; else the defaults."),
    click.option("--glue", is_flag=True, help="Floating children take the rightmost position."),
    click.option(
        "--without",
        type=click.Choice(get_args(Group)),
        multiple=True,
        help="A group of position features to switch off; may be repeated.",
    ),
    click.option("--beam", type=int, help="Hypotheses in each stack; else the model's own."),
    click.option("--rule-limit", type=int, default=RULE_LIMIT, help="Rules tried at each word."),
    click.option(
        "--margin",
        type=float,
        help="How far a hypothesis may trail the best; else the model's own.",
    ),
)
