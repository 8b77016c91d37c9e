"""Running a job over a corpus, batch by batch and in order, on threads or on a cluster."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from wordorder._parallel import ordered_map
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike

log = logging.getLogger(__name__)


class Written(NamedTuple):
    """What a job makes of one batch."""

    text: bytes
    links: bytes = b""
    passed: int = 0


# A job pickles, so that it can be sent to a cluster.
Job = Callable[[Batch], Written]


def run_job(
    job: Job,
    sentences: Iterable[SentenceLike],
    alignments: Alignments | None = None,
    *,
    threads: int,
    pass_over_limit: bool,
) -> Iterator[Written]:
    passed = 0
    for written in ordered_map(
        job, batches(sentences, alignments, any_line=pass_over_limit), threads
    ):
        passed += written.passed
        yield written
    if passed:
        log.warning("sentences passed through for being over a limit: %d", passed)
