"""Slow, literal versions of what the BTG preorderer computes."""

import re
from functools import cache
from itertools import combinations, permutations


def is_separable(values):
    """Whether there is neither a 2413 nor a 3142 pattern. Ties make none."""
    return not any(c < a < d < b or b < d < a < c for a, b, c, d in combinations(values, 4))


@cache
def btg_orders(length):
    return {order for order in permutations(range(length)) if is_separable(order)}


def not_after(a, b):
    """Equation 4, on two sets of target positions."""
    return all(x <= y for x in a - b for y in b) and all(x <= y for x in a for y in b - a)


def verdict(length, links):
    """Why the paper's method drops a sentence, or "kept"."""
    words = [s for i in range(length) if (s := {target for source, target in links if source == i})]
    if len(words) < 2:
        return "with under two aligned words"
    if 3 * len(words) < length:
        return "with under a third of the words aligned"
    if not all(not_after(a, b) or not_after(b, a) for a, b in combinations(words, 2)):
        return "unsortable"
    for order in btg_orders(len(words)):
        if all(not_after(words[i], words[j]) for i, j in combinations(order, 2)):
            return "kept"
    return "outside BTG"


def read_tree(tree):
    """Its words in source order, and in the order that it gives them."""
    stack = [[]]
    for token in re.findall(r"(?:\\.|[^][<> \\])+|[][<>]", tree):
        if token in ("[", "<"):
            stack.append([])
        elif token in ("]", ">"):
            (left, left_moved), (right, right_moved) = stack.pop()
            moved = left_moved + right_moved if token == "]" else right_moved + left_moved
            stack[-1].append((left + right, moved))
        else:
            word = re.sub(r"\\(.)", r"\1", token)
            stack[-1].append(([word], [word]))
    [[root]] = stack
    return root
