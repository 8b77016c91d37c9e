"""Running a job over a corpus, batch by batch and in order, on threads or on a cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING, BinaryIO

from wordorder._parallel import ordered_map
from wordorder.core._job import Job
from wordorder.formats._batching import batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike

if TYPE_CHECKING:
    from wordorder.core.cluster import Cluster

log = logging.getLogger(__name__)


def write_corpus(
    job: Job,
    sentences: Iterable[SentenceLike],
    file: BinaryIO,
    alignments: Alignments | None = None,
    links_file: BinaryIO | None = None,
    *,
    threads: int = 1,
    pass_over_limit: bool = False,
    cluster: Cluster | None = None,
) -> None:
    if cluster:
        results = cluster._run(job, sentences, alignments, any_line=pass_over_limit)
    else:
        work = batches(sentences, alignments, any_line=pass_over_limit)
        results = ordered_map(job, work, threads)
    passed = 0
    for written in results:
        passed += written.passed
        file.write(written.text)
        # A program at the other end of a pipe may be waiting for this before it writes more.
        file.flush()
        if links_file:
            links_file.write(written.links)
    if passed:
        log.warning("sentences passed through for being over a limit: %d", passed)
