"""Why a dependency preorderer put a sentence in the order that it did."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from wordorder._native import CData, bytes_of, ffi, lib, new_arena, new_buffer
from wordorder.formats._arguments import checked

# A span's source positions count from 0, and its end is excluded.
Span = tuple[int, int]


@dataclass(frozen=True)
class PairDecision:
    """Whether two siblings change places.

    :param a: The source span of the first, counted from 0 and half open.
    :param b: That of the second.
    :param probability: The probability of a swap.
    :param swapped: Whether they were swapped. The search weighs all of a node's pairs together, so
        it may overrule one.
    :param features: The heaviest features, with their weights. A positive one favours the swap.
    """

    a: Span
    b: Span
    probability: float
    swapped: bool
    features: list[tuple[str, float]]


@dataclass(frozen=True)
class NodeDecision:
    """A head with its dependents. One with too many children to be searched has no pairs.

    :param head: The head's source position, or None for the node over several roots.
    :param children: The source spans that are permuted, in source order.
    :param pairs: The decision for each pair of them.
    :param search_nodes: How many nodes the search for their order explored.
    """

    head: int | None
    children: list[Span]
    pairs: list[PairDecision]
    search_nodes: int


@checked
@dataclass(frozen=True)
class Explanation:
    """Why a dep model put a sentence in the order that it did.

    :param tokens: The words, in source order.
    :param order: Their positions, in the new order.
    :param threshold: The probability above which a swap is preferred.
    :param nodes: The decisions at each node of the tree, from the root down.
    """

    tokens: list[str]
    order: list[int]
    threshold: float
    nodes: list[NodeDecision]

    @property
    def swaps(self) -> list[PairDecision]:
        """The pairs that changed places."""
        return [pair for node in self.nodes for pair in node.pairs if pair.swapped]

    def describe(self, *, all_pairs: bool = False) -> str:
        """The sentence before and after, and then each swap.

        :param all_pairs: Also show the pairs that stay in order.
        """
        lines = [" ".join(self.tokens), " ".join(self.tokens[word] for word in self.order)]
        for node in self.nodes:
            lines += self._describe_node(node, all_pairs)
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.describe()

    def _describe_node(self, node: NodeDecision, all_pairs: bool) -> Iterator[str]:
        under = "among the roots" if node.head is None else f"under '{self.tokens[node.head]}'"
        if not node.pairs:
            yield f"  keep all {len(node.children)} children {under}: too many to search"
        for pair in node.pairs:
            if not (pair.swapped or all_pairs):
                continue
            a, b = (" ".join(self.tokens[slice(*span)]) for span in (pair.a, pair.b))
            overruled = pair.swapped != (pair.probability > self.threshold)
            yield (
                f"  {'swap' if pair.swapped else 'keep'} [{a}] [{b}] {under}: "
                f"p = {pair.probability:.3f}{', overruled by other pairs' if overruled else ''}"
            )
            yield from (f"    {weight:+.2f}  {name}" for name, weight in pair.features)


class Explainer:
    """Retraces the decisions for one `wo_sentence *`, which the model has put in `order`."""

    def __init__(self, model: CData, source: CData, order: Sequence[int], features: int) -> None:
        self._model, self._features = model, features
        self._places = {word: place for place, word in enumerate(order)}
        self._arena = new_arena()
        self._sentence, self._search = ffi.new("wo_dep_sentence *"), ffi.new("wo_dep_search *")
        options = ffi.new("wo_preorder_options *", {"nbest": 1})
        tree = ffi.addressof(self._sentence, "tree")
        if not (
            lib.wo_dep_prepare(
                ffi.addressof(model, "features"), source, self._arena, self._sentence
            )
            and lib.wo_dep_start_search(tree, options, self._arena, self._search)
        ):
            raise MemoryError

    def nodes(self) -> list[NodeDecision]:
        tree = self._sentence.tree
        nodes = [tree.nodes + index for index in range(tree.count)]
        return [self._node(node) for node in sorted(nodes, key=lambda n: (n.begin, -n.end))]

    def _node(self, node: CData) -> NodeDecision:
        head = node.head if node.head >= 0 else None
        spans = [(child.begin, child.end) for child in node.children[0 : node.count]]
        if node.count > lib.WO_DEP_MAX_CHILDREN:
            return NodeDecision(head, spans, [], 0)
        odds = ffi.new("wo_dep_odds *")
        lib.wo_dep_node_odds(self._model, self._sentence, node, odds)
        lib.wo_dep_find_permutations(odds, self._search)
        pairs = [
            self._pair([node, a, b], spans[a], spans[b])
            for a, b in combinations(range(node.count), 2)
        ]
        return NodeDecision(head, spans, pairs, self._search.explored)

    def _pair(self, pair: CData, a: Span, b: Span) -> PairDecision:
        shares = ffi.new("float[]", self._model.features.template_count)
        log_odds = lib.wo_dep_log_odds(self._model, self._sentence, pair, shares)
        weights = [(template, weight) for template, weight in enumerate(shares) if weight]
        heaviest = sorted(weights, key=lambda entry: -abs(entry[1]))[: self._features]
        return PairDecision(
            a,
            b,
            probability=1 / (1 + math.exp(-log_odds)),
            swapped=self._places[a[0]] > self._places[b[0]],
            features=[(self._name(pair, template), weight) for template, weight in heaviest],
        )

    def _name(self, pair: CData, template: int) -> str:
        text = new_buffer()
        lib.wo_dep_put_feature(text, self._sentence, pair, self._model.features.templates[template])
        return bytes_of(text).decode()
