"""How much of the reordering structures an edge model finds."""

from __future__ import annotations

from dataclasses import dataclass

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import CData, call, ffi, lib
from wordorder._parallel import ordered_map
from wordorder.core.order_metrics import percentage
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._streams import OrPath, opened
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.reorder.edge_scorer import EdgeScorer


@dataclass(frozen=True)
class AttachmentScores:
    """Percentages of the structures' edges that are in the matrices' best spanning trees.

    :param uas: The unlabelled attachment score, over all edges.
    :param non_monotone_uas: The same over the edges that do not lead to the next word, or None if
        there are none.
    :param monotone_uas: What always guessing the next word scores on all edges.
    :param edges: How many edges were scored.
    """

    uas: float
    non_monotone_uas: float | None
    monotone_uas: float
    edges: int

    def __str__(self) -> str:
        return (
            f"all edges {percentage(self.uas)}  non-monotone {percentage(self.non_monotone_uas)}  "
            f"(always guessing monotone: {percentage(self.monotone_uas)}; {self.edges} edges)"
        )


@checked
def score_edges(
    scorer: OrPath[EdgeScorer],
    sentences: Sentences,
    alignments: Alignments,
    *,
    threads: int = DEFAULT_THREADS,
) -> AttachmentScores:
    """Attachment scores against the reordering structures of the sentences' links.

    :param scorer: The model to score.
    :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
    :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
    :param threads: How many threads to use.
    """
    scorer = opened(scorer)

    def with_scores(batch: Batch) -> tuple[Batch, CData]:
        return batch, scorer._scores(batch)

    scorer._start()
    totals = ffi.new("wo_edges_attachment_totals *")
    work = scorer._prepared(batches(sentences, alignments))
    for batch, scores in ordered_map(with_scores, work, threads):
        call(lib.wo_edges_count_attachments, batch.pointer, scores, totals)
    if not totals.edges:
        raise InputError("there are no words to score; give a file with a sentence on each line")
    jumps = totals.non_monotone
    return AttachmentScores(
        uas=100 * totals.correct / totals.edges,
        non_monotone_uas=100 * totals.non_monotone_correct / jumps if jumps else None,
        monotone_uas=100 * (totals.edges - jumps) / totals.edges,
        edges=totals.edges,
    )
