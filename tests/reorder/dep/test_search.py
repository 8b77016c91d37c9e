"""The branch-and-bound beside exhaustive search."""

import math
from itertools import combinations, permutations
from random import Random

import numpy as np
import pytest

from wordorder._native import ffi, lib


def random_odds(random, count, spread=3):
    return {pair: random.gauss(0, spread) for pair in combinations(range(count), 2)}


def score(odds, order):
    """The paper's product of probabilities, as a logarithm."""
    return sum(
        -math.log1p(math.exp(odds[a, b] if a < b else -odds[b, a]))
        for a, b in combinations(order, 2)
    )


def search(odds, count, nbest=1, **options):
    """The (score, order) pairs found, and the search nodes explored."""
    table = ffi.new("wo_dep_odds *", {"count": count})
    for (a, b), value in odds.items():
        table.log_odds[a][b] = value
    scratch, found = ffi.new("double[]", 2**count), ffi.new("wo_dep_permutation[]", nbest)
    state = ffi.new(
        "wo_dep_search *", {"nbest": nbest, "completions": scratch, "found": found, **options}
    )
    lib.wo_dep_find_permutations(table, state)
    return [
        (each.score, tuple(each.children >> 4 * place & 15 for place in range(count)))
        for each in found[0 : state.found_count]
    ], state.explored


@pytest.mark.parametrize("count", range(2, 8))
def test_the_k_best_are_those_of_exhaustive_search(count):
    random = Random(count)
    for _ in range(12):
        odds = random_odds(random, count, spread=random.choice([0.1, 3]))
        ranked = sorted(((score(odds, p), p) for p in permutations(range(count))), reverse=True)
        for nbest in (1, 7, 200):
            found, _ = search(odds, count, nbest)
            assert [order for _, order in found] == [order for _, order in ranked[:nbest]]
            assert [s for s, _ in found] == pytest.approx([s for s, _ in ranked[:nbest]])


def best_score_over_subsets(odds, count):
    """Dynamic programming over the set of children placed so far."""
    sets = np.arange(2**count)
    placing = [
        sum(score(odds, (last, b)) * (1 - (sets >> b & 1)) for b in range(count) if b != last)
        for last in range(count)
    ]
    best = np.where(sets == 0, 0, -np.inf)
    for _ in range(count):
        for last in range(count):
            held = sets[sets >> last & 1 == 1]
            best[held] = np.maximum(best[held], best[held ^ 1 << last] + placing[last][held])
    return best[-1]


def test_sixteen_children_with_no_pattern_are_solved_exactly_in_few_nodes():
    odds = random_odds(Random(1), 16)
    [(found_score, order)], explored = search(odds, 16)
    assert found_score == pytest.approx(best_score_over_subsets(odds, 16))
    assert found_score == pytest.approx(score(odds, order))
    assert explored < 16 * 2**16


def test_even_odds_leave_the_order_unchanged_at_once():
    [(_, order)], explored = search(dict.fromkeys(combinations(range(16), 2), 0), 16)
    assert (order, explored) == (tuple(range(16)), 16)


def test_an_initial_bound_gives_the_best_order_or_else_the_unchanged_one():
    odds = random_odds(Random(2), 6)
    [best], _ = search(odds, 6)
    for_each_pair = math.exp(best[0] / 15)
    assert search(odds, 6, initial_bound=0.99 * for_each_pair)[0] == [best]
    [(found_score, order)], _ = search(odds, 6, initial_bound=1.01 * for_each_pair)
    assert order == tuple(range(6)) != best[1]
    assert found_score == pytest.approx(score(odds, order))


def test_a_node_limit_is_kept_and_more_nodes_do_no_worse():
    odds, scores = random_odds(Random(3), 12), []
    for limit in (11, 12, 100, 10**9):
        [(found_score, order)], explored = search(odds, 12, node_limit=limit)
        assert explored <= limit
        assert (order == tuple(range(12))) == (limit < 12)
        assert found_score == pytest.approx(score(odds, order))
        scores.append(found_score)
    assert scores == sorted(scores)
    assert scores[1] < scores[-1] == search(odds, 12)[0][0][0]
