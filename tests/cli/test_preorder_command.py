import io
import json
import pickle
from random import Random

import conllu
import numpy as np
import pytest

from random_input import random_heads
from support import refusal, run
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    EdgeModel,
    Sentence,
    load,
    read_alignments,
    read_sentences,
    score_orders,
)

ODD_TOKENS = ["he", "ate", "the", "#", "[]", "|", "&amp;", '"', "\\", "\u3000", "a\u2028b", "彼"]


@pytest.fixture(params=[BtgPreorderer, DependencyPreorderer])
def path(request, trained):
    return trained(request.param)


@pytest.fixture(scope="module")
def odd_sentences():
    random = Random(1)
    sentences = []
    for length in random.choices(range(30), k=600):
        words = random.choices(ODD_TOKENS, k=length)
        tags = random.choices(["NOUN", "VERB", "ADP"], k=length)
        relations = random.choices(["obj", "nsubj", "case"], k=length)
        sentences.append(Sentence(words, tags, None, random_heads(random, length), relations))
    return sentences


def written(model, sentences, **options):
    file = io.BytesIO()
    model.write_preordered(sentences, file, **options)
    return file.getvalue().decode()


def test_every_output_is_the_same_permutation(path, odd_sentences):
    model = load(path)
    orders, texts, objects = (
        written(model, odd_sentences, output=output).split("\n")[:-1]
        for output in ("order", "text", "json")
    )
    results = model.preorder_all(odd_sentences)
    for sentence, result, order, text, line in zip(
        odd_sentences, results, orders, texts, objects, strict=True
    ):
        assert isinstance(result.order, np.ndarray)
        assert sorted(result) == list(range(len(sentence)))
        assert result.tokens == [sentence.tokens[word] for word in result]
        assert (order, text) == (" ".join(map(str, result)), " ".join(result.tokens))
        assert len(line.splitlines()) == 1
        score = pytest.approx(result.score, abs=1e-5)
        assert json.loads(line) == {"order": list(result), "tokens": result.tokens, "score": score}


def test_threads_and_pickling_change_nothing(path, odd_sentences):
    model = load(path)
    expected = written(model, odd_sentences, output="json")
    copy = pickle.loads(pickle.dumps(model))
    assert written(copy, odd_sentences, output="json", threads=3) == expected


def test_conllu_output_is_valid_and_in_the_new_order(path, sample):
    source = sample / "test.en.conllu"
    parsed = conllu.parse(run("preorder", path, source, "--output", "conllu").stdout)
    texts = run("preorder", path, source).stdout.splitlines()
    assert [" ".join(word["form"] for word in sentence) for sentence in parsed] == texts
    assert all(sentence.to_tree().token["deprel"] == "root" for sentence in parsed)


def test_a_list_has_distinct_orders_with_falling_scores(path, sample):
    listed = run("preorder", path, sample / "test.en.conllu", "--nbest", 4, "--output", "order")
    entries = [line.split(" ||| ") for line in listed.stdout.splitlines()]
    for number in range(100):
        orders, scores = zip(
            *((o, float(s)) for n, o, s in entries if n == str(number)), strict=True
        )
        assert 1 < len(set(orders)) == len(orders) <= 4
        assert list(scores) == sorted(scores, reverse=True)


def test_links_are_rewritten_with_the_text(path, sample, tmp_path):
    source, links = sample / "test.en.conllu", sample / "test.align"
    run("preorder", path, source, "--align", links, "--align-output", tmp_path / "links")
    results = list(load(path).preorder_all(read_sentences(source)))
    moved = list(read_alignments(tmp_path / "links"))
    for result, before, after in zip(results, read_alignments(links), moved, strict=True):
        assert sorted((result[i], j) for i, j in after) == before
    assert score_orders(moved).tau > 97


def test_unsuitable_requests_are_refused(trained, sample):
    btg = trained(BtgPreorderer)
    assert "give a btg or dep model" in refusal("preorder", trained(EdgeModel))
    assert "scores no edges" in refusal("edges", trained(DependencyPreorderer))
    assert "not an option of a btg model" in refusal("preorder", btg, "--node-limit", 5)
    assert "nbest must be from 1" in refusal("preorder", btg, "--nbest", 0)
    assert "--align-output" in refusal("preorder", btg, "--align", sample / "test.align")
