from __future__ import annotations

import json
from dataclasses import asdict, replace
from typing import Any

import click

from wordorder.cli.options import json_option, reading_options, seed_option
from wordorder.cli.reading import Reading
from wordorder.cli.tuning_options import reference_option
from wordorder.errors import InputError
from wordorder.evaluation.translation import RESAMPLES, reordering_distances, score_translations
from wordorder.formats._streams import display_name


@click.command()
@reference_option
@click.argument("hypotheses", metavar="HYP [HYP...]", nargs=-1, required=True)
@click.option(
    "--align",
    metavar="FILE",
    multiple=True,
    help="Links from the source to a HYP, once for each: adds their reordering distances.",
)
@click.option("--resamples", default=RESAMPLES, help="Of the paired bootstrap.")
@seed_option
@json_option
@reading_options(links=True)
def command(
    reference: tuple[str, ...],
    hypotheses: tuple[str, ...],
    align: tuple[str, ...],
    as_json: bool,
    reading: Reading,
    **options: Any,
) -> None:
    """Score translations by BLEU, chrF and RIBES, and test each against the first."""
    if align and len(align) != len(hypotheses):
        raise InputError("--align is not given as often as there are HYPs; give it once for each")
    # Any other --format describes the references alone.
    outputs = reading if reading.format == "text" else replace(reading, format=None)
    expected, *more = (reading.sentences(path, "target") for path in reference)
    systems = (outputs.sentences(path, "target") for path in hypotheses)
    scores = score_translations(expected, *systems, more_references=more, **options)
    distances = [_distances(reading, path, scores[0].sentences) for path in align]
    names = [display_name(path) for path in hypotheses]
    if as_json:
        rows = [{"system": name, **asdict(s)} for name, s in zip(names, scores, strict=True)]
        for row, counts in zip(rows, distances, strict=False):
            row["reordering_distances"] = counts
        print(json.dumps(rows if len(rows) > 1 else rows[0]))
        return
    for name, score in zip(names, scores, strict=True):
        print(f"{name:{max(map(len, names))}}  {score}")
    print(*(f"{metric}: {text}" for metric, text in scores[0].signatures.items()), sep="\n")
    if distances:
        print("\ndistance", *names, sep="\t")
        for distance in sorted(set().union(*distances)):
            print(distance, *(counts.get(distance, 0) for counts in distances), sep="\t")


def _distances(reading: Reading, path: str, sentences: int) -> dict[int, int]:
    alignments = list(reading.alignments(path))
    # Blank lines after the last sentence do no harm.
    if len(alignments) < sentences or any(alignments[sentences:]):
        raise InputError(
            f"{display_name(path)}: there are links for {len(alignments)} sentences, but "
            f"{sentences} translations; give files of the same length"
        )
    return reordering_distances(alignments)
