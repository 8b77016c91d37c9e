from __future__ import annotations

import logging
from typing import Any

import click

from wordorder.demo import TRAINING_SENTENCES


@click.command()
@click.option("--corpus", metavar="DIR", help="Real data, laid out as --keep shows.")
@click.option(
    "--sentences", type=click.IntRange(min=1), default=TRAINING_SENTENCES, help="Most to train on."
)
@click.option("--keep", metavar="DIR", help="Leave the sample, models and systems here.")
def command(**options: Any) -> None:
    """Learn word order from a small sample, reorder it, and translate it."""
    from wordorder.demo.run import run_demo

    logging.getLogger("wordorder").setLevel(logging.WARNING)
    for line in run_demo(**options):
        print(line, flush=True)
