from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, get_args

import click

from wordorder.cli.options import (
    default_of,
    file_option,
    pass_over_limit_option,
    reading_options,
    seed_option,
    source_option,
    threads_option,
)
from wordorder.cli.reading import Reading
from wordorder.cli.rereading import bitext_sides
from wordorder.cli.start_option import start_option
from wordorder.cli.tuning_options import rounds_option
from wordorder.core.model import Model
from wordorder.phrase.extraction import Extraction
from wordorder.reorder.preorderer import Preorderer
from wordorder.system import build_system
from wordorder.system._steps import StructureKind


def _structure(name: str) -> Model | str:
    return (
        name if name in get_args(StructureKind) and not Path(name).is_file() else Model.load(name)
    )


@click.command()
@source_option
@file_option("--target", "Their translations; else the source has `source ||| target` lines.")
@file_option("--align", "Their links, best by grow-diag-final-and; else eflomal finds them.")
@start_option("unchanged; with --structure, auto")
@file_option("--dev-source", "Sentences to tune on; else some are held out.")
@file_option("--dev-target", "Their translations.")
@click.option("-o", "--output", metavar="FOLDER", required=True, help="Where the system goes.")
@click.option("--preorderer", metavar="MODEL", help="Reorder the source with this first.")
@click.option(
    "--structure",
    metavar="MODEL",
    help="Add the ReorderingStructure feature; btg or edges trains one on the system's links.",
)
@click.option("--soft-preorder", metavar="MODEL", help="Add the Preorder feature.")
@file_option("--lm-text", "Text for the language model; else the target side.")
@file_option("--only-for", "Keep just the phrases that these sentences and tuning need.")
@click.option("--max-phrase-length", default=Extraction.max_length, help="Of either side.")
@click.option(
    "--max-translations", default=Extraction.max_translations, help="Of a phrase; 0 keeps all."
)
@click.option(
    "--min-count", default=Extraction.min_count, help="Of a pair with several source words."
)
@click.option(
    "--lm-order",
    default=default_of(build_system, "lm_order"),
    help="The language model's longest n-gram.",
)
@click.option(
    "--lexicalized-reordering/--no-lexicalized-reordering",
    default=default_of(build_system, "lexicalized_reordering"),
    help="Score each phrase's orientation.",
)
@click.option(
    "--distortion-limit",
    default=default_of(build_system, "distortion_limit"),
    help="-1 for no limit.",
)
@rounds_option
@seed_option
@threads_option
@pass_over_limit_option
@reading_options(links=True)
def command(
    source: str,
    target: str | None,
    align: str | None,
    output: str,
    reading: Reading,
    **options: Any,
) -> None:
    """Build and tune a phrase-based system from a bitext. Run it again to resume."""
    loaders: dict[str, Callable[[str], object]] = {
        "preorderer": Preorderer.load,
        "soft_preorder": Preorderer.load,
        "structure": _structure,
        "only_for": reading.sentences,
        "lm_text": lambda path: reading.sentences(path, "target"),
    }
    options |= {name: load(options[name]) for name, load in loaders.items() if options[name]}
    links = reading.alignments(align) if align else None
    with ExitStack() as stack:
        sides = stack.enter_context(bitext_sides(reading, source, target))
        if options["dev_source"]:
            dev = bitext_sides(reading, options["dev_source"], options["dev_target"])
            options["dev_source"], options["dev_target"] = stack.enter_context(dev)
        print(build_system(output, *sides, links, progress=True, **options))
