import math
import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from reorder.btg.oracle import btg_orders, read_tree
from wordorder import BtgPreorderer, Sentence, read_alignments, read_sentences

SEARCHES = [("crf", {}), ("crf", {"best_derivation": True}), ("pa", {})]


@pytest.fixture(scope="module")
def models(sample):
    data = read_sentences(sample / "train.en"), read_alignments(sample / "train.align")
    return {method: BtgPreorderer.train(*data, method=method) for method in ("crf", "pa")}


@pytest.fixture(scope="module")
def words(sample):
    """Gives a seeded sentence of known words in no grammatical order."""
    text = (sample / "train.en").read_text().split()
    return lambda length: random.Random(length).choices(text, k=length)


@pytest.mark.parametrize(("method", "search"), SEARCHES)
@pytest.mark.parametrize("length", range(1, 6))
def test_a_long_list_holds_each_btg_order_once(models, words, method, search, length):
    found = models[method].nbest(words(length), 1000, beam=300, **search)
    assert sorted(map(tuple, found)) == sorted(btg_orders(length))


@pytest.mark.parametrize(("method", "search"), SEARCHES)
@pytest.mark.parametrize("length", [9, 17, 40])
def test_a_list_is_distinct_sorted_and_led_by_the_best(models, words, method, search, length):
    model, sentence = models[method], words(length)
    found = model.nbest(sentence, 30, **search)
    assert len(set(map(tuple, found))) == 30
    assert all(a.score >= b.score for a, b in pairwise(found))
    assert list(found[0]) == list(model.preorder(sentence, **search))
    for result in found:
        assert read_tree(result.tree) == (sentence, result.tokens)


def test_the_default_lists_the_exact_best_by_a_sum_over_pairs(models, words):
    sentence = words(6)
    everything = models["crf"].nbest(sentence, 1000)
    scores = [result.score for result in everything]
    assert [r.score for r in models["crf"].nbest(sentence, 7)] == pytest.approx(scores[:7])
    pairs = list(combinations(range(6), 2))
    swaps = [[1] + [o.index(i) > o.index(j) for i, j in pairs] for o in map(list, everything)]
    gains = np.linalg.lstsq(np.array(swaps, float), scores, rcond=None)[0]
    assert np.array(swaps) @ gains == pytest.approx(scores, abs=1e-3)
    # Each pair is right in an order or in its reverse.
    by_order = {tuple(result): result.score for result in everything}
    assert all(s + by_order[o[::-1]] == pytest.approx(100, abs=1e-3) for o, s in by_order.items())


def test_edges_of_two_words_are_the_probabilities_of_their_two_trees(models, words):
    matrix = models["crf"].edges(words(2))
    for result in models["crf"].nbest(words(2), 2, best_derivation=True):
        first, second = result
        assert matrix[0, first] == pytest.approx(result.score, abs=1e-4)
        assert matrix[first + 1, second] == pytest.approx(result.score, abs=1e-4)


@pytest.mark.parametrize("method", ["crf", "pa"])
@pytest.mark.parametrize("length", [1, 8, 30, 150])
def test_each_word_follows_one_other(models, words, method, length):
    matrix = models[method].edges(words(length))
    assert np.isfinite(matrix).all()
    probabilities = np.exp(matrix)
    probabilities[np.arange(length) + 1, np.arange(length)] = 0
    floor = {"crf": 1e-6, "pa": 1e-3}[method]
    assert probabilities.sum(axis=0) == pytest.approx(1, abs=1e-4 + floor * length)
    if method == "pa" or length < 10:
        assert probabilities[0].sum() == pytest.approx(1, abs=1e-3 + floor * length)


@pytest.mark.parametrize(("method", "search"), SEARCHES)
def test_the_longest_sentence_gets_a_permutation(models, words, method, search):
    result = models[method].preorder(words(1000), **search)
    assert sorted(result) == list(range(1000))
    assert math.isfinite(result.score)


def test_brackets_in_words_are_escaped(models):
    sentence = ["[", "a]b", "<s>", "\\", "\\["]
    result = models["crf"].preorder(sentence)
    assert read_tree(result.tree) == (sentence, result.tokens)
    assert models["crf"].preorder(["<s>"]).tree == r"\<s\>"


@pytest.mark.parametrize("method", ["crf", "pa"])
def test_escaped_spellings_and_unused_annotations_change_nothing(models, method):
    plain = models[method].preorder(["he", "&", "at&t", "'s", "a b", "["])
    escaped = ["he", "&amp;", "at&amp;t", "&apos;s", "a\xa0b", "&#91;"]
    annotated = Sentence(escaped, tags=["X"] * 6, heads=range(6), relations=["dep"] * 6)
    assert models[method].preorder(annotated).score == plain.score
