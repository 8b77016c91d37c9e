"""Options of the commands that tune."""

from __future__ import annotations

import click

from wordorder.cli.options import (
    file_option,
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

# Both forms of `tune` take source, reference, rounds, nbest, seed, threads and reading.
tuning_options = stacked(
    source_option,
    file_option("--reference", "The right translations.", required=True),
    rounds_option,
    click.option(
        "--nbest", type=click.IntRange(2, 10_000), default=NBEST, help="Candidates in each round."
    ),
    seed_option,
    threads_option,
    reading_options(),
)
