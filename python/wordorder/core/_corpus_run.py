"""Running a job over a corpus, batch by batch and in order, on threads or on a cluster."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from wordorder._limits import DEFAULT_THREADS
from wordorder._parallel import ordered_map
from wordorder.core._job import Job
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._streams import OutputFile, opened
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences

if TYPE_CHECKING:
    from wordorder.core.cluster import Cluster

log = logging.getLogger(__name__)


def write_corpus(
    job: Job,
    sentences: Sentences,
    file: OutputFile,
    alignments: Alignments | None = None,
    links_file: OutputFile | None = None,
    *,
    order_file: OutputFile | None = None,
    prepared: Callable[[Iterable[Batch]], Iterable[Batch]] = iter,
    threads: int = DEFAULT_THREADS,
    pass_over_limit: bool = False,
    cluster: Cluster | None = None,
) -> None:
    """`prepared` fits the batches to a model before the job gets them."""
    file, links_file, order_file = opened(file), opened(links_file), opened(order_file)
    if cluster:
        size = cluster.shard_size
        work = batches(sentences, alignments, size=size, full=True, any_line=pass_over_limit)
        results = cluster._run(job, prepared(work))
    else:
        work = batches(sentences, alignments, any_line=pass_over_limit)
        results = ordered_map(job, prepared(work), threads)
    passed = 0
    for written in results:
        passed += written.passed
        file.write(written.text)
        # A program at the other end of a pipe may be waiting for this before it writes more.
        file.flush()
        if links_file:
            links_file.write(written.links)
        if order_file:
            order_file.write(written.orders)
            order_file.flush()
    if passed:
        log.warning("sentences passed through for being over a limit: %d", passed)
