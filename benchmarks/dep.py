"""The dependency preorderer: its orders, the paper's ablation and search figures, and its speed."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from benchmarks.harness import (
    WORDORDER,
    Cost,
    argument_parser,
    excerpt,
    measure,
    print_table,
    side_by_side,
)
from wordorder import DependencyPreorderer, read_alignments, read_sentences, score_orders
from wordorder.core.order_metrics import OrderScores, percentage
from wordorder.reorder.dep.model import NodeDecision

PAPER = ("--method", "paper")
GROUPS = ("l", "t", "hw", "lm", "rm", "dst", "gap", "ctx", "lex")
SPEED_TRAINING_SENTENCES = 25_000
SPEED_REPEATS = 50


@dataclass
class Corpus:
    folder: Path
    work: Path
    costs: dict[Path, Cost] = field(default_factory=dict)

    def source(self, part: str) -> Path:
        return self.folder / f"{part}.en.conllu.gz"

    def links(self, part: str) -> Path:
        return self.folder / f"{part}.align.gz"

    def model_file(self, *options: str) -> Path:
        path = self.work / f"dep-{self.folder.name}{''.join(options)}.wo"
        if path not in self.costs:
            data = "--source", self.source("train"), "--align", self.links("train")
            self.costs[path] = measure([*WORDORDER, "train", "dep", *data, *options, "-o", path])
        return path

    def model(self, *options: str) -> DependencyPreorderer:
        return DependencyPreorderer.load(self.model_file(*options))

    def scores(self, model: DependencyPreorderer, part: str = "test", **search: Any) -> OrderScores:
        orders = model.preorder_all(read_sentences(self.source(part)), **search)
        return score_orders(read_alignments(self.links(part)), orders)


def cell(scores: OrderScores) -> str:
    return " / ".join(map(percentage, (scores.frs, scores.tau, scores.crossing)))


def compare_methods(corpora: Sequence[Corpus]) -> None:
    print_table(
        "FRS / tau / % of crossing links left",
        ["corpus", "unchanged", "`--method paper`", "default", "its threshold"],
        (
            [
                f"{corpus.folder.name} {part}",
                cell(score_orders(read_alignments(corpus.links(part)))),
                cell(corpus.scores(corpus.model(*PAPER), part)),
                cell(corpus.scores(corpus.model(), part)),
                f"{corpus.model().threshold:g}",
            ]
            for corpus in corpora
            for part in ("test", "gold-dev")
            if corpus.links(part).exists()
        ),
    )
    files = {corpus.folder.name: (corpus.costs, corpus.model_file()) for corpus in corpora}
    print_table(
        "Training the default",
        ["corpus", "CPU seconds", "peak MB", "model MB"],
        (
            [name, costs[path].cpu, round(costs[path].megabytes), path.stat().st_size / 2**20]
            for name, (costs, path) in files.items()
        ),
    )


def pair_accuracy(corpus: Corpus, model: DependencyPreorderer) -> float:
    """Over the test set's pairs that the links label."""
    explanations = model.explain_all(read_sentences(corpus.source("test")), features=0)
    correct = []
    for explanation, links in zip(explanations, read_alignments(corpus.links("test")), strict=True):
        for pair in (pair for node in explanation.nodes for pair in node.pairs):
            a, b = ([j for i, j in links if begin <= i < end] for begin, end in (pair.a, pair.b))
            if saved := sum((i > j) - (i < j) for i in a for j in b):
                correct.append((saved > 0) == (pair.probability > 0.5))
    return 100 * statistics.mean(correct)


def ablate(corpus: Corpus) -> None:
    def row(name: str, model: DependencyPreorderer) -> list[str]:
        crossing = corpus.scores(model).crossing
        return [name, percentage(pair_accuracy(corpus, model)), percentage(crossing)]

    choices = [",".join(GROUPS[:count]) for count in (2, 3, 5, 6, 7, 8, 9)]
    rows = [row(groups, corpus.model(*PAPER, "--features", groups)) for groups in choices]
    header = ["features", "pair accuracy", "% of crossing links left"]
    print_table("Feature groups", header, [*rows, row("all, weighted", corpus.model())])


def nodes_of_algorithm_1(node: NodeDecision) -> int:
    """How many partial permutations pass the paper's own bound."""
    before = {}
    for pair in node.pairs:
        before[pair.a, pair.b], before[pair.b, pair.a] = 1 - pair.probability, pair.probability
    bound, explored = 0.0, 0

    def search(score: float, remaining: list[tuple[int, int]]) -> None:
        nonlocal bound, explored
        if not remaining:
            bound = score
        for child in remaining:
            rest = [other for other in remaining if other != child]
            if (extended := score * math.prod(before[child, other] for other in rest)) > bound:
                explored += 1
                search(extended, rest)

    search(1, node.children)
    return explored


def count_search_nodes(corpus: Corpus) -> None:
    model = corpus.model(*PAPER)
    names = [part for part in ("dev", "test", "gold-dev") if corpus.links(part).exists()]
    parts = (read_sentences(corpus.source(part)) for part in names)
    by_children = defaultdict(list)
    for explanation in model.explain_all(chain(*parts), features=0):
        for node in explanation.nodes:
            if node.pairs:
                by_children[len(node.children)].append(node)
    print_table(
        "Mean search nodes",
        ["children", "tree nodes", "orders", "the paper's bound", "our bounds"],
        (
            [
                children,
                f"{len(nodes):,}",
                f"{math.factorial(children):,}",
                statistics.fmean(map(nodes_of_algorithm_1, nodes)),
                statistics.fmean(node.search_nodes for node in nodes),
            ]
            for children, nodes in sorted(by_children.items())
        ),
    )
    limits = [("node_limit", limit) for limit in (16, 1000)]
    bounds = [("initial_bound", bound) for bound in (0.5, 0.7, 0.8)]
    print_table(
        "Inexact search",
        ["option", "% of crossing links left"],
        (
            [f"{name}={value}", percentage(corpus.scores(model, "test", **{name: value}).crossing)]
            for name, value in limits + bounds
        ),
    )


def compare_speed(corpus: Corpus) -> None:
    """Both kinds learn from the same sentences, and preorder the same file."""
    work, count = corpus.work, SPEED_TRAINING_SENTENCES
    source = excerpt(corpus.source("train"), work / "speed-train.conllu", count)
    links = excerpt(corpus.links("train"), work / "speed-train.align", count)
    models = {kind: work / f"speed-{kind}.wo" for kind in ("dep", "btg")}
    for kind, model in models.items():
        measure([*WORDORDER, "train", kind, "--source", source, "--align", links, "-o", model])
    test = excerpt(corpus.source("test"), work / "speed.conllu", repeats=SPEED_REPEATS)
    size = sum(1 for _ in read_sentences(test))
    dep, btg = side_by_side([[*WORDORDER, "preorder", model, test] for model in models.values()])
    print_table(
        "Preordering with dep, on one thread",
        ["sentences a second", "times btg's speed"],
        [[f"{size / dep.cpu:,.0f}", btg.cpu / dep.cpu]],
    )


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--speed-only", action="store_true")
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    names = "atis", "tanaka", "multi30k", "kyoto"
    *others, kyoto = (Corpus(arguments.data / "corpora" / name, arguments.work) for name in names)
    if not arguments.speed_only:
        compare_methods([*others, kyoto])
        ablate(kyoto)
        count_search_nodes(kyoto)
    compare_speed(kyoto)


if __name__ == "__main__":
    main()
