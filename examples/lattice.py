"""Builds the lattice of one rule, and finds its best order: python examples/lattice.py flex.wo"""

import math
import sys

from wordorder import FlexModel, Lattice, Symbol

# `read [book]` became `[book] o yomi mashita`, and the children `he` and `.` float.
RULE = [
    Symbol("book", "NOUN", head=2, kind="fixed"),
    Symbol("o", "ADP", head=0),
    Symbol("yomi", "VERB"),
    Symbol("mashita", "AUX", head=2),
    Symbol("he", "PRON", head=2, kind="flexible", prefers_left=True),
    Symbol(".", "PUNCT", head=2, kind="flexible"),
]
HE_BEFORE_STOP = (4, 5)


def score_of(path):
    """A real decoder would weight these, and add its language model."""
    return sum(math.log(value + 0.01) for edge in path for value in edge.features[1:])


lattice = Lattice(RULE, [HE_BEFORE_STOP], model=FlexModel.load(sys.argv[1]))
print(f"{lattice.vertex_count} vertices, {len(lattice.edges)} edges")
best = [RULE[edge.symbol] for edge in max(lattice.paths(), key=score_of)]
print(*(s.word if s.kind == "terminal" else f"[{s.word}]" for s in best))
