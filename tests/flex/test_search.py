import math
import pickle
from itertools import chain, pairwise
from random import Random

import pytest

from flex.oracle import explicit_orders, is_projective, tree
from random_input import random_heads
from support import ROOT
from wordorder import InputError, LimitError, Sentence, read_sentences
from wordorder.flex.decoder import FlexDecoder
from wordorder.flex.lattice import Symbol
from wordorder.flex.model import FlexModel
from wordorder.flex.weights import DEFAULT_WEIGHTS, GROUPS
from wordorder.lm.language_model import LanguageModel

EXHAUSTIVE = {"beam": 10_000, "rule_limit": 10_000, "margin": math.inf}


def star(children):
    return tree([f"s{n % 6}" for n in range(children + 1)], [None] + [0] * children)


def weighted(features, weights):
    pairs = zip(chain(*features.values()), chain(*weights.values()), strict=True)
    return sum(feature * weight for feature, weight in pairs)


def random_weights(random):
    return {name: [random.uniform(-1, 1) for _ in like] for name, like in DEFAULT_WEIGHTS.items()}


def expected_features(agreeing, rules, order):
    """Of the translation whose word tN stands at order.index(N), by the rules that made it."""
    edges = []
    for rule in rules:
        if rule[0].kind == "terminal":
            path = sorted(range(len(rule)), key=lambda i: order.index(int(rule[i].word[1:])))
            edges += [agreeing.statistics.features(rule, path, i) for i in path]
    return {
        "Preference": [sum(edge[1] - 1 for edge in edges)],
        "Insertion": [sum(math.log(max(e[f], 0.01)) for e in edges) for f in range(2, 8)],
        "Relative": [sum(math.log(edge[8]) for edge in edges)],
    }


@pytest.mark.parametrize("seed", range(6))
def test_the_search_finds_what_explicit_enumeration_does(agreeing, seed):
    random, lm = Random(seed), LanguageModel(agreeing.arpa)
    heads = [None, *(random.randrange(n) for n in range(1, 5))]
    decoder = FlexDecoder(agreeing.model, weights=random_weights(random), **EXHAUSTIVE)
    found = decoder.nbest(tree([f"s{n}" for n in range(5)], heads), 1000)
    orders = [tuple(int(word[1:]) for word in each.tokens) for each in found]
    flexible = [Symbol("x", head=head, kind="flexible") for head in heads]
    assert sorted(orders) == sorted(explicit_orders(flexible))
    assert all(a.score >= b.score - 1e-4 for a, b in pairwise(found))
    for each, order in zip(found, orders, strict=True):
        assert each.score == pytest.approx(weighted(each.features, decoder.weights), abs=1e-3)
        assert each.features["LM"][0] == pytest.approx(lm.score(each.tokens) * math.log(10))
        for name, values in expected_features(agreeing, each.rules, order).items():
            assert each.features[name] == pytest.approx(values, abs=1e-4)
        assert [None if h == 0 else order[h - 1] for h in each.tree.heads] == [
            heads[n] for n in order
        ]


def test_glue_puts_floating_children_last_and_sets_their_features_to_one(agreeing):
    source = tree(["s1", "s2", "s0", "s3"], [1, 2, None, 2])
    (only,) = FlexDecoder(agreeing.model, glue=True, **EXHAUSTIVE).nbest(source, 10)
    assert only.tokens == ["t0", "t2", "t1", "t3"]
    assert only.features["Floating"] == (3,)
    assert only.features["Unambiguous"][0] - only.features["Wrappers"][0] == 3
    assert not any(only.features["Insertion"] + only.features["Relative"])


@pytest.mark.parametrize("children", [10, 64])
def test_many_floating_children_are_placed_without_expanding_the_lattice(agreeing, children):
    """There are 11! and 65! orders, so this ends only if the search never lists them."""
    source = star(children)
    translation = FlexDecoder(agreeing.model).translate(source)
    assert sorted(translation.tokens) == sorted(f"t{word[1:]}" for word in source.tokens)
    assert translation.features["Floating"] == (children,)


def test_limits(agreeing):
    decoder = FlexDecoder(agreeing.model)
    with pytest.raises(LimitError, match="word 1 has 65 children, over the limit of 64"):
        decoder.translate(star(65))
    deepest = tree(["s1"] * 1000, [None, *range(999)])
    assert len(decoder.nbest(deepest, 3)[0].tokens) == 1000


@pytest.mark.parametrize("glue", [False, True])
def test_every_tree_gets_sound_translations(flex, sample, glue):
    random, lm = Random(2), LanguageModel(flex.arpa)
    known = [
        annotated
        for sentence in read_sentences(sample / "dev.en.conllu")
        for annotated in zip(sentence.tokens, sentence.tags, sentence.relations, strict=True)
    ]
    for _ in range(60):
        chosen = random.choices([*known, *[("zebra", "Z", "z")] * 80], k=random.randint(1, 14))
        words, tags, relations = zip(*chosen, strict=True)
        source = Sentence(words, tags, heads=random_heads(random, len(words)), relations=relations)
        decoder = FlexDecoder(flex.model, weights=random_weights(random), glue=glue)
        found = decoder.nbest(source, 5)
        assert found[0] == decoder.translate(source)
        assert len({tuple(each.tokens) for each in found}) == len(found)
        for each in found:
            heads = [head - 1 if head else None for head in each.tree.heads]
            assert each.tokens.count("zebra") == words.count("zebra")
            assert heads.count(None) == bool(heads)
            assert is_projective(range(len(heads)), heads)
            assert each.score == pytest.approx(weighted(each.features, decoder.weights), abs=2e-3)
            assert each.features["WordPenalty"] == (-len(heads),)
            expected = lm.score(each.tokens) * math.log(10)
            assert each.features["LM"][0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("group", GROUPS)
def test_a_group_that_is_switched_off_has_no_say(agreeing, group):
    name = GROUPS[group]
    weights = {name: [5.0] * len(DEFAULT_WEIGHTS[name])}

    def scores(**options):
        return [each.score for each in FlexDecoder(agreeing.model, **options).nbest(star(4), 20)]

    assert scores(weights=weights, without=[group]) == scores(without=[group])
    assert scores(without=[group]) != scores()


def test_unlinked_function_words_survive_and_floating_children_find_their_place():
    def parsed(text):
        words, heads, relations = zip(*(token.split("/") for token in text.split()), strict=True)
        return Sentence(words, heads=[*map(int, heads)], relations=relations)

    bitext = [
        ("read/0/root books/1/obj", "本/3/obj を/1/case 読んだ/0/root", [(0, 2), (1, 0)]),
        ("saw/0/root yesterday/1/time", "昨日/2/time 見た/0/root", [(0, 1), (1, 0)]),
        ("magazines/0/root", "雑誌/0/root", [(0, 0)]),
    ]
    sources, targets, links = zip(*bitext, strict=True)
    decoder = FlexDecoder(FlexModel.train(map(parsed, sources), map(parsed, targets), links))
    found = decoder.nbest(parsed("saw/0/root magazines/1/obj"), 2)
    trees = {" ".join(each.tokens): each.tree.heads for each in found}
    assert trees == {"雑誌 を 見た": [3, 1, 0], "雑誌 見た": [2, 0]}
    assert decoder.translate(parsed("read/0/root yesterday/1/time")).tokens == ["昨日", "読んだ"]


def test_a_word_may_vanish_but_a_sentence_may_not():
    source, target = tree(["s0", "s1"], [1, None]), tree(["t1"], [None])
    decoder = FlexDecoder(FlexModel.train([source], [target], [[(1, 0)]]))
    (only,) = decoder.nbest(tree(["s0", "s0", "s1"], [2, 2, None]), 5)
    assert only.tokens == ["t1"]
    assert not any(only.features["Floating"] + only.features["Insertion"])
    assert decoder.translate(tree(["s0", "s0"], [1, None])).tokens == ["s0"]


def test_links_that_leave_a_gap_give_way_to_stronger_ones():
    """s2 hangs from s1, so their translations cannot stand on both sides of s0's."""
    source, target = tree(["s0", "s1", "s2"], [None, 0, 1]), tree(["t1", "t0", "t2"], [1, None, 1])
    links = [[(0, 1), (1, 0), (2, 2)], [(0, 1), (1, 0)]]
    best = FlexDecoder(FlexModel.train([source] * 2, [target] * 2, links)).translate(source)
    assert best.tokens == ["t1", "t0", "t2"]
    assert best.features["UnlinkedSource"] == best.features["UnlinkedTarget"] == (1,)


def test_threads_and_pickling_change_nothing(flex, sample):
    decoder = FlexDecoder(flex.model, weights={"LM": [0.2]}, beam=7)
    sentences = list(read_sentences(sample / "train.en.conllu"))[:300]
    copy = pickle.loads(pickle.dumps(decoder))
    assert list(copy.translate_all(sentences, threads=3)) == [*map(decoder.translate, sentences)]


def test_a_model_keeps_the_default_search_that_it_was_trained_with(flex):
    released = FlexModel.load(ROOT / "tests/released/v1/flex.wo")
    decoders = FlexDecoder(flex.model), FlexDecoder(released), FlexDecoder(flex.model, margin=0)
    assert [(each.beam, each.margin) for each in decoders] == [(300, 1), (120, 0.5), (300, 0)]


def test_the_counts_of_table_3(agreeing):
    counts = FlexDecoder(agreeing.model, weights={"Wrappers": [-9]}).count_matches([star(3)])
    # Each word has a bare rule, a full one and a wrapper, and the root's first two have 3 floating.
    assert counts == (12, 2, 6, 4, 3, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weights": {"Colour": [1]}}, "cannot be 'Colour'"),
        ({"weights": {"Translation": [1]}}, "give 4"),
        ({"weights": {"LM": [math.nan]}}, "unusable weights"),
        ({"without": ["all"]}, "cannot be 'all'"),
        ({"beam": 0}, "from 1 to 10000"),
        ({"margin": math.nan}, "margin must be from 0"),
    ],
)
def test_bad_settings_are_refused(agreeing, options, cause):
    with pytest.raises(InputError, match=cause):
        FlexDecoder(agreeing.model, **options)
