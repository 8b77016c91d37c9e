"""A trained model on whole sentences: their trees, their k best orders, and the reasons."""

import json
import math
import re
from itertools import combinations, permutations
from random import Random

import pytest

from random_input import random_heads, random_links
from support import refusal, run, write
from wordorder import DependencyPreorderer, EdgeModel, Sentence, load, read_sentences

ATE = Sentence(
    ["the", "boy", "ate", "the", "fish", "."],
    tags=["DET", "NOUN", "VERB", "DET", "NOUN", "PUNCT"],
    heads=[2, 3, 0, 5, 3, 3],
    relations=["det", "nsubj", "root", "det", "obj", "punct"],
)


@pytest.fixture(scope="module")
def model(trained):
    return load(trained(DependencyPreorderer))


def with_heads(heads, random=None):
    """The words of ATE, in turn or at random, on another tree."""
    picks = [random.randrange(6) if random else i % 6 for i in range(len(heads))]
    tokens, tags, relations = ([c[i] for i in picks] for c in (ATE.tokens, ATE.tags, ATE.relations))
    return Sentence(tokens, tags, None, heads, relations)


def random_sentences(count, longest):
    random = Random(longest)
    lengths = random.choices(range(1, longest + 1), k=count)
    return [with_heads(random_heads(random, length), random) for length in lengths]


def literal_spans(heads):
    """Around each word, the longest run of its descendants; and the whole sentence."""

    def descends(word, ancestor):
        return word == ancestor or (word >= 0 and descends(heads[word] - 1, ancestor))

    spans = {(0, len(heads))}
    for word in range(len(heads)):
        outside = [i for i in range(len(heads)) if not descends(i, word)]
        begin = max((i + 1 for i in outside if i < word), default=0)
        spans.add((begin, min((i for i in outside if i > word), default=len(heads))))
    return {(begin, end) for begin, end in spans if end - begin > 1}


def keeps_whole(order, spans):
    places = [[order.index(word) for word in range(*span)] for span in spans]
    return all(max(each) - min(each) < len(each) for each in places)


def test_the_verb_goes_last(model):
    best = model.preorder(ATE)
    assert best.tokens == ["the", "boy", "the", "fish", "ate", "."]
    assert best.tree == "((the boy) (the fish) ate .)"


def test_any_tree_has_the_literal_nodes_and_they_stay_whole(model):
    for sentence in random_sentences(300, longest=14):
        explanation, spans = model.explain(sentence, features=0), literal_spans(sentence.heads)
        assert {(n.children[0][0], n.children[-1][1]) for n in explanation.nodes} == spans
        assert sorted(explanation.order) == list(range(len(sentence)))
        assert keeps_whole(explanation.order, spans)


def test_the_k_best_orders_are_those_of_exhaustive_search(model):
    assert model.threshold == 0.5
    for sentence in random_sentences(40, longest=6):
        pairs = [pair for node in model.explain(sentence).nodes for pair in node.pairs]
        spans = literal_spans(sentence.heads)
        scores = {
            order: sum(
                math.log(abs(p.probability - (order.index(p.a[0]) < order.index(p.b[0]))))
                for p in pairs
            )
            for order in permutations(range(len(sentence)))
            if keeps_whole(order, spans)
        }
        for k in (1, 5, 1000):
            found = model.nbest(sentence, k)
            best = pytest.approx(sorted(scores.values(), reverse=True)[:k])
            assert [each.score for each in found] == best
            assert [scores[order] for order in dict.fromkeys(map(tuple, found))] == best
            assert all(re.findall(r"[^() ]+", each.tree) == each.tokens for each in found)


def test_a_node_of_more_than_sixteen_children_stays_but_its_children_are_reordered(model):
    def clauses(count):
        heads = [head and head + 6 * n for n in range(count) for head in ATE.heads]
        return with_heads(heads)

    assert list(model.preorder(clauses(17))) == [
        word + 6 * n for n in range(17) for word in model.preorder(ATE)
    ]
    assert "keep all 17 children among the roots" in str(model.explain(clauses(17)))
    assert len(model.explain(clauses(16)).nodes[0].pairs) == 120
    assert len(model.nbest(with_heads([0] * 17), 3)) == 1


@pytest.mark.parametrize(
    "heads", [[], [0], list(range(1000)), [0, *(1 + i // 15 * 15 for i in range(999))]]
)
def test_extreme_trees(model, heads):
    for each in model.nbest(with_heads(heads), 20):
        assert sorted(each) == list(range(len(heads)))
    assert model.explain(with_heads(heads[:40])).order == list(
        model.preorder(with_heads(heads[:40]))
    )


def test_brackets_in_words_are_escaped(model):
    sentence = Sentence(["(", "a\\b c", ")"], ["X"] * 3, None, [2, 0, 2], ["x"] * 3)
    assert model.preorder(sentence, initial_bound=1).tree == "(\\( a\\\\b\u00a0c \\))"


def test_the_search_options_reach_the_search(model):
    assert list(model.preorder(ATE, initial_bound=1)) == list(range(6))
    assert list(model.preorder(ATE, node_limit=3)) == list(range(6))
    assert list(model.preorder(ATE, node_limit=4, initial_bound=0.5)) == list(model.preorder(ATE))


def test_an_explanation_adds_up(model):
    explanation = model.explain(ATE, features=1000)
    (swap,) = explanation.swaps
    assert (swap.a, swap.b) == ((2, 3), (3, 5))
    assert [node.head for node in explanation.nodes] == [2, 1, 4]
    for node in explanation.nodes:
        assert [(pair.a, pair.b) for pair in node.pairs] == list(combinations(node.children, 2))
        for pair in node.pairs:
            weights = [weight for _, weight in pair.features]
            assert pair.probability == pytest.approx(1 / (1 + math.exp(-sum(weights))))
            assert weights == sorted(weights, key=abs, reverse=True)
    assert model.explain(ATE, features=2).swaps[0].features == swap.features[:2]


def test_an_overruled_pair_is_marked():
    sentences, random = random_sentences(100, longest=14), Random(1)
    links = [random_links(random, len(sentence)) for sentence in sentences]
    confused = DependencyPreorderer.train(sentences, links, method="paper", cost=10)
    shown = map(str, confused.explain_all(sentences, features=0))
    swaps = re.findall(r"p = ([\d.]+)(, overruled)?", "\n".join(shown))
    assert any(mark for _, mark in swaps)
    assert all(bool(mark) == (float(p) < 0.5) for p, mark in swaps if p != "0.500")


def test_the_explain_command(model, trained, sample):
    path, source = trained(DependencyPreorderer), sample / "test.en.conllu"
    expected = [model.explain(sentence, features=2) for sentence in read_sentences(source)]
    shown = run("explain", path, source, "--features", 2).stdout
    assert shown == "".join(f"{each}\n\n" for each in expected)
    assert re.search(r"^  swap \[.+\] \[.+\] under '\w+': p = 0\.\d+\n    [+-]\d", shown, re.M)
    assert "  keep [" not in shown
    assert "  keep [" in run("explain", path, "--all-pairs", stdin=source.read_text()).stdout
    records = map(json.loads, run("explain", path, source, "--json").stdout.splitlines())
    assert [record["order"] for record in records] == [each.order for each in expected]


def test_explain_refuses_what_it_cannot_explain(trained, tmp_path):
    path = trained(DependencyPreorderer)
    assert "give a dep model" in refusal("explain", trained(EdgeModel))
    assert re.search(
        "plain:2: .* tree", refusal("explain", path, write(tmp_path / "plain", "\na b"))
    )
    cycle = write(tmp_path / "cycle", "a|X|_|2:x b|X|_|1:x\n")
    assert re.search("cycle:1: .*a cycle", refusal("explain", path, cycle))
