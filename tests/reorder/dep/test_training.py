import logging
import pickle
from dataclasses import replace
from random import Random

import numpy as np
import pytest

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
from wordorder.reorder.dep._validation import choose_threshold, held_back_folds

train = DependencyPreorderer.train
TWO_WORDS = Sentence(["a", "b"], heads=[0, 1])


@pytest.fixture(scope="module")
def corpus(sample):
    sentences = list(read_sentences(sample / "train.en.conllu"))[:200]
    return sentences, list(read_alignments(sample / "train.align"))[:200]


def crossing(model, sentences, links):
    return score_orders(links, model.preorder_all(sentences)).crossing


def atoms_used(model, sentences):
    pairs = (
        pair
        for explanation in model.explain_all(sentences[:30], features=100)
        for node in explanation.nodes
        for pair in node.pairs
    )
    return {atom for pair in pairs for name, _ in pair.features for atom in name.split()}


@pytest.mark.parametrize("method", ["weighted", "paper"])
def test_both_methods_learn_from_a_tiny_corpus(corpus, sample, method, caplog):
    with caplog.at_level(logging.INFO):
        model = train(*corpus, method=method)
    test = read_sentences(sample / "test.en.conllu"), read_alignments(sample / "test.align")
    assert crossing(model, *test) < 5
    assert model.needs == {"tags", "tree"}
    assert "on 200 held-back sentences" in caplog.text
    assert "does not beat" not in caplog.text
    assert any(".form=" in atom for atom in atoms_used(model, corpus[0])) == (method != "paper")


def test_a_model_trained_without_tags_neither_needs_nor_uses_them(corpus):
    tagged, links = corpus
    untagged = [replace(sentence, tags=None) for sentence in tagged]
    for model in (train(untagged, links), train(tagged, links, features=["l", "hw"])):
        assert model.needs == {"tree"}
        assert crossing(model, untagged, links) < 5
        assert model.preorder(tagged[0]).score == model.preorder(untagged[0]).score


def test_the_groups_vocabulary_and_classes_are_the_users(corpus):
    classes = {word: word[0] < "m" for sentence in corpus[0] for word in sentence.tokens}
    model = train(*corpus, features=["hw"], vocabulary=2, classes=classes, threshold=0.5)
    values = ("the", ".", "<1>", "<2>")
    atoms = atoms_used(model, corpus[0]) - {"bias"}
    assert {"b.word=."} < atoms <= {f"{x}.word={value}" for x in "ab" for value in values}
    assert atoms_used(train(*corpus, min_count=10**6), corpus[0]) == set()


def test_the_seed_fixes_the_model_whatever_the_threads(corpus):
    def model_bytes(**options):
        return pickle.dumps(train(*corpus, max_pairs=500, **options))

    assert model_bytes(seed=2) == model_bytes(seed=2, threads=3) != model_bytes(seed=2**63)


def test_links_with_no_pattern_are_reported_and_the_order_is_not_made_worse(corpus, caplog):
    random, sentences = Random(1), corpus[0]

    def noisy_links():
        return [[(i, i + random.randrange(4)) for i in range(len(s))] for s in sentences]

    links, unseen = noisy_links(), noisy_links()
    assert crossing(train(sentences, links, method="paper", cost=30), sentences, unseen) > 105
    assert caplog.text.count("does not beat the unchanged order") == 1
    assert crossing(train(sentences, links, cost=30), sentences, unseen) <= 100
    assert caplog.text.count("does not beat the unchanged order") == 2


@pytest.mark.parametrize(
    ("saved", "chosen"),
    [
        ({0.5: [2, 2], 0.45: [2, 2], 0.7: [1, 1]}, 0.5),
        ({0.5: [2, 2], 0.45: [3, 2], 0.7: [1, 1]}, 0.45),
        ({0.5: [2, 2], 0.45: [52, -47], 0.7: [1, 1]}, 0.5),
        ({0.5: [12, -11], 0.45: [-1, 0], 0.7: [1, 0]}, 0.7),
        ({0.5: [10, -9], 0.6: [5, -4], 0.7: [1, 0]}, 0.6),
        ({0.5: [-1, 0], 0.7: [12, -11]}, 1),
    ],
)
def test_a_threshold_is_chosen_only_for_a_sure_gain(saved, chosen):
    crossings = {threshold: 60 - np.tile(gains, 2500) for threshold, gains in saved.items()}
    assert choose_threshold({**crossings, 1: np.full(5000, 60)}) == chosen


@pytest.mark.parametrize("size", [20, 4999, 12_000, 1_000_000])
def test_no_sentence_is_held_back_twice_and_most_are_left_to_learn_from(size):
    folds = held_back_folds(size, seed=1)
    assert len(set().union(*folds)) == sum(map(len, folds)) == min(size, 5000)
    assert max(map(len, folds)) <= size / 5 + 1


@pytest.mark.parametrize("size", [15, 40])
@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_a_corpus_with_one_label_only(size, order):
    model = train([TWO_WORDS] * size, [list(enumerate(order))] * size)
    assert list(model.preorder(TWO_WORDS)) == order


def test_a_threshold_of_one_moves_nothing(corpus):
    model = train(*corpus, threshold=1, cost=10_000)
    assert all(list(each) == sorted(each) for each in model.preorder_all(corpus[0]))
    assert np.isfinite([each.score for each in model.nbest(corpus[0][0], 5)]).all()


@pytest.mark.parametrize(
    "options",
    [
        {"method": "crf"},
        {"features": ["l", "pos"]},
        {"features": []},
        {"threshold": 0},
        {"threshold": float("nan")},
        {"min_count": 0},
        {"vocabulary": -1},
        {"class_count": 0},
        {"cost": 0},
        {"max_pairs": 2**31},
        {"seed": -1},
        {"threads": 0},
    ],
    ids=str,
)
def test_bad_options_are_refused_before_reading(options):
    with pytest.raises(InputError, match=next(iter(options)).removesuffix("s")):
        train(read_sentences("absent"), [], **options)


@pytest.mark.parametrize("size", [1, 40])
def test_a_corpus_with_nothing_to_learn_is_refused(size):
    with pytest.raises(InputError, match="nothing to learn"):
        train([TWO_WORDS] * size, [[(0, 0)]] * size)


def test_the_command(sample, tmp_path):
    command = "train", "dep", "--align", sample / "train.align", "-o", tmp_path / "dep.wo"
    assert "needs dependency trees" in refusal(*command, "--source", sample / "train.en")
    options = "--features", "l,dst", "--threshold", 0.6
    done = run(*command, "--source", sample / "train.en.conllu", *options)
    assert "at threshold 0.6" in done.stderr
    assert "Warning" not in done.stderr
    model = load(tmp_path / "dep.wo")
    assert (model.threshold, model.needs) == (0.6, {"tree"})


@needs_shared("corpora/atis", original_links=True)
def test_atis_keeps_its_stated_share_of_crossing_links():
    def part(name):
        folder = SHARED / "corpora/atis"
        sentences = read_sentences(folder / f"{name}.en.conllu.gz")
        return sentences, read_alignments(folder / f"{name}.align.gz")

    assert crossing(train(*part("train")), *part("test")) <= 14.6
