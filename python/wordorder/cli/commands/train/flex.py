from __future__ import annotations

import logging
from functools import partial
from typing import Any

import click

from wordorder.cli.options import file_option, output_option
from wordorder.cli.reading import Reading
from wordorder.cli.training_options import TrainingText, training_options
from wordorder.errors import InputError
from wordorder.flex.model import LM_ORDER, MIN_COUNT, RULE_SIZE, FlexModel
from wordorder.formats._model_files import utf8_first
from wordorder.lm.language_model import LanguageModel

log = logging.getLogger(__name__)


@click.command()
@training_options
@file_option("--lm", "An ARPA language model; else one is estimated from --target.")
@click.option("--lm-order", type=int, default=LM_ORDER, help="Of the estimated language model.")
@output_option("Where to write it too, as an ARPA file.", "--lm-output", required=False)
@click.option("--rule-size", type=int, default=RULE_SIZE, help="The most source nodes in a rule.")
@click.option(
    "--min-count",
    type=int,
    default=MIN_COUNT,
    help="How often a larger source side must occur; raise it for a smaller model.",
)
@click.option("--classes", hidden=True)
def command(
    text: TrainingText,
    output: str,
    classes: str | None,
    reading: Reading,
    **options: Any,
) -> None:
    """Train a tree-to-tree translation model with flexible non-terminals.

    --source needs dependency trees. --target may have them, or be plain text.
    """
    if not text.target:
        raise InputError("a flex model learns from both sides; give the translations as --target")
    text.check_trees("flex")
    if classes:
        log.warning("flex models use no word classes, so --classes is not read")
    if options["lm"]:
        options["lm"] = utf8_first(
            partial(LanguageModel, progress=True), options["lm"], reading.encoding
        )
    links = text.links(dense=True)
    sides = text.sentences(), text.sentences("target")
    reading.save(FlexModel.train(*sides, links, progress=True, **options), output)
