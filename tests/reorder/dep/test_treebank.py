"""Models from the target's treebank alone."""

import pickle
from random import Random

import pytest

from random_input import random_heads
from support import SHARED, needs_shared, refusal, run
from wordorder import (
    DependencyPreorderer,
    InputError,
    Sentence,
    load,
    read_alignments,
    read_sentences,
    score_orders,
)


def tree(text):
    """From words written as word/TAG/head/relation."""
    tokens, tags, heads, relations = zip(*(word.split("/") for word in text.split()), strict=True)
    return Sentence(tokens, tags, None, list(map(int, heads)), relations)


def reordered(model, text):
    return " ".join(model.preorder(tree(text)).tokens)


@pytest.fixture(scope="module")
def head_final(sample):
    return DependencyPreorderer.from_treebank(read_sentences(sample / "train.ja.conllu"))


def test_the_target_s_trees_alone_give_its_order(head_final, sample):
    links = read_alignments(sample / "test.align")
    orders = head_final.preorder_all(read_sentences(sample / "test.en.conllu"))
    assert score_orders(links).tau < 80 and score_orders(links, orders).tau > 93


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        # Neither the subtype nor iobj is in the treebank.
        ("he/PRON/2/nsubj left/VERB/0/root today/NOUN/2/obl:new", "he today left"),
        ("tell/VERB/0/root us/PRON/1/iobj !/PUNCT/1/punct", "us tell !"),
        ("see/VERB/0/root it/PRON/1/unheard_of", "see it"),
        ("go/VERB/0/root a/NOUN/1/obl b/NOUN/1/obl", "b a go"),
        (
            "go/VERB/0/root to/ADP/3/case New/PROPN/1/obl York/PROPN/3/flat ,/PUNCT/6/punct "
            "Rome/PROPN/3/conj and/CCONJ/8/cc Oslo/PROPN/3/conj",
            "New York , Rome and Oslo to go",
        ),
        (
            "go/VERB/0/root to/ADP/4/case “/PUNCT/4/punct Rome/PROPN/1/obl ”/PUNCT/4/punct",
            "“ Rome ” to go",
        ),
        (
            'say/VERB/0/root "/PUNCT/1/punct no/NOUN/1/obj "/PUNCT/1/punct ./PUNCT/1/punct',
            '" no " say .',
        ),
    ],
)
def test_subtypes_coordination_and_punctuation(head_final, source, expected):
    assert reordered(head_final, source) == expected


def test_random_trees_with_marks_give_distinct_orders(head_final):
    random = Random(1)
    for length in random.choices(range(1, 25), k=300):
        tokens = random.choices(['"', "(", ")", "w", "w"], k=length)
        relations = ["punct" if t != "w" else random.choice(["obj", "case"]) for t in tokens]
        sentence = Sentence(tokens, ["X"] * length, None, random_heads(random, length), relations)
        orders = [tuple(each) for each in head_final.nbest(sentence, 3)]
        assert len(set(orders)) == len(orders)
        assert all(sorted(order) == list(range(length)) for order in orders)


VERB_FIRST, VERB_LAST = "v/VERB/0/root o/NOUN/1/obj", "o/NOUN/2/obj v/VERB/0/root"


@pytest.mark.parametrize(("first", "last"), [(80, 120), (0, 2)], ids=["free", "thin"])
def test_an_unsure_model_keeps_the_source_s_order_and_says_so(first, last, caplog):
    model = DependencyPreorderer.from_treebank(
        [tree(VERB_FIRST)] * first + [tree(VERB_LAST)] * last
    )
    assert (reordered(model, VERB_FIRST), reordered(model, VERB_LAST)) == ("v o", "o v")
    assert "the model is unsure" in caplog.text


def test_a_source_treebank_spares_what_the_languages_share():
    trees = [tree(VERB_FIRST)] * 20 + [tree(VERB_LAST)] * 180
    assert reordered(DependencyPreorderer.from_treebank(trees), VERB_FIRST) == "o v"
    model = DependencyPreorderer.from_treebank(trees, source_treebank=trees)
    assert reordered(model, VERB_FIRST) == "v o"


def test_a_subtype_or_a_tag_may_take_its_own_side():
    pairs = ["n/NOUN/0/root m/NOUN/1/nmod", "m/NOUN/2/nmod:poss n/NOUN/0/root"]
    pairs += ["v/VERB/0/root o/NOUN/1/obj", "o/PRON/2/obj v/VERB/0/root"]
    model = DependencyPreorderer.from_treebank(list(map(tree, pairs)) * 100)
    assert reordered(model, "n/NOUN/0/root m/NOUN/1/nmod:poss") == "m n"
    assert reordered(model, "m/NOUN/2/nmod n/NOUN/0/root") == "n m"
    assert reordered(model, "v/VERB/0/root o/PRON/1/obj") == "o v"
    assert reordered(model, VERB_LAST) == "v o"


def test_it_is_an_ordinary_model(head_final):
    (swap,) = pickle.loads(pickle.dumps(head_final)).explain(tree(VERB_FIRST)).swaps
    assert swap.probability > 0.95
    assert "a.role=head b.role=obj sides=head,right" in dict(swap.features)
    assert head_final.info["tag_column"] == "upos" and "obj" in head_final.info["before_head"]


@pytest.mark.parametrize(
    ("trees", "message"),
    [([["no", "tree"]], "no dependency trees"), ([tree("a/X/0/ROOT b/X/1/pobj")], "such as ROOT")],
)
def test_other_treebanks_are_refused(trees, message):
    with pytest.raises(InputError, match=message):
        DependencyPreorderer.from_treebank(trees)


def test_the_command(head_final, sample, tmp_path):
    arguments = "train", "dep", "-o", tmp_path / "m.wo"
    treebank = "--treebank", sample / "train.ja.conllu"
    assert "before the head" in run(*arguments, *treebank).stderr
    assert pickle.dumps(load(tmp_path / "m.wo")) == pickle.dumps(head_final)
    assert "--source-treebank" in refusal(*arguments, *treebank, "--source", sample / "train.en")
    assert "--treebank" in refusal(*arguments)


@needs_shared("treebanks/pud-dev.en-ja.align.gz")
@pytest.mark.parametrize(("language", "tau"), [("ja", 88), ("ko", 85), ("zh", 81)])
def test_real_treebanks(language, tau):
    folder = SHARED / "treebanks"
    model = DependencyPreorderer.from_treebank(read_sentences(folder / f"{language}.conllu.gz"))
    orders = model.preorder_all(read_sentences(folder / f"pud-dev.en-{language}.conllu.gz"))
    assert (
        score_orders(read_alignments(folder / f"pud-dev.en-{language}.align.gz"), orders).tau > tau
    )
