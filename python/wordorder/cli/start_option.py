"""The option of every command that aligns words."""

from __future__ import annotations

from collections.abc import Callable
from typing import get_args

import click

from wordorder.align.aligner import NamedStart
from wordorder.cli.argument_checks import INPUT_PATH


def start_option(default: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The flag's value is None unless it is given. `default` describes what happens then."""
    return click.option(
        "--start",
        metavar=f"[{'|'.join(get_args(NamedStart))}|MODEL]",
        type=INPUT_PATH,
        help=f"The order that the source is put in for the aligner.  [default: {default}]",
    )
