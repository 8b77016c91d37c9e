"""Aligning a corpus of any size, a chunk at a time. Each chunk's links are priors for the next."""

from __future__ import annotations

import logging
import math

from wordorder._progress import Progress
from wordorder.align._auto import StartChooser
from wordorder.align._bitext import Bitext, NumberedCorpus
from wordorder.align._cleaning import clean
from wordorder.align._eflomal import Effort, Eflomal, Priors
from wordorder.align._starts import Start, token_order
from wordorder.align.word_links import WordLinks
from wordorder.formats._corpus import Corpus

# eflomal's memory grows with the pairs that it is given at once.
CHUNK_SIZE = 200_000
# How many evenly spaced pairs the start is chosen on.
SAMPLE_SIZE = 20_000

log = logging.getLogger(__name__)


def align_corpus(
    source: Corpus,
    target: Corpus,
    start: Start,
    aligner: Eflomal,
    *,
    grow: bool,
    threads: int,
    progress: Progress,
) -> WordLinks:
    stems = start != "unchanged"
    sides = NumberedCorpus(source, stems=stems), NumberedCorpus(target, stems=stems)
    size = len(source)
    name = start if isinstance(start, str) else "model"
    if start == "auto":
        count = min(size, SAMPLE_SIZE)
        sample = Bitext(*sides, [k * size // count for k in range(count)])
        start = StartChooser(sample, aligner, threads, progress).choose()
        name = start if isinstance(start, str) else "learned"

    log.info("aligning %d sentence pairs with eflomal", size)
    cleans = start != "unchanged" and not grow
    # Cleaning removes most of the noise that a second sampler would average out.
    effort = Effort(iterations=1, samplers=1 if cleans else 2)
    chunk_count = math.ceil(size / CHUNK_SIZE)
    priors, found = Priors(), []
    for number in range(1, chunk_count + 1):
        text = Bitext(
            *sides, range((number - 1) * size // chunk_count, number * size // chunk_count)
        )
        part = f", part {number} of {chunk_count}" if chunk_count > 1 else ""
        progress.report(f"ordering the source{part}", 0)
        order = token_order(start, text, threads)
        links = aligner.align(text, order, effort, f"aligning{part}", grow=grow, priors=priors)
        if cleans:
            links = clean(text, links)
        if number < chunk_count:
            priors.add(text, links)
        found.append(text.positions(links))
    return WordLinks._of(found, name)
