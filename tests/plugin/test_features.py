"""The feature library against literal definitions, on random derivations."""

from itertools import combinations, pairwise
from random import Random

import pytest

from random_input import random_links
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    EdgeModel,
    InputError,
    load,
    read_sentences,
)
from wordorder._native import call, create, ffi, lib

WORDS = ["the", "teacher", "ate", "rice", "in", "park", "he", "."]


def random_derivation(random, length):
    cuts = sorted({0, length, *random.choices(range(length), k=length // 2)})
    phrases = [(begin, end, random_links(random, end - begin)) for begin, end in pairwise(cuts)]
    return random.sample(phrases, len(phrases))


def literal_visits(derivation, unaligned):
    visits = []
    for begin, end, links in derivation:
        aligned = list(dict.fromkeys(i for i, _ in sorted(links, key=lambda link: link[::-1])))
        phrase = aligned.copy()
        for word in range(end - begin):
            if word not in aligned and (unaligned == "attach" or not aligned):
                following = min((i for i in aligned if i > word), default=None)
                phrase.insert(len(phrase) if following is None else phrase.index(following), word)
        visits += [begin + word for word in phrase]
    return visits


def decode(feature, words, derivation):
    """The derivation's score, and the sum of its phrases' scores and estimates."""
    tokens = [ffi.new("char[]", word.encode()) for word in words]
    context = create(
        "wo_context", lib.wo_feature_begin, feature, tokens, len(tokens), free=lib.wo_feature_end
    )
    state, phrase = ffi.new("char[]", lib.wo_feature_state_size(context)), ffi.new("wo_phrase *")
    score = future = 0
    for begin, end, links in derivation:
        call(lib.wo_feature_phrase, context, begin, end, links, len(links), phrase)
        score += phrase.score + lib.wo_feature_extend(context, state, phrase, state)
        future += phrase.score + phrase.estimate
    return score, future


def opened(line):
    return create("wo_feature", lib.wo_feature_open, line.encode(), free=lib.wo_feature_close)


def cases(line):
    feature = opened(line)
    random = Random(1)
    for length in [*range(1, 14)] * 12 + [63, 64, 65, 130]:
        words, derivation = random.choices(WORDS, k=length), random_derivation(random, length)
        yield words, derivation, *decode(feature, words, derivation)


@pytest.mark.parametrize("unaligned", ["attach", "skip"])
@pytest.mark.parametrize("model_class", [EdgeModel, BtgPreorderer])
def test_the_structure_score_sums_the_edges_visited(trained, model_class, unaligned):
    path = trained(model_class, "train.en")
    model = load(path)
    for words, derivation, score, future in cases(
        f"ReorderingStructure model={path} unaligned={unaligned}"
    ):
        matrix, visits = model.edges(words), literal_visits(derivation, unaligned)
        expected = sum(matrix[i + 1, j] for i, j in pairwise([-1, *visits]))
        assert score == pytest.approx(expected, rel=1e-5, abs=1e-3)
        assert future >= score - 1e-3
        assert unaligned == "skip" or sorted(visits) == list(range(len(words)))


def test_the_preorder_score_counts_pairs_out_of_order(trained):
    path = trained(BtgPreorderer, "train.en")
    model = load(path)
    for words, derivation, score, _ in cases(f"Preorder model={path}"):
        order = list(model.preorder(words))
        places = [order.index(word) for word in literal_visits(derivation, "attach")]
        assert score == -sum(a > b for a, b in combinations(places, 2))


def test_a_model_from_a_treebank_scores_orders_too(sample, tmp_path):
    model = DependencyPreorderer.from_treebank(read_sentences(sample / "train.ja.conllu"))
    model.save(tmp_path / "model")
    feature, random = opened(f"Preorder model={tmp_path / 'model'}"), Random(3)
    for sentence in list(read_sentences(sample / "test.en.conllu"))[:20]:
        rows = zip(sentence.tokens, sentence.tags, sentence.heads, sentence.relations, strict=True)
        order, derivation = list(model.preorder(sentence)), random_derivation(random, len(sentence))
        places = [order.index(word) for word in literal_visits(derivation, "attach")]
        score, _ = decode(feature, [f"{w}|{t}|_|{h}:{r}" for w, t, h, r in rows], derivation)
        assert score == -sum(a > b for a, b in combinations(places, 2))


@pytest.mark.parametrize(
    ("kind", "model_class"),
    [("ReorderingStructure", EdgeModel), ("Preorder", DependencyPreorderer)],
)
def test_a_line_says_which_factors_hold_what(trained, sample, kind, model_class):
    line = f"{kind} model={trained(model_class)}"
    usual, moved = opened(line), opened(f"{line} word-factor=1 tag-factor=4 tree-factor=0")
    random, scores = Random(2), set()
    for sentence in list(read_sentences(sample / "test.en.conllu"))[:20]:
        rows = [
            *zip(sentence.tokens, sentence.tags, sentence.heads, sentence.relations, strict=True)
        ]
        derivation = random_derivation(random, len(rows))
        expected = decode(usual, [f"{w}|{t}|_|{h}:{r}" for w, t, h, r in rows], derivation)
        # The fourth factor looks like a broken tree, and is not read.
        tokens = [f"{h}:{r}|{w}|lemma|99:x|{t}" for w, t, h, r in rows]
        assert decode(moved, tokens, derivation) == expected
        scores.add(expected)
    assert len(scores) > 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("tag-factor=2", "needs part-of-speech tags, which this sentence lacks in factor 2"),
        ("tree-factor=2", "needs a dependency tree, which this sentence lacks in factor 2"),
        ("word-factor=7", "factor 7 holds no words"),
        ("tag-factor=3", "tag-factor and tree-factor are both 3"),
        ("tag-factor=POS", "tag-factor cannot be 'POS'"),
        ("on-error=ignore", "choose stop or warn"),
    ],
)
def test_a_wrong_factor_is_named(trained, options, message):
    with pytest.raises(InputError, match=message):
        decode(
            opened(f"Preorder model={trained(DependencyPreorderer)} {options}"),
            ["he|N|_|0:root"],
            [],
        )
