"""The sample's own links are right by construction, so they judge what the aligner finds."""

import logging
from itertools import islice

import pytest

from support import refusal, run, write
from wordorder import (
    BtgPreorderer,
    EdgeModel,
    InputError,
    align_words,
    build_system,
    load,
    read_alignments,
    read_sentences,
    score_orders,
)
from wordorder.align import _chunks

pytest.importorskip("eflomal")


@pytest.fixture(scope="module")
def pairs(sample):
    files = [read_sentences(sample / name) for name in ("train.en.conllu", "train.ja")]
    return [list(islice(file, 400)) for file in [*files, read_alignments(sample / "train.align")]]


def precision(found, right):
    shared = sum(len(set(ours) & set(theirs)) for ours, theirs in zip(found, right, strict=True))
    return shared / sum(map(len, found))


@pytest.mark.parametrize("method", ["intersection", "grow-diag-final-and"])
@pytest.mark.parametrize("start", ["head-final", "head-initial", "model"])
def test_links_come_back_in_the_original_positions(pairs, trained, start, method):
    source, target, right = pairs
    given = trained(BtgPreorderer) if start == "model" else start
    links = align_words(source, target, start=given, method=method)
    assert links.start == start
    assert precision(links, right) > (0.8 if method == "intersection" else 0.55)


def test_chunks_share_priors_and_stay_in_step(pairs, monkeypatch):
    source, target, right = (part[:303] for part in pairs)
    monkeypatch.setattr(_chunks, "CHUNK_SIZE", 40)
    links = list(align_words(source, target, start="head-final"))
    assert precision(links[150:], right[150:]) > 0.8


def test_auto_finds_a_head_final_language_and_says_so(pairs, caplog):
    source, target, _ = pairs
    with caplog.at_level(logging.INFO, "wordorder"):
        assert align_words(source, target, start="auto").start == "head-final"
    assert "start: head-final" in caplog.text


def test_auto_leaves_a_language_of_the_same_order_alone(pairs):
    source = pairs[0]
    target = [[word[::-1] for word in sentence.tokens] for sentence in source]
    assert align_words(source, target, start="auto").start == "unchanged"


def test_auto_copes_with_next_to_no_text():
    assert len(align_words([["a"], []], [["b"], ["c"]], start="auto")) == 2


def test_train_learns_from_a_plain_bitext_with_no_flag(sample, tmp_path):
    sides = [(sample / name).read_text().splitlines() for name in ("train.en", "train.ja")]
    bitext = "".join(f"{s} ||| {t}\n" for s, t in zip(*sides, strict=True))
    done = run("train", "btg", "--source", "-", "-o", tmp_path / "m.wo", stdin=bitext)
    assert "learned from a sample" in done.stderr
    orders = load(tmp_path / "m.wo").preorder_all(read_sentences(sample / "test.en"))
    assert score_orders(read_alignments(sample / "test.align"), orders).tau > 93


def test_a_start_that_cannot_be_used_is_refused(pairs, trained, tmp_path):
    plain = [["a"]], [["b"]]
    with pytest.raises(InputError, match="head-final start needs trees"):
        align_words(*plain, start="head-final")
    with pytest.raises(InputError, match="model needs trees"):
        align_words(*plain, start=trained(BtgPreorderer))
    with pytest.raises(InputError, match="btg or dep model"):
        align_words(*pairs[:2], start=trained(EdgeModel))
    with pytest.raises(InputError, match="auto, unchanged, head-final"):
        align_words(*plain, start="headfinal")
    text, links = write(tmp_path / "text", "a b\n"), write(tmp_path / "links", "0-1 1-0\n")
    given = ["--source", text, "--target", text, "--align", links, "--start", "auto"]
    for command in (["train", "btg"], ["system"]):
        assert "--start" in refusal(*command, *given, "-o", tmp_path / "out")


def test_a_system_trains_its_structure_model_on_its_own_links(pairs, tmp_path):
    source, target, _ = pairs
    config = build_system(tmp_path, source, target, structure="btg", start="head-final", rounds=0)
    assert "ReorderingStructure" in config.read_text()
    own = BtgPreorderer.train(source, read_alignments(tmp_path / "work/aligned.links"))
    stored = load(tmp_path / "structure.wo")
    assert (stored.edges(source[0]) == own.edges(source[0])).all()
