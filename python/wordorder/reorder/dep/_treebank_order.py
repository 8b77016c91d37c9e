"""A dep model from the target language's treebank alone.

Each dependent first takes a side of its head, and two on one side then take an order. Those
decisions are tabulated as feature weights, each template holding what it adds to the more general
ones, so the result is searched and explained like any other dep model.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from itertools import product

from wordorder._native import CData, create, ffi, lib
from wordorder.reorder.dep._treebank_counts import (
    ALWAYS_AFTER_HEAD,
    FAMILY,
    HEAD,
    LEFT,
    PARTS_OF_HEAD,
    RIGHT,
    Dependent,
    TreebankCounts,
)

_PAIR = ("a.role", "b.role", "sides")
_IN_NODE = (*_PAIR, "head.tag")
_DETAILS = ("a.label", "b.label", "a.tag", "b.tag")
_TEMPLATES = [(), _PAIR, _IN_NODE, *((*_IN_NODE, detail) for detail in _DETAILS)]
_SIDE_NAMES = {LEFT: "left", HEAD: "head", RIGHT: "right"}

# These are margins: log odds of a swap, less those of the threshold.
_FORBIDDEN_MARGIN = -12.0
_CONFIDENT_MARGIN = 4.0
_DEFAULT_MARGIN = -0.05
# A feature that changes a margin by less than this is left out.
_MIN_WEIGHT = 0.25
# Before any evidence, two dependents from one side are this likely to keep their distances from the
# head.
_SAME_DISTANCE_PRIOR = 0.75
# Translations keep the order of two dependents that stay on their side, since it carries emphasis,
# unless the target puts them the other way at least this often.
_SAME_SIDE_THRESHOLD = 0.95


def _logit(probability: float) -> float:
    probability = min(max(probability, 1e-4), 1 - 1e-4)
    return math.log(probability / (1 - probability))


class TreebankOrder:
    def __init__(
        self, target: TreebankCounts, source: TreebankCounts | None, threshold: float
    ) -> None:
        self._target, self._source, self._threshold = target, source, threshold
        self._threshold_log_odds = _logit(threshold)
        self.crossing = cache(self._crossing)

    def _crossing(self, dependent: Dependent, head_tag: str | None) -> float:
        """The margin by which a dependent goes to the other side of its head."""
        if dependent.role not in FAMILY:
            return _FORBIDDEN_MARGIN
        stays = self._target.share(dependent, head_tag)
        if self._source:
            # Just enough dependents cross to turn the source's share into the target's.
            stays /= self._source.share(dependent, head_tag)
        return _logit(1 - stays) - self._threshold_log_odds

    def margin(self, a: Dependent, b: Dependent, head_tag: str | None) -> float:
        """The margin by which `a`, which is before `b` in the source, goes after it."""
        roles = {a.role, b.role}
        if "edge" in roles:
            return _FORBIDDEN_MARGIN
        if "punct" in roles:
            return _DEFAULT_MARGIN
        crossings = [self.crossing(each, head_tag) for each in (a, b)]
        places = [_target_side(a, crossings[0]), _target_side(b, crossings[1])]
        if places[0] != places[1]:
            return self._across(a, b, places, crossings)
        if places[0] == HEAD or not roles & FAMILY.keys():
            return _FORBIDDEN_MARGIN
        return self._beside(a, b, places[0], head_tag)

    @staticmethod
    def _across(a: Dependent, b: Dependent, places: list[int], crossings: list[float]) -> float:
        """The sides decide, and the less certain of the two says how firmly."""
        confidence = min(*map(abs, crossings), _CONFIDENT_MARGIN)
        return confidence if places[0] > places[1] else -confidence

    def _beside(self, a: Dependent, b: Dependent, side: int, head_tag: str | None) -> float:
        """The margin for two dependents that both end on this side of their head."""
        if a.side != b.side:
            # UD hangs a marker on the first conjunct, though it governs them all.
            if a.role == "case" and b.role in ("conj", "appos"):
                return _CONFIDENT_MARGIN
            ranks = [_logit(self._target.nearer_probability(side, each.role)) for each in (a, b)]
            a_is_nearer = 1 / (1 + math.exp(ranks[1] - ranks[0]))
            prior = a_is_nearer if side == RIGHT else 1 - a_is_nearer
            kept = self._target.precedes(side, a.role, b.role, head_tag, prior)
            return _logit(1 - kept) - self._threshold_log_odds
        if side == a.side:
            kept = self._target.precedes(side, a.role, b.role, head_tag, _SAME_DISTANCE_PRIOR)
            if self._source:
                kept /= self._source.precedes(side, a.role, b.role, head_tag, _SAME_DISTANCE_PRIOR)
            return _logit(1 - kept) - max(self._threshold_log_odds, _logit(_SAME_SIDE_THRESHOLD))
        # An object before an open complement is that clause's subject, and so stays before it.
        if (a.role, b.role) == ("obj", "xcomp"):
            return -_CONFIDENT_MARGIN
        # Two that both cross keep their distances from the head, unless the target is sure.
        kept = self._target.precedes(side, a.role, b.role, head_tag, 1 - _SAME_DISTANCE_PRIOR)
        return _logit(1 - kept) + self._threshold_log_odds

    def model(self) -> CData:
        """A `wo_model *`."""
        atom_key = cache(lambda atom, value: lib.wo_dep_atom_key(_atom(atom), value.encode()))
        keys, weights = [], []
        for feature, weight in self._features():
            keys.append(sum(atom_key(*atom) for atom in feature.items()) % 2**64)
            weights.append(weight)
        table = ffi.new("wo_dep_template[]", [[list(map(_atom, each))] for each in _TEMPLATES])
        return create(
            "wo_model",
            lib.wo_dep_model_new,
            ffi.new("wo_dep_features *", [table, len(table)]),
            lib.WO_TREE | lib.WO_TAGS,
            keys,
            weights,
            len(keys),
            self._threshold,
            free=lib.wo_model_free,
        )

    def _features(self) -> Iterator[tuple[dict[str, str], float]]:
        # The bias alone decides for a relation that is not UD's, which therefore stays.
        bias = _DEFAULT_MARGIN + self._threshold_log_odds
        yield {}, bias
        roles = (*FAMILY, *PARTS_OF_HEAD, *ALWAYS_AFTER_HEAD, "punct", "edge")
        children = [
            Dependent("head", HEAD),
            *(Dependent(*x) for x in product(roles, (LEFT, RIGHT))),
        ]
        details = {tag: self._details(tag) for tag in sorted(self._target.head_tags)}
        for a, b in product(children, repeat=2):
            if a.side > b.side or a.side == b.side == HEAD:
                continue
            sides = f"{_SIDE_NAMES[a.side]},{_SIDE_NAMES[b.side]}"
            pair = {"a.role": a.role, "b.role": b.role, "sides": sides}
            general = self.margin(a, b, None)
            yield pair, general - _DEFAULT_MARGIN
            for tag, kinds in details.items():
                node, margin = {**pair, "head.tag": tag}, self.margin(a, b, tag)
                if _differs(margin, general):
                    yield node, margin - general
                else:
                    margin = general
                variants = [("a", x, x, b) for x in kinds.get(a, [])]
                variants += [("b", x, a, x) for x in kinds.get(b, [])]
                for place, kind, first, second in variants:
                    atom = f"{place}.label" if kind.label else f"{place}.tag"
                    if _differs(specific := self.margin(first, second, tag), margin):
                        yield {**node, atom: str(kind.label or kind.tag)}, specific - margin

    def _details(self, head_tag: str) -> dict[Dependent, list[Dependent]]:
        """For each plain dependent, the subtypes or else the tags that take the other side."""
        seen = {
            x._replace(side=side)
            for x, tag in self._target.sides
            if tag == head_tag
            for side in (LEFT, RIGHT)
        }
        details: dict[Dependent, list[Dependent]] = {}
        for kind in sorted(seen, key=lambda x: (x.label is None, str(x))):
            plain = Dependent(kind.role, kind.side)
            if (self.crossing(kind, head_tag) > 0) != (self.crossing(plain, head_tag) > 0):
                others = details.setdefault(plain, [])
                # A subtype and a tag would both fire, and count the same evidence twice.
                if kind.label or not any(other.label for other in others):
                    others.append(kind)
        return details


def _target_side(dependent: Dependent, crossing_margin: float) -> int:
    if dependent.role in PARTS_OF_HEAD:
        return HEAD
    return -dependent.side if crossing_margin > 0 else dependent.side


def _differs(margin: float, general: float) -> bool:
    return abs(margin - general) > _MIN_WEIGHT or (margin > 0) != (general > 0)


def _atom(name: str) -> int:
    return int(lib.wo_dep_find_atom(name.encode()))
