"""Rough orders that need no training. They know the relations of UD and of spaCy's English."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain

from wordorder.formats.sentence import Sentence

# Auxiliaries, adpositions, subordinators and the like, which stand on the far side of their head.
_MARKERS = {"aux", "auxpass", "case", "cop", "mark", "neg", "prt"}
# The later parts of a name or a fixed phrase.
_NAME_PARTS = {"fixed", "flat", "goeswith"}
# What is joined to the head as an equal, and so follows it in most languages.
_CONJOINED = {"appos", "cc", "conj", "list", "parataxis"}
_SUBJECTS = {"csubj", "csubjpass", "expl", "nsubj", "nsubjpass"}
_CLAUSE_PARTS = _SUBJECTS | {"aux", "auxpass", "cop", "dobj", "mark", "obj"}
# What stands before its head in many languages that are otherwise head-initial.
_LEADING = _SUBJECTS | {"amod", "cc", "compound", "det", "nummod", "poss"}
_CLOSING_MARKS = {")", "]", '"', "”", "）", "」", "』"}
_COMMAS = {",", "、", "，"}


def reversed_clauses(sentence: Sentence) -> list[int]:
    """Reverses each run of words between punctuation marks."""
    order: list[int] = []
    start = 0
    for position, token in enumerate(sentence.tokens):
        if token != "-" and not any(map(str.isalnum, token)):
            order += [*reversed(range(start, position)), position]
            start = position + 1
    return [*order, *reversed(range(start, len(sentence)))]


def head_final(sentence: Sentence) -> list[int]:
    """As in Japanese, Korean or Turkish: "he Kyoto in rice eat will"."""
    return _Tree(sentence).linearize(_head_last)


def head_initial(sentence: Sentence) -> list[int]:
    """As in English: a verb follows its subject and precedes the rest, after its markers."""
    return _Tree(sentence).linearize(_head_first)


class _Tree:
    def __init__(self, sentence: Sentence) -> None:
        self.tokens = sentence.tokens
        self.tags = sentence.tags or [""] * len(sentence)
        self.relations = [name.lower().partition(":")[0] for name in sentence.relations or ()]
        # The last entry, at index -1, holds the roots.
        self.dependents: list[list[int]] = [[] for _ in range(len(sentence) + 1)]
        for word, head in enumerate(sentence.heads or ()):
            self.dependents[head - 1].append(word)

    def linearize(self, arrange: Callable[[_Tree, int], list[int]]) -> list[int]:
        """`arrange` orders a head and its dependents. A stack lets the tree be of any depth."""
        order = []
        stack = [(root, True) for root in reversed(self.dependents[-1])]
        while stack:
            word, whole_subtree = stack.pop()
            if whole_subtree and self.dependents[word]:
                stack += [(part, part != word) for part in reversed(arrange(self, word))]
            else:
                order.append(word)
        return order

    def sides(self, head: int) -> tuple[list[int], list[int]]:
        dependents = self.dependents[head]
        return [d for d in dependents if d < head], [d for d in dependents if d > head]

    def partition(self, words: list[int], relations: set[str]) -> tuple[list[int], list[int]]:
        """The words that have one of `relations`, and the others."""
        chosen = [word for word in words if self.relations[word] in relations]
        return chosen, [word for word in words if self.relations[word] not in relations]

    def heads_clause(self, head: int) -> bool:
        return self.tags[head].startswith(("V", "AUX")) or any(
            self.relations[dependent] in _CLAUSE_PARTS for dependent in self.dependents[head]
        )


class _RightDependents:
    """What follows a head, by where it goes. A punctuation mark goes with the next dependent."""

    def __init__(self, tree: _Tree, head: int, words: list[int]) -> None:
        self.name: list[int] = []
        self.markers: list[int] = []
        self.phrases: list[list[int]] = []
        self.conjoined: list[int] = []
        marks: list[int] = []
        for word in words:
            relation = tree.relations[word]
            if relation in _NAME_PARTS or (relation == "nummod" and word == head + 1):
                self.name += [*marks, word]
            elif self.conjoined or relation in _CONJOINED:
                self.conjoined += [*marks, word]
            elif relation in _MARKERS:
                self.markers.append(word)
                continue
            elif relation != "punct":
                commas = [mark for mark in marks if tree.tokens[mark] in _COMMAS]
                self.phrases.append(
                    [*(mark for mark in marks if mark not in commas), word, *commas]
                )
            elif not marks and self._closes_phrase(tree, word):
                self.phrases[-1].append(word)
            else:
                marks.append(word)
                continue
            marks = []
        self.final_marks = marks

    def _closes_phrase(self, tree: _Tree, mark: int) -> bool:
        opened = bool(self.phrases) and tree.relations[self.phrases[-1][0]] == "punct"
        return opened and tree.tokens[mark] in _CLOSING_MARKS


def _head_last(tree: _Tree, head: int) -> list[int]:
    left, following = tree.sides(head)
    right = _RightDependents(tree, head, following)
    opening = []
    while left and tree.relations[left[0]] in ("punct", "cc"):
        opening.append(left.pop(0))
    markers, left = tree.partition(left, _MARKERS)
    markers = (markers + right.markers)[::-1]
    # What was nearest to the head stays nearest, so the phrases that cross it are mirrored.
    moved = list(chain.from_iterable(reversed(right.phrases)))
    if tree.heads_clause(head):
        adverbs: list[int] = []
        while left and tree.relations[left[-1]] == "advmod":
            adverbs.insert(0, left.pop())
        body = [*left, *moved, *adverbs, head, *right.name, *markers, *right.conjoined]
    else:
        body = [*moved, *left, head, *right.name, *right.conjoined, *markers]
    return [*opening, *body, *right.final_marks]


def _head_first(tree: _Tree, head: int) -> list[int]:
    left, right = tree.sides(head)
    markers, right = tree.partition(right, _MARKERS)
    leading, left = tree.partition(left, _LEADING | _MARKERS | {"punct"})
    name, right = tree.partition(right, _NAME_PARTS)
    markers.reverse()
    before = [*leading, *markers] if tree.heads_clause(head) else [*markers, *leading]
    return [*before, head, *name, *reversed(left), *right]
