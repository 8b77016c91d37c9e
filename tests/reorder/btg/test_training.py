import logging
import pickle
import random
import re
from collections import Counter

import pytest

from reorder.btg.oracle import verdict
from support import SHARED, needs_shared, refusal, run, write
from wordorder import BtgPreorderer, InputError, Sentence, load, read_alignments, read_sentences
from wordorder.core.order_metrics import score_orders

METHODS = ["crf", "pa"]


def train(folder, source="train.en.conllu", links="train.align", **options):
    sentences = read_sentences(folder / source)
    return BtgPreorderer.train(sentences, read_alignments(folder / links), **options)


def scores(model, folder, source="test.en.conllu", links="test.align"):
    orders = model.preorder_all(read_sentences(folder / source))
    return score_orders(read_alignments(folder / links), orders)


@pytest.mark.parametrize(
    ("options", "needs"),
    [
        ({"use": "words"}, set()),
        ({"use": "tags"}, {"tags"}),
        ({}, {"tags", "tree"}),
        ({"method": "pa", "use": "words"}, set()),
        ({"method": "pa"}, {"tags"}),
        ({"method": "pa", "features": "basic", "beam": 5}, {"tags"}),
    ],
)
def test_a_few_hundred_sentences_are_enough(sample, options, needs):
    model = train(sample, **options)
    assert model.needs == needs
    assert scores(model, sample).crossing < 10


@pytest.mark.parametrize("method", METHODS)
def test_the_papers_figure_5_is_learnt(method):
    sentence = ["I", "went", "to", "New", "York"]
    links = [(1, 2), (2, 1), (3, 0), (4, 0)]
    model = BtgPreorderer.train([sentence] * 5, [links] * 5, method=method)
    assert score_orders([links], [model.preorder(sentence)]).tau == 100


def test_crf_learns_the_fewest_crossings_where_no_tree_has_none():
    sentence, links = ["b", "d", "a", "c"], list(enumerate([1, 3, 0, 2]))
    model = BtgPreorderer.train([sentence] * 200, [links] * 200)
    result = model.preorder(sentence, best_derivation=True)
    assert score_orders([links], [result]).tau == pytest.approx(100 * 5 / 6)


def test_a_close_call_is_left_alone_only_where_words_seldom_move():
    kept, swapped = [(0, 0), (1, 1)], [(0, 1), (1, 0)]
    for others, expected in (kept, [0, 1]), (swapped, [1, 0]):
        sentences = [["a", "b"]] * 1000 + [["c", "d"]] * 15_000
        model = BtgPreorderer.train(sentences, [kept] * 420 + [swapped] * 580 + [others] * 15_000)
        assert list(model.preorder(["a", "b"])) == expected


def test_a_tree_without_tags_is_used():
    sentences = [Sentence(["x", "x"], heads=heads) for heads in ([0, 1], [2, 0])]
    links = [[(0, 1), (1, 0)], [(0, 0), (1, 1)]]
    model = BtgPreorderer.train(sentences * 50, links * 50)
    assert model.needs == {"tree"}
    assert [list(result) for result in model.preorder_all(sentences)] == [[1, 0], [0, 1]]


def test_dropped_sentences_are_counted_by_reason(caplog):
    generator = random.Random(1)
    lengths, alignments = [], []
    for _ in range(400):
        words = range(generator.randint(0, 6))
        lengths.append(len(words) + generator.choice([0, 0, 6]))
        alignments.append(
            {
                (i, generator.randrange(9))
                for i in words
                for _ in range(generator.choice([1] * 6 + [2]))
            }
        )
    expected = Counter(map(verdict, lengths, alignments))
    assert len(expected) == 5
    sentences = [["word"] * length for length in lengths]
    with caplog.at_level(logging.INFO):
        for method in METHODS:
            BtgPreorderer.train(sentences, alignments, method=method, passes=1)
    crf, pa = (message for message in caplog.messages if "sentences kept" in message)
    assert pa.startswith(f"{expected.pop('kept')} of 400 sentences kept")
    assert all(f" {count} {reason}" in pa for reason, count in expected.items())
    assert crf.startswith(f"{400 - expected['with under two aligned words']} of 400")


@pytest.mark.parametrize("method", METHODS)
def test_only_the_seed_changes_the_model(sample, method):
    def model(**options):
        return pickle.dumps(train(sample, method=method, passes=2, **options))

    assert model() == model(threads=3) != model(seed=2)


@pytest.mark.parametrize("use", ["words", "tree"])
def test_every_processor_gives_the_same_bits(sample, monkeypatch, use):
    def results(simd):
        monkeypatch.setenv("WORDORDER_SIMD", simd)
        model, sentences = train(sample, use=use), read_sentences(sample / "test.en.conllu")
        orders = [(list(result), result.score) for result in model.preorder_all(sentences)]
        return pickle.dumps(model), orders, [m.tobytes() for m in model.edges_all(sentences)]

    assert results("none") == results("avx2") == results("")


@pytest.mark.parametrize("method", METHODS)
def test_the_best_pass_on_the_dev_set_is_kept(sample, tmp_path, method):
    # Links that keep the order make the early passes, which have learnt less, the better ones.
    lines = (sample / "dev.en").read_text().splitlines()
    monotone = "".join(" ".join(f"{i}-{i}" for i in range(len(s.split()))) + "\n" for s in lines)
    links = write(tmp_path / "dev.align", monotone)
    done = run(
        *("train", "btg", "--method", method, "--passes", 4, "-o", tmp_path / "model"),
        *("--source", sample / "train.en", "--align", sample / "train.align"),
        *("--dev-source", sample / "dev.en", "--dev-align", links),
    )
    taus = [float(tau) for tau in re.findall(r"dev set: .* tau ([\d.]+)  ", done.stderr)]
    assert len(taus) == 4
    kept = scores(load(tmp_path / "model"), sample, "dev.en", links)
    assert kept.tau == pytest.approx(max(taus), abs=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_given_classes_live_in_the_model(method):
    classes = {"eats": "verb", "drinks": "verb", "red": "colour", "blue": "colour"}
    sentences = [["eats", "it"], ["red", "it"]]
    links = [[(0, 1), (1, 0)], [(0, 0), (1, 1)]]
    model = BtgPreorderer.train(sentences * 50, links * 50, method=method, classes=classes)
    assert model.preorder(["drinks", "it"]).tokens == ["it", "drinks"]
    assert model.preorder(["blue", "it"]).tokens == ["blue", "it"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "cky"}, "method"),
        ({"features": "basic"}, "options of the pa method"),
        ({"method": "pa", "beam": 0}, "beam must be from 1"),
        ({"passes": 0}, "passes must be from 1"),
        ({"dev": ([["a", "b"]], [[(0, 0)]])}, "sentence 1: .*tree"),
    ],
)
def test_unsound_options_are_refused(sample, options, message):
    with pytest.raises(InputError, match=message):
        train(sample, **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_corpus_without_links_is_refused(tmp_path, method):
    source, links = write(tmp_path / "source", "a b\nc\n"), write(tmp_path / "links", "\n0-0\n")
    flags = "--method", method, "--source", source, "--align", links, "-o", tmp_path / "model"
    assert "nothing to learn from" in refusal("train", "btg", *flags)
    assert "go together" in refusal("train", "btg", *flags, "--dev-source", source)
    assert not (tmp_path / "model").exists()


@needs_shared("corpora/atis", original_links=True)
@pytest.mark.parametrize(("method", "tau"), [("crf", 92.0), ("pa", 91.0)])
def test_accuracy_on_atis(method, tau):
    atis = SHARED / "corpora" / "atis"
    model = train(atis, "train.en.conllu.gz", "train.align.gz", method=method)
    assert scores(model, atis, "test.en.conllu.gz", "test.align.gz").tau >= tau
