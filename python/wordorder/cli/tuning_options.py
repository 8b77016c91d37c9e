"""Options of the commands that tune."""

from __future__ import annotations

from functools import wraps
from typing import Any

import click

from wordorder._native import lib
from wordorder.cli.options import (
    Command,
    reading_options,
    seed_option,
    source_option,
    stacked,
    threads_option,
)
from wordorder.tuning.rounds import NBEST, ROUNDS

rounds_option = click.option(
    "--rounds", type=click.IntRange(0), default=ROUNDS, help="The most rounds of tuning."
)
reference_option = click.option(
    "--reference",
    metavar="FILE",
    multiple=True,
    required=True,
    help="The right translations; repeat it for several references.",
)


def _splitting_references(command: Command) -> Command:
    @wraps(command)
    def run(reference: tuple[str, ...], **given: Any) -> None:
        more = [given["reading"].sentences(path, "target") for path in reference[1:]]
        command(reference=reference[0], more_references=more, **given)

    return run


# Both forms of `tune` take source, reference, more_references, rounds, nbest, seed, threads and
# reading.
tuning_options = stacked(
    source_option,
    reference_option,
    rounds_option,
    click.option(
        "--nbest",
        type=click.IntRange(2, lib.WO_MAX_NBEST),
        default=NBEST,
        help="Candidates in each round.",
    ),
    seed_option,
    threads_option,
    reading_options(),
    _splitting_references,
)
