"""`python -m benchmarks.prepare` on tiny checkouts, and the data folder that it fills."""

import gzip
import os
import subprocess
import sys

import pytest

from benchmarks.prepare import kyoto, plain_text
from benchmarks.prepare.__main__ import PARTS, main
from benchmarks.prepare.files import PreparationError, read_lines, write_lines
from benchmarks.prepare.treebanks import TREEBANKS
from support import ROOT
from wordorder import read_alignments, read_sentences

SIZES = {"train": 30, "dev": 3, "test": 2}


def put(path, lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def tree(name, *words):
    rows = (
        f"{number}\t{word}\tlemma\tNOUN\tNN\tCase=Nom\t{number - 1}\tdep\t_\tSpaceAfter=No"
        for number, word in enumerate(words, 1)
    )
    return [f"# sent_id = {name}", f"# text = {' '.join(words)}", *rows, ""]


@pytest.fixture
def checkouts(tmp_path):
    """Of atis and multi30k. A sentence's length tells its part."""
    folder = tmp_path / "checkouts"
    published = "train", "val", "test_2016_flickr"
    for length, ((part, size), name) in enumerate(zip(SIZES.items(), published, strict=True), 1):
        for path, first in ("UD_English-Atis/en", "To"), ("UD_Turkish-Atis/tr", "İzmir'e"):
            trees = (tree(n, first, *[f"w{n}"] * length) for n in range(size))
            put(folder / f"{path}_atis-ud-{part}.conllu", (line for t in trees for line in t))
        for language, line in ("en", "a man  &apos;s hat . it is red . "), ("de", "ein hut ."):
            put(folder / f"dataset/data/task1/tok/{name}.lc.norm.tok.{language}", [line] * size)
    return folder


@pytest.fixture(scope="module")
def pipeline(tmp_path_factory):
    """A real parser, though untrained."""
    nlp = pytest.importorskip("spacy").blank("en")
    nlp.add_pipe("parser").add_label("dep")
    nlp.initialize()
    nlp.to_disk(folder := tmp_path_factory.mktemp("spacy"))
    return folder


def prepare(checkouts, *flags):
    main([str(checkouts), "--data", str(checkouts.parent / "data"), "--only", *map(str, flags)])
    return checkouts.parent / "data"


def refusal(checkouts, *flags):
    with pytest.raises(SystemExit) as stop:
        prepare(checkouts, *flags)
    assert not list(checkouts.parent.glob("data/*/*"))
    return stop.value.code


def test_atis_is_lowered_and_aligned_and_a_second_run_makes_only_what_is_missing(checkouts):
    pytest.importorskip("eflomal")
    folder = prepare(checkouts, "atis") / "corpora/atis"
    assert read_lines(folder / "test.tr.gz") == ["izmir'e w0 w0 w0", "izmir'e w1 w1 w1"]
    assert read_lines(folder / "dev.en.conllu.gz")[0] == "1\tto\t_\tNOUN\t_\t_\t0\tdep\t_\t_"
    for length, (part, size) in enumerate(SIZES.items(), 1):
        for suffix in "align", "gdfa":
            links = list(read_alignments(folder / f"{part}.{suffix}.gz"))
            assert len(links) == size
            assert all(max(link) <= length for sentence in links for link in sentence)
    assert any(read_alignments(folder / "train.gdfa.gz"))

    (folder / "dev.align.gz").unlink()
    kept = {path: path.stat().st_ino for path in folder.iterdir()}
    prepare(checkouts.with_name("gone"), "atis")
    assert set(folder.iterdir()) == {*kept, folder / "dev.align.gz"}
    assert {path: path.stat().st_ino for path in kept} == kept

    (folder / "dev.tr.gz").unlink()
    with pytest.raises(SystemExit, match=r"dev\.tr\.gz is missing; remove"):
        prepare(checkouts, "atis")


def test_multi30k_and_added_text_get_one_tree_a_line(checkouts, pipeline):
    pytest.importorskip("eflomal")
    folder = prepare(checkouts, "multi30k", "--spacy", pipeline) / "corpora/multi30k"
    write_lines(folder / "gold-dev.en.gz", ["one . two ."])
    prepare(checkouts, "multi30k", "--spacy", pipeline)
    assert read_lines(folder / "dev.en.gz") == ["a man 's hat . it is red ."] * SIZES["dev"]
    for part in *PARTS, "gold-dev":
        trees = list(read_sentences(folder / f"{part}.en.conllu.gz"))
        assert [" ".join(each.tokens) for each in trees] == read_lines(folder / f"{part}.en.gz")
        assert {each.heads.count(0) for each in trees} == {1}


def test_treebanks_join_dev_and_test_without_misc(checkouts):
    for language, repository in TREEBANKS.items():
        folder = checkouts / repository.split("/")[1]
        for part in "dev", "test":
            name = f"{language}_{repository.split('-')[1].lower()}-ud-{part}.conllu"
            put(folder / name, tree(part, "Word"))
    folder = prepare(checkouts, "treebanks") / "treebanks"
    assert read_lines(folder / "en.conllu.gz") == tree("dev", "Word")
    row = "1\tWord\tlemma\tNOUN\tNN\tCase=Nom\t0\tdep\t_\t_"
    expected = f"# sent_id = dev\n{row}\n\n# sent_id = test\n{row}\n\n"
    assert gzip.decompress((folder / "ko.conllu.gz").read_bytes()).decode() == expected


def test_what_is_missing_is_named_before_any_work(checkouts, monkeypatch):
    pytest.importorskip("eflomal")
    assert "clone venali/BilingualCorpus" in refusal(checkouts, "atis", "kyoto")
    monkeypatch.setitem(sys.modules, "eflomal", None)
    assert "needs eflomal; in the clone, run pip install" in refusal(checkouts, "atis")


@pytest.mark.parametrize(
    ("name", "message"), [("no_such_model", "no such model"), ("blank:en", "has no parser")]
)
def test_a_pipeline_that_cannot_parse_is_refused(checkouts, name, message):
    pytest.importorskip("spacy")
    assert message in refusal(checkouts, "multi30k", "--spacy", name)


@pytest.mark.parametrize(
    ("path", "lines", "message"),
    [
        ("UD_Turkish-Atis/tr_atis-ud-dev.conllu", tree("other", "a"), "different sentences in dev"),
        ("UD_Turkish-Atis/tr_atis-ud-dev.conllu", ["<html>"], "conllu:1: this is not CoNLL-U"),
        ("dataset/data/task1/tok/val.lc.norm.tok.de", ["a"], "3 sentences and 1 translations"),
    ],
)
def test_a_damaged_checkout_leaves_nothing(checkouts, pipeline, path, lines, message):
    pytest.importorskip("eflomal")
    put(checkouts / path, lines)
    corpus = "atis" if "Atis" in path else "multi30k"
    assert message in refusal(checkouts, corpus, "--spacy", pipeline)


def test_kyoto_is_split_by_article():
    def pair(name, english=3, japanese=3):
        return " ".join([name] * english), " ".join(["語"] * japanese)

    a, b, c, d, e, f = map(pair, "abcdef")
    unfit = [pair("x", 2), pair("x", 3, 9), pair("x", 51, 51), pair("x", 50, 61)]
    articles = [[unfit[0], a, b], [c, d], [*unfit, pair("a", 3, 4), b, e, f]]
    found = kyoto.split(articles, {"test": (2, 2), "train": (2, None)})
    assert found == {"test": [a, c], "train": [b, e]}
    with pytest.raises(PreparationError, match="3 of 4 sentences for train"):
        kyoto.split(articles, {"test": (2, 2), "train": (4, None)})


def test_kyoto_takes_checked_translations_from_articles_that_are_not_held_out(tmp_path):
    sentence = "<sen><j>寺</j><e>draft</e><cmt/><e>checked</e><cmt/></sen>"
    for name in "BDS00001", "BDS00003", "BDS00013", "GNM00155":
        article = f"<art><tit><j>題</j><e>title</e></tit><par>{sentence}</par></art>"
        put(tmp_path / f"wiki_corpus_2.01/{name[:3]}/{name}.xml", [article])
    drawn = kyoto.drawn_articles(tmp_path)
    assert [path.stem for path in drawn] == ["BDS00001", "BDS00013"]
    assert kyoto.read_article(drawn[0]) == [("checked", "寺")]


def test_tanakas_dev_and_test_gain_the_end_of_train(tmp_path):
    pytest.importorskip("ja_ginza", reason="install the extra 'corpora'")
    for part, size in {"train": 3502, "dev": 1, "test": 1}.items():
        put(tmp_path / f"{part}.en", (f"{part} {number}" for number in range(size)))
        put(tmp_path / f"{part}.ja", ["彼 は 走 っ た 。"] * size)
    files = plain_text.tanaka(tmp_path)
    assert files["train.en"] == ["train 0", "train 1"]
    assert files["dev.en"] == ["dev 0", *(f"train {n}" for n in range(2, 1002))]
    assert files["test.en"] == ["test 0", *(f"train {n}" for n in range(1002, 3502))]
    assert files["dev.ja"] == ["彼 は 走っ た 。"] * 1001


def test_tests_and_benchmarks_take_the_data_folder_from_the_environment(tmp_path):
    def python(*words):
        environment = {**os.environ, "WORDORDER_DATA": str(tmp_path / "absent")}
        command = [sys.executable, "-m", *map(str, words)]
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    tests = python("pytest", "tests/hosts/test_rescore.py", "-k", "real_moses")
    assert f"{tmp_path}/absent/moses is absent; set WORDORDER_DATA" in tests.stdout
    assert f"{tmp_path}/absent is no folder" in python("benchmarks.dep", "--work", tmp_path).stderr
