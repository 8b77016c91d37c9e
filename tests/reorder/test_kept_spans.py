"""Kept spans, against the list of all orders with those that break a span struck out."""

from random import Random

import pytest

from random_input import random_heads
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    InputError,
    Sentence,
    load,
    read_alignments,
    read_sentences,
)
from wordorder.formats.spans import LabelSource, conllu_spans, labelled_spans

SEARCHES = [("crf", {}), ("crf", {"best_derivation": True}), ("pa", {}), ("dep", {})]


@pytest.fixture(scope="module")
def models(sample, trained):
    data = read_sentences(sample / "train.en"), read_alignments(sample / "train.align")
    return {
        "crf": load(trained(BtgPreorderer)),
        "pa": BtgPreorderer.train(*data, method="pa"),
        "dep": load(trained(DependencyPreorderer)),
    }


@pytest.fixture(scope="module")
def draw(sample):
    """Gives a random tree over known words, and random spans, which may overlap."""
    sentences = read_sentences(sample / "train.en.conllu")
    words = [word for s in sentences for word in zip(s.tokens, s.tags, s.relations, strict=True)]

    def sentence_and_spans(random, length):
        tokens, tags, relations = zip(*random.choices(words, k=length), strict=True)
        starts = random.choices(range(length), k=1 + length // 5)
        spans = [(start, min(start + random.randint(1, 4), length)) for start in starts]
        return Sentence(tokens, tags, None, random_heads(random, length), relations), spans

    return sentence_and_spans


def is_whole(order, spans):
    places = [list(order).index(word) for word in range(len(order))]
    return all(
        places[i] == places[i - 1] + 1 for start, end in spans for i in range(start + 1, end)
    )


@pytest.mark.parametrize(("name", "search"), SEARCHES)
def test_the_search_finds_exactly_the_best_orders_that_keep_the_spans(models, draw, name, search):
    model, random = models[name], Random(1)
    wide = search if name == "dep" else {**search, "beam": 500}
    for _ in range(60):
        sentence, spans = draw(random, random.randint(1, 6))
        allowed = [each for each in model.nbest(sentence, 720, **wide) if is_whole(each, spans)]
        found = model.nbest(sentence, 720, keep_spans=spans, **wide)
        expected = {tuple(each): each.score for each in allowed}
        assert {tuple(each): each.score for each in found} == pytest.approx(expected, abs=1e-2)
        for k in (1, 3):
            scores = [each.score for each in model.nbest(sentence, k, keep_spans=spans, **wide)]
            assert scores == pytest.approx([each.score for each in allowed[:k]], abs=1e-2)


@pytest.mark.parametrize(("name", "search"), SEARCHES)
def test_spans_are_whole_in_long_sentences(models, draw, name, search):
    model, random, broken = models[name], Random(2), 0
    for _ in range(40):
        sentence, spans = draw(random, random.randint(7, 70))
        broken += not is_whole(model.preorder(sentence, **search), spans)
        found = model.nbest(sentence, 5, keep_spans=spans, **search)
        assert all(is_whole(each, spans) for each in found)
    assert broken > 10


@pytest.mark.parametrize(
    ("labels", "spans"),
    [
        ("B-ORG I-ORG B-ORG O", [(0, 2), (2, 3)]),
        ("I-PER I-PER I-LOC O I-LOC", [(0, 2), (2, 3), (4, 5)]),
        ("B-X E-X S-X B-X I-X L-X U-X", [(0, 2), (2, 3), (3, 6), (6, 7)]),
        ("B I O _ I", [(0, 2), (4, 5)]),
    ],
)
def test_labels_give_their_spans(labels, spans):
    assert labelled_spans(labels.split()) == spans


def test_conllu_gives_multiword_tokens_and_labels_in_misc():
    misc = {"1-2": "_", "1": "_", "2": "Gloss=I", "3": "A=b|NE=B-X", "3.1": "_", "4": "NE=I-X|A=b"}
    lines = "".join(number + "\t_" * 8 + f"\t{value}\n" for number, value in misc.items())
    assert conllu_spans(lines, LabelSource("NE")) == [(0, 2), (2, 4)]
    assert sorted(conllu_spans(lines, LabelSource())) == [(0, 2), (1, 2), (2, 4)]


@pytest.mark.parametrize(
    ("spans", "message"),
    [
        ([(1, 4)], "does not fit 3 words"),
        ([0, 1, 2], "is no span"),
        (["O", "O"], "3 tokens have 2 labels"),
        (["O", "NN", "O"], "word 2 has 'NN'"),
        (True, "spans of its own"),
    ],
)
def test_unsound_spans_are_refused(models, spans, message):
    with pytest.raises(InputError, match=message):
        models["pa"].preorder(["a", "b", "c"], keep_spans=spans)
