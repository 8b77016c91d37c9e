"""Choosing the sentences to show, and laying out the page."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import islice

from wordorder.core.model import Model
from wordorder.core.order_metrics import percentage, score_orders
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._batch import Batch, Links
from wordorder.formats._batching import batches, bitext_batches
from wordorder.formats._streams import FilePath, OrPath, opened
from wordorder.formats.alignments import Alignments
from wordorder.formats.matrices import best_path
from wordorder.formats.sentence import Sentence, Sentences
from wordorder.reorder.edge_scorer import EdgeScorer
from wordorder.reorder.preorderer import Preorderer
from wordorder.view import SENTENCES_SHOWN
from wordorder.view.drawing import draw_brackets, draw_dependencies, draw_links, draw_matrix

# A larger heat map would be of no use on a screen.
MAX_HEAT_MAP_WORDS = 100
_HEAD = """<!doctype html>
<html lang="en"><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>wordorder</title>
"""


@dataclass(frozen=True)
class _Case:
    number: int
    sentence: Sentence
    order: list[int]
    tree: str
    links: Links | None
    translation: Sequence[str] | None

    def tau_loss(self) -> float:
        """Returns 100 less Kendall's tau. A sentence with no tau gets -1, and so is shown last."""
        tau = score_orders([self.links or []], [self.order]).tau
        return -1 if tau is None else 100 - tau


@checked
def write_view(
    path: FilePath,
    model: OrPath[Preorderer | EdgeScorer],
    sentences: Sentences,
    *,
    alignments: Alignments | None = None,
    target: Sentences | None = None,
    edges: OrPath[EdgeScorer] | None = None,
    limit: int = SENTENCES_SHOWN,
) -> None:
    """Draw what a model does to sentences, as one HTML page.

    :param path: The page to write.
    :param model: A btg, dep or edges model.
    :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
    :param alignments: Reference links. They are drawn, and the sentences of lowest tau are shown
        instead of the first.
    :param target: The translations that the links lead to.
    :param edges: The model for the heat maps. By default it is `model`, if that scores edges.
    :param limit: How many sentences to draw.
    """
    if target is not None and alignments is None:
        raise InputError("translations are drawn with their links; give the links too")
    model = opened(model)
    scorer = opened(edges) or (model if isinstance(model, EdgeScorer) else None)
    cases = _cases(model, sentences, alignments, target)
    if alignments is None:
        shown, which = list(islice(cases, limit)), "from the start of the input"
    else:
        shown, which = heapq.nlargest(limit, cases, key=_Case.tau_loss), "the worst first, by τ"
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    with atomic_write(path) as file:
        heading = f"<h1>wordorder</h1><p>{len(shown)} sentences, {which}.</p>\n"
        file.write(f"{_HEAD}<style>{style}</style>{heading}".encode())
        file.writelines(_section(case, model, scorer).encode() for case in shown)


def _cases(
    model: Preorderer | EdgeScorer,
    sentences: Sentences,
    alignments: Alignments | None,
    target: Sentences | None,
) -> Iterator[_Case]:
    pairs: Iterable[tuple[Batch, Batch | None]] = (
        ((batch, None) for batch in batches(sentences, alignments))
        if target is None
        else bitext_batches(sentences, target, alignments)
    )
    for batch, translations in pairs:
        if isinstance(model, Model):
            model._monitor.prepare(batch)
        for index, sentence in enumerate(batch):
            if not sentence.tokens:
                continue
            yield _Case(
                batch.pointer.preceding + index + 1,
                sentence,
                *_reorder(model, batch, index),
                None if alignments is None else batch.links(index),
                translations[index].tokens if translations else None,
            )


def _reorder(model: Preorderer | EdgeScorer, batch: Batch, index: int) -> tuple[list[int], str]:
    if isinstance(model, Preorderer):
        [best] = model._orders(batch, index, model._options({}, 1, trees=True))
        return list(best), best.tree
    model._check(batch)
    return best_path(model.edges(batch[index])).tolist(), ""


def _section(case: _Case, model: Preorderer | EdgeScorer, scorer: EdgeScorer | None) -> str:
    sentence = case.sentence
    pictures = _link_pictures(case)
    if isinstance(model, Preorderer):
        caption = "The model's tree" + ("; shaded nodes swap their halves" * (model.kind == "btg"))
        pictures[caption] = draw_brackets(case.tree, model.kind)
    if sentence.heads and sentence.relations:
        pictures["Dependencies"] = draw_dependencies(
            sentence.tokens, sentence.heads, sentence.relations
        )
    heat_map = {}
    if scorer and len(sentence) <= MAX_HEAT_MAP_WORDS:
        matrix = scorer.edges(sentence)
        picture = draw_matrix(sentence.tokens, matrix, best_path(matrix).tolist())
        heat_map["Edges from row to column; the best path is outlined"] = picture
    return f"<section>{_title(case)}{_figures(pictures)}{_figures(heat_map)}</section>\n"


def _title(case: _Case) -> str:
    if case.links is None:
        return f"<h2>Sentence {case.number}</h2>"
    before, after = score_orders([case.links]), score_orders([case.links], [case.order])
    change = f"τ {percentage(before.tau)} → {percentage(after.tau)}"
    return f"<h2>Sentence {case.number} <span>{change}</span></h2>"


def _link_pictures(case: _Case) -> dict[str, str]:
    tokens = case.sentence.tokens
    reordered = [tokens[position] for position in case.order]
    places = {position: place for place, position in enumerate(case.order)}
    if case.links is None:
        return {"Before and after": draw_links(tokens, reordered, list(places.items()))}
    links, translation = case.links, case.translation
    if translation is None:
        linked = sorted({j for _, j in links})
        links, translation = [(i, linked.index(j)) for i, j in links], list(map(str, linked))
    return {
        "Before": draw_links(tokens, translation, links),
        "After": draw_links(reordered, translation, [(places[i], j) for i, j in links]),
    }


def _figures(pictures: dict[str, str]) -> str:
    figures = (f"<figure><figcaption>{c}</figcaption>{p}</figure>" for c, p in pictures.items())
    return f"<div>{''.join(figures)}</div>"
