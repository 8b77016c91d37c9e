import random

import pytest

from wordorder import Sentence
from wordorder.align._rules import head_final, head_initial, reversed_clauses


def parsed(text):
    """From words written as form/head/relation."""
    tokens, heads, relations = zip(*(word.split("/") for word in text.split()), strict=True)
    return Sentence(tokens, heads=[int(head) for head in heads], relations=relations)


def reordered(rule, sentence):
    return " ".join(sentence.tokens[position] for position in rule(sentence))


@pytest.mark.parametrize(
    "tree",
    [
        "he/4/nsubj will/4/aux not/4/neg eat/0/ROOT rice/4/dobj in/4/prep Kyoto/6/pobj "
        "and/7/cc Nara/7/conj ./4/punct",
        "he/4/nsubj will/4/aux not/4/neg eat/0/root rice/4/obj in/7/case Kyoto/4/obl:loc "
        "and/9/cc Nara/7/conj ./4/punct",
    ],
    ids=["spacy", "ud"],
)
def test_head_final_reads_both_styles_of_tree(tree):
    assert reordered(head_final, parsed(tree)) == "he Kyoto and Nara in rice eat not will ."


def test_head_initial_undoes_a_head_final_clause():
    tree = "he/5/nsubj Kyoto/5/obl in/2/case rice/5/obj eat/0/root will/5/aux ./5/punct"
    assert reordered(head_initial, parsed(tree)) == "he will eat rice in Kyoto ."


def test_reversal_stops_at_punctuation():
    assert (
        reordered(reversed_clauses, Sentence(["a", "b", ",", "c", "d", "e", "."]))
        == "b a , e d c ."
    )


@pytest.mark.parametrize("rule", [head_final, head_initial, reversed_clauses])
def test_any_forest_gives_a_permutation(rule):
    rng = random.Random(1)
    relations = [
        "punct",
        "cc",
        "conj",
        "flat",
        "nummod",
        "case",
        "aux",
        "advmod",
        "nsubj",
        "obj",
        "_",
    ]
    for length in [*(rng.randint(0, 12) for _ in range(500)), 1000]:
        words = rng.sample(range(length), length)
        heads = [0] * length
        for k, word in enumerate(words[1:], 1):
            head = words[k - 1] if length == 1000 else rng.choice([-1, *words[:k]])
            heads[word] = head + 1
        sentence = Sentence(
            rng.choices(["a", ",", ")", '"'], k=length),
            heads=heads,
            relations=rng.choices(relations, k=length),
        )
        assert sorted(rule(sentence)) == list(range(length))
