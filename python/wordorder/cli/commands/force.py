from __future__ import annotations

import logging
from typing import Any, get_args

import click

from wordorder._limits import MAX_COUNT
from wordorder.cli.options import (
    default_of,
    file_option,
    output_option,
    pass_over_limit_option,
    reading_options,
    seed_option,
    source_option,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import bitext_sides
from wordorder.errors import InputError
from wordorder.formats._atomic import atomic_write
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.forced import FILTERS, Filter, LinkKind, force
from wordorder.phrase.moses_ini import MosesConfig

log = logging.getLogger(__name__)


@click.command()
@click.option("-f", "--config", metavar="FILE", required=True, help="A moses.ini.")
@source_option
@file_option("--target", "Their translations, unless the lines are `source ||| target`.")
@output_option("Where the sentences that are kept go.")
@output_option("Where their links go.", "--align-output")
@click.option(
    "--links",
    type=click.Choice(get_args(LinkKind)),
    default=default_of(force, "links"),
    help="The table's word links, or all pairs of words in a phrase pair.",
)
@click.option(
    "--min-count",
    type=click.IntRange(0, MAX_COUNT),
    default=default_of(force, "min_count"),
    help="Use only phrase pairs that were extracted this often.",
)
@click.option("--distortion-limit", type=int, help="Else the configuration's; -1 is no limit.")
@click.option("--skip", type=click.Choice(FILTERS), multiple=True, help="A filter to leave out.")
@click.option("--size", type=int, help="How many to resample; else half.")
@seed_option
@threads_option
@pass_over_limit_option
@reading_options()
def command(
    config: str,
    source: str,
    target: str | None,
    output: str,
    align_output: str,
    distortion_limit: int | None,
    skip: tuple[Filter, ...],
    reading: Reading,
    **options: Any,
) -> None:
    """Make training data for a preorderer by forced decoding of a bitext."""
    configuration = MosesConfig.read(config, encoding=reading.encoding)
    if distortion_limit is not None:
        configuration = configuration.with_options({"distortion-limit": distortion_limit})
    decoder = PhraseDecoder(configuration, encoding=reading.encoding, progress=True)
    filters = [name for name in FILTERS if name not in skip]
    with bitext_sides(reading, source, target) as sides:
        corpus = force(decoder, *sides, filters=filters, progress=True, **options)
    causes = ", ".join(f"{cause} {count}" for cause, count in corpus.dropped.items() if count)
    if not corpus:
        raise InputError(
            f"no sentence is left (dropped: {causes or 'none'}); give the bitext that the system "
            "was trained on, lower --min-count, or --skip a filter"
        )
    with atomic_write(output) as source_file, atomic_write(align_output) as links_file:
        corpus.write(source_file, links_file)
    log.info("kept %d sentences; dropped: %s", len(corpus), causes or "none")
