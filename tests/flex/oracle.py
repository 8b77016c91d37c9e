"""The paper's orders and features, computed literally, and small bitexts to try them on."""

import math
from collections import Counter
from itertools import permutations

from wordorder import Sentence

PRE = ("first-pre", "mid-pre", "final-pre")
POST = ("first-post", "mid-post", "final-post")


def is_projective(order, head_of):
    """Whether every subtree is contiguous in `order`."""

    def dominates(ancestor, item):
        return item is not None and (item == ancestor or dominates(ancestor, head_of[item]))

    spans = ([i for i, item in enumerate(order) if dominates(top, item)] for top in order)
    return all(span[-1] - span[0] + 1 == len(span) for span in spans)


def explicit_orders(symbols, constraints=()):
    """Every projective order of the symbols' indexes that moves only the flexible ones."""
    placed = [i for i, symbol in enumerate(symbols) if symbol.kind != "flexible"]
    heads = [symbol.head for symbol in symbols]
    return {
        order
        for order in permutations(range(len(symbols)))
        if [i for i in order if i in placed] == placed
        and all(order.index(a) < order.index(b) for a, b in constraints)
        and is_projective(order, heads)
    }


def position_type(child, side, precedes):
    """`side` lists the children on one side of a head, in order."""
    first, final = child == side[0], child == side[-1]
    if precedes:
        return "final-pre" if final else "first-pre" if first else "mid-pre"
    return "first-post" if first else "final-post" if final else "mid-post"


class Statistics:
    """Of a bitext whose links are one to one and whose trees agree."""

    def __init__(self, bitext):
        self.types, self.sides = Counter(), Counter()
        for source, target, links in zip(*bitext, strict=True):
            source_of = {j: (source.tokens[i], source.tags[i]) for i, j in links}
            for j, head in enumerate(h - 1 for h in target.heads):
                if head < 0:
                    continue
                children = [k for k, h in enumerate(target.heads) if h - 1 == head]
                side = [k for k in children if (k < head) == (j < head)]
                for context in contexts(source_of[j], (target.tokens[head], target.tags[head])):
                    self.types[context, position_type(j, side, j < head)] += 1
                others = [("M", head)]
                for k in set(children) - {j}:
                    others += [(target.tokens[k], k), (f"[{source_of[k][1]}]", k)]
                for name in source_of[j]:
                    self.sides.update((name, t, j < k) for t, k in others)

    def insertion(self, context, types):
        total = sum(self.types[context, kind] for kind in PRE + POST)
        return sum(self.types[context, kind] for kind in types) / total if total else len(types) / 6

    def left(self, word, tag, t):
        def smoothed(name, prior):
            left, right = self.sides[name, t, True], self.sides[name, t, False]
            return (left + prior) / (left + right + 1)

        return smoothed(word, smoothed(tag, 0.5))

    def features(self, symbols, order, index):
        """Of the edge that reads symbol `index` on the path `order`."""
        symbol = symbols[index]
        if symbol.kind != "flexible":
            return [float(symbol.kind == "fixed")] + [1.0] * 8
        head, place = symbol.head, order.index
        children = [i for i in order if symbols[i].head == head and symbols[i].kind != "flexible"]
        precedes = place(index) < place(head)
        side = [
            i for i in order if i in (*children, index) and (place(i) < place(head)) == precedes
        ]
        types = [position_type(index, side, precedes)] if side[1:] else PRE if precedes else POST
        f, e = (symbol.word, symbol.tag), seen_as(symbols[head])
        others = [("M", head)] + [(seen_as(symbols[i])[0], i) for i in children]
        lefts = [(self.left(*f, t), place(index) < place(i)) for t, i in others]
        return [
            0.0,
            float(precedes == symbol.prefers_left),
            *(self.insertion(context, types) for context in contexts(f, e)),
            math.prod(left if is_left else 1 - left for left, is_left in lefts),
        ]


def contexts(f, e):
    return [pair for a, b in zip(f, e, strict=True) for pair in ((a, b), (a, None), (None, b))]


def seen_as(symbol):
    return (f"[{symbol.tag}]",) * 2 if symbol.kind == "fixed" else (symbol.word, symbol.tag)


def projective_heads(random, length):
    """From 0, with None for the root."""
    heads = [None] * length

    def attach(begin, end, head):
        while begin < end:
            stop = end if head is None else random.randint(begin + 1, end)
            top = random.randrange(begin, stop)
            heads[top] = head
            attach(begin, top, top)
            attach(top + 1, stop, top)
            begin = stop

    attach(0, length, None)
    return heads


def tree(words, heads):
    """Word `s3` or `t3` has the tag `S1` or `T1`. Heads count from 0."""
    tags = [f"{word[0].upper()}{int(word[1:]) % 2}" for word in words]
    return Sentence(words, tags, heads=[0 if head is None else head + 1 for head in heads])


def agreeing_bitext(random, size, vocabulary=6):
    """Word sN always becomes tN, and the source is a shuffle of the projective target."""
    sources, targets, alignments = [], [], []
    for _ in range(size):
        length = random.randint(2, 6)
        numbers = [random.randrange(vocabulary) for _ in range(length)]
        heads, order = projective_heads(random, length), random.sample(range(length), length)
        targets.append(tree([f"t{number}" for number in numbers], heads))
        moved = [None if heads[j] is None else order.index(heads[j]) for j in order]
        sources.append(tree([f"s{numbers[j]}" for j in order], moved))
        alignments.append(list(enumerate(order)))
    return sources, targets, alignments
