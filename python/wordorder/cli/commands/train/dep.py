from __future__ import annotations

from typing import Any, get_args

import click

from wordorder.cli.options import classes_option, default_of, file_option, seed_option
from wordorder.cli.reading import Reading
from wordorder.cli.training_options import TrainingText, training_options_with
from wordorder.errors import InputError
from wordorder.reorder.dep._templates import GROUPS
from wordorder.reorder.dep.model import DependencyPreorderer, Method


@click.command()
@training_options_with(file_option("--source", "The source sentences, with trees."))
@file_option("--treebank", "Learn from these UD trees of the target language, with no bitext.")
@file_option("--source-treebank", "With --treebank: UD trees that show how the source differs.")
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default=default_of(DependencyPreorderer.train, "method"),
    help="paper weighs all pairs alike, with the paper's features and a threshold of 0.5.",
)
@click.option(
    "--features", metavar="GROUPS", help=f"Some of {','.join(GROUPS)}; else the method's."
)
@click.option(
    "--threshold",
    type=float,
    help="The probability that a swap must pass; else chosen on held-back sentences, or 0.8 "
    "with --treebank.",
)
@click.option(
    "--min-count",
    default=default_of(DependencyPreorderer.train, "min_count"),
    help="How often a feature must occur.",
)
@click.option(
    "--vocabulary",
    default=default_of(DependencyPreorderer.train, "vocabulary"),
    help="How many frequent words stand for themselves.",
)
@classes_option
@click.option(
    "--class-count",
    default=default_of(DependencyPreorderer.train, "class_count"),
    help="How many classes to cluster the words into.",
)
@click.option(
    "--cost",
    default=default_of(DependencyPreorderer.train, "cost"),
    help="LIBLINEAR's C; less gives a smaller model.",
)
@click.option(
    "--max-pairs",
    default=default_of(DependencyPreorderer.train, "max_pairs"),
    help="Sample pairs beyond this, to bound memory.",
)
@seed_option
def command(
    text: TrainingText,
    treebank: str | None,
    source_treebank: str | None,
    output: str,
    pass_over_limit: bool,
    reading: Reading,
    **options: Any,
) -> None:
    """Train a preorderer that permutes siblings in dependency trees."""
    if treebank:
        if text.source or text.align or text.target:
            raise InputError(
                "--treebank learns with no bitext; leave out --source, --target and --align, and "
                "give any trees of the source language as --source-treebank"
            )
        model = _from_treebank(treebank, source_treebank, options["threshold"], reading)
        reading.save(model, output)
        return
    if source_treebank or not text.source:
        raise InputError(
            "give --source with its links or translations, or else --treebank with the target "
            "language's trees and perhaps --source-treebank"
        )
    text.check_trees("dep")
    model = DependencyPreorderer.train(
        text.sentences(),
        text.links(),
        pass_over_limit=pass_over_limit,
        encoding=reading.encoding,
        progress=True,
        **options,
    )
    reading.save(model, output)


def _from_treebank(
    treebank: str, source_treebank: str | None, threshold: float | None, reading: Reading
) -> DependencyPreorderer:
    return DependencyPreorderer.from_treebank(
        reading.sentences(treebank, "target"),
        source_treebank=reading.sentences(source_treebank) if source_treebank else None,
        **({} if threshold is None else {"threshold": threshold}),
    )
