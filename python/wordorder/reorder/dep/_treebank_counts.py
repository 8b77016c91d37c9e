"""What a treebank shows of its language's order: each dependent's side, and its place there."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from wordorder.errors import InputError
from wordorder.formats.sentence import SentenceLike, as_sentence

LEFT, HEAD, RIGHT = -1, 0, 1

# The relations of a family tend to take one side, so a rare one borrows from the others.
_FAMILIES = [
    ("nsubj", "csubj", "expl"),
    ("obj", "iobj", "obl", "xcomp", "ccomp", "advcl"),
    ("case", "mark", "aux", "cop"),
    ("nmod", "acl", "compound"),
    ("amod", "det", "nummod"),
    *((relation,) for relation in ("advmod", "cc", "clf", "discourse", "vocative", "dislocated")),
]
FAMILY = {relation: family for family in _FAMILIES for relation in family}
# UD makes the first word the head of these, so their side says nothing about a language. The first
# are parts of their head, and the others follow it.
PARTS_OF_HEAD = ("flat", "fixed", "goeswith")
ALWAYS_AFTER_HEAD = ("conj", "appos", "list", "parataxis", "orphan", "reparandum", "dep")
RELATIONS = (*FAMILY, *PARTS_OF_HEAD, *ALWAYS_AFTER_HEAD, "punct", "root")
_VERSION_1 = {
    "dobj": "obj",
    "nsubjpass": "nsubj:pass",
    "csubjpass": "csubj:pass",
    "auxpass": "aux:pass",
    "neg": "advmod",
    "mwe": "fixed",
    "name": "flat",
}

# An estimate counts as this many examples towards the next, more specific one.
_PRIOR_WEIGHT = 8


class Dependent(NamedTuple):
    """A child of a node. `label` is its relation with the subtype, and None stands for any."""

    role: str
    side: int
    label: str | None = None
    tag: str | None = None


def smoothed(hits: float, misses: float, prior: float, weight: float = _PRIOR_WEIGHT) -> float:
    return (hits + weight * prior) / (hits + misses + weight)


class TreebankCounts:
    def __init__(self, sentences: Iterable[SentenceLike]) -> None:
        self.trees = 0
        self.labels: Counter[str] = Counter()
        self.head_tags: Counter[str] = Counter()
        # The key is a dependent, at each level of detail, and its head's tag or None.
        self.sides: Counter[tuple[Dependent, str | None]] = Counter()
        # The key is the side, the first role, the second role, and the head's tag or None.
        self._pairs: Counter[tuple[int, str, str, str | None]] = Counter()
        # The key is the side, a role, and whether it was the nearer of two to their head.
        self._nearer_counts: Counter[tuple[int, str, bool]] = Counter()
        for sentence in sentences:
            self._count_tree(sentence)
        self._check()

    def _count_tree(self, given: SentenceLike) -> None:
        sentence = as_sentence(given)
        if not sentence.heads or not sentence.relations:
            return
        self.trees += 1
        tags = sentence.tags or ["_"] * len(sentence)
        nodes: dict[int, list[Dependent]] = defaultdict(list)
        for word, (head, label) in enumerate(zip(sentence.heads, sentence.relations, strict=True)):
            label = _VERSION_1.get(label, label)
            self.labels[label] += 1
            role = label.partition(":")[0]
            if head and (role in FAMILY or role in ALWAYS_AFTER_HEAD):
                side = LEFT if word < head - 1 else RIGHT
                nodes[head - 1].append(Dependent(role, side, label, tags[word]))
        for head, dependents in nodes.items():
            self._count_node(tags[head], dependents)

    def _count_node(self, head_tag: str, dependents: list[Dependent]) -> None:
        self.head_tags[head_tag] += 1
        for role, side, label, tag in dependents:
            for context in (None, head_tag):
                for detail in ((), (label,), (None, tag)):
                    self.sides[Dependent(role, side, *detail), context] += 1
        for a, b in combinations(dependents, 2):
            if a.side == b.side and a.role != b.role:
                near, far = (b.role, a.role) if a.side == LEFT else (a.role, b.role)
                self._pairs.update(
                    (a.side, a.role, b.role, context) for context in (None, head_tag)
                )
                self._nearer_counts.update([(a.side, near, True), (a.side, far, False)])

    def _check(self) -> None:
        if not self.trees:
            raise InputError("the treebank has no dependency trees; give CoNLL-U with heads")
        foreign = Counter(
            {label: n for label, n in self.labels.items() if label.split(":")[0] not in RELATIONS}
        )
        if foreign.total() > self.labels.total() / 5:
            examples = ", ".join(label for label, _ in foreign.most_common(3))
            raise InputError(
                f"the treebank's relations, such as {examples}, are not those of Universal "
                "Dependencies; convert it, or train on word links"
            )

    def share(self, dependent: Dependent, head_tag: str | None) -> float:
        """The probability that such a dependent stands on the side that this one does."""
        role, side = dependent.role, dependent.side

        def evidence(roles: Iterable[str], context: str | None, *detail: str | None) -> list[int]:
            return [
                sum(self.sides[Dependent(each, where, *detail), context] for each in roles)
                for where in (side, -side)
            ]

        # What one language writes as a compound, another writes as a modifier.
        roles = (role, "nmod") if role == "compound" else (role,)
        levels = [evidence(FAMILY[role], None), evidence(roles, None)]
        if head_tag:
            levels.append(evidence(roles, head_tag))
        if (dependent.label or dependent.tag) and role != "compound":
            levels.append(evidence(roles, head_tag, dependent.label, dependent.tag))
        share = 0.5
        for hits, misses in levels:
            share = smoothed(hits, misses, share)
        return share

    def precedes(self, side: int, a: str, b: str, head_tag: str | None, prior: float) -> float:
        """The probability that the role `a` comes before `b`, when both are on this side."""
        for context in (None, head_tag) if head_tag else (None,):
            counts = self._pairs[side, a, b, context], self._pairs[side, b, a, context]
            prior = smoothed(*counts, prior)
        return prior

    def nearer_probability(self, side: int, role: str) -> float:
        """How often a role is the nearer of two on this side."""
        nearer = self._nearer_counts[side, role, True]
        farther = self._nearer_counts[side, role, False]
        return smoothed(nearer, farther, 0.5)

    def directions(self, threshold: float) -> dict[int | None, Counter[str]]:
        """How often each relation occurs, under the side that it takes, or None for both."""
        directions: dict[int | None, Counter[str]] = defaultdict(Counter)
        for label, count in self.labels.items():
            if (role := label.partition(":")[0]) in FAMILY:
                left = self.share(Dependent(role, LEFT, label), None)
                if left > threshold:
                    directions[LEFT][label] = count
                elif 1 - left > threshold:
                    directions[RIGHT][label] = count
                else:
                    directions[None][label] = count
        return directions
