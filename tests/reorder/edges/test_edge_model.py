import json
from random import Random

import numpy as np
import pytest

from random_input import random_heads
from support import refusal, run, write
from wordorder import (
    EdgeModel,
    InputError,
    Sentence,
    load,
    read_alignments,
    read_matrices,
    read_sentences,
)


@pytest.mark.parametrize("source", ["en.conllu", "en"])
def test_the_model_learns_the_samples_order(sample, trained, source):
    data = "--source", sample / f"test.{source}", "--align", sample / "test.align"
    model = trained(EdgeModel, f"train.{source}")
    scores = json.loads(run("eval", "edges", model, *data, "--json").stdout)
    assert scores["uas"] > 90 > 50 > scores["monotone_uas"]
    assert scores["non_monotone_uas"] > 85


def test_the_command_prints_the_librarys_matrices(sample, trained, tmp_path):
    source = sample / "test.en.conllu"
    printed = run("edges", trained(EdgeModel), source).stdout
    stored = list(read_matrices(write(tmp_path / "edges", printed)))
    sentences = list(read_sentences(source))
    assert [tokens for tokens, _ in stored] == [sentence.tokens for sentence in sentences]
    for (_, rounded), matrix in zip(
        stored, load(trained(EdgeModel)).edges_all(sentences), strict=True
    ):
        np.testing.assert_allclose(rounded, matrix, atol=1e-4)


def test_any_sentence_gets_log_probabilities(trained):
    model, random = load(trained(EdgeModel)), Random(1)
    for length in [*range(1, 30), 300]:
        words = random.choices(["the", "ate", "he", "unseen", "."], k=length)
        matrix = model.edges(Sentence(words, words, None, random_heads(random, length), words))
        assert np.isfinite(matrix).all()
        np.fill_diagonal(matrix[1:], -np.inf)
        np.testing.assert_allclose(np.exp(matrix).sum(axis=0), 1, atol=1e-3)


def test_escaped_words_score_as_plain_ones():
    model = EdgeModel.train([["a", "|", "it's", "[b]"]] * 5, [[(0, 2), (1, 1), (2, 0), (3, 3)]] * 5)
    plain = model.edges(["a", "|", "it's", "[b]"])
    assert (model.edges(["a", "&#124;", "it&apos;s", "&#91;b&#93;"]) == plain).all()


def test_the_seed_decides_the_model(sample, tmp_path):
    def model(seed):
        data = read_sentences(sample / "dev.en"), read_alignments(sample / "dev.align")
        EdgeModel.train(*data, seed=seed).save(tmp_path / "model")
        return (tmp_path / "model").read_bytes()

    assert model(1) == model(1) != model(2)


def test_a_model_says_what_its_input_lacks(sample, trained, tmp_path):
    message = refusal("edges", trained(EdgeModel), stdin="\nhe ate\n")
    assert "standard input:2: the model needs tags and a dependency tree" in message
    data = "--source", sample / "dev.en.conllu", "--align", sample / "dev.align"
    run("train", "edges", *data, "--use", "tags", "-o", tmp_path / "model")
    assert "needs part-of-speech tags" in refusal("edges", tmp_path / "model", stdin="he ate\n")
    assert run("edges", tmp_path / "model", stdin="he|PRON\n").stdout == "1\the\n0\n0\n"


def test_there_must_be_something_to_learn():
    with pytest.raises(InputError, match="no sentence has a link"):
        EdgeModel.train([["a", "b"]], [[]])
    with pytest.raises(InputError, match="sentence 2: this sentence has no tags"):
        EdgeModel.train([Sentence(["a"], ["X"]), Sentence(["b"])], [[(0, 0)]] * 2)
