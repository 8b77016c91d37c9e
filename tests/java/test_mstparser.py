import json
import os
import subprocess
import zipfile

import numpy as np
import pytest

from reorder.edges.trees import spanning_tree
from support import refusal, run, write
from wordorder import read_matrices, read_sentences

SENTENCES = 30


@pytest.fixture(scope="module")
def corpus(sample, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mst: é")
    trees = (sample / "train.en.conllu").read_text().split("\n\n")[:SENTENCES]
    links = (sample / "train.align").read_text().splitlines(keepends=True)[:SENTENCES]
    write(folder / "source", "\n\n".join(trees).replace("yesterday", "1984") + "\n\n")
    write(folder / "links", "".join(links))
    return folder


@pytest.fixture(scope="module")
def data(corpus):
    return "--source", corpus / "source", "--align", corpus / "links"


@pytest.fixture(scope="module")
def model(jars, corpus, data):
    (corpus / "tmp").mkdir()
    options = "--engine", "mstparser", "--passes", 2, "-o", corpus / "model.wo"
    done = run("train", "edges", *data, *options, env={**os.environ, "TMPDIR": str(corpus / "tmp")})
    assert done.stdout == ""
    assert not list((corpus / "tmp").iterdir())
    return corpus / "model.wo"


def mended_trove(jar, copy):
    """MSTParser's command line runs only on a trove whose map gives -1 for a missing key."""
    gives_zero, gives_minus_one = b"\x1c\x9c\0\x07\x03", b"\x1c\x9c\0\x07\x02"
    with zipfile.ZipFile(jar) as original, zipfile.ZipFile(copy, "w") as mended:
        name = "gnu/trove/TObjectIntHashMap.class"
        assert original.read(name).count(gives_zero) == 1
        mended.writestr(name, original.read(name).replace(gives_zero, gives_minus_one))
    return copy


@pytest.fixture(scope="module")
def own_run(jars, corpus, data, tmp_path_factory):
    """A folder with the model and the parses of MSTParser's own command line."""
    folder = tmp_path_factory.mktemp("own")
    write(folder / "in", run("structure", *data, "--output", "conllu").stdout)
    classpath = os.pathsep.join(map(str, [mended_trove(jars[1], folder / "trove.jar"), *jars]))
    arguments = "train train-file:in iters:2 decode-type:non-proj test test-file:in output-file:out"
    java = ["java", "-cp", classpath, "mstparser.DependencyParser", *arguments.split()]
    subprocess.run(java, cwd=folder, check=True, capture_output=True)
    return folder


def matrices(tmp_path, *arguments):
    return [m for _, m in read_matrices(write(tmp_path / "edges", run("edges", *arguments).stdout))]


def test_the_engine_is_mstparser_itself(model, own_run, corpus, jars, tmp_path):
    ours = matrices(tmp_path, model, corpus / "source")
    options = "--engine", "mstparser", "--classpath", os.pathsep.join(map(str, jars))
    theirs = matrices(tmp_path, own_run / "dep.model", corpus / "source", *options)
    parses = list(read_sentences(own_run / "out"))
    assert len(ours) == len(theirs) == len(parses) == SENTENCES
    for our_matrix, their_matrix, parse in zip(ours, theirs, parses, strict=True):
        np.testing.assert_allclose(our_matrix, their_matrix, atol=2e-4)
        assert spanning_tree(our_matrix) == parse.heads


def test_the_model_is_scored_like_any_other(model, data):
    assert json.loads(run("eval", "edges", model, *data, "--json").stdout)["uas"] > 80
    assert "needs tags and a dependency tree" in refusal("edges", model, stdin="he ate\n")


def test_a_serialised_file_is_opened_only_on_request_and_only_as_a_model(own_run, tmp_path):
    assert "--engine mstparser" in refusal("edges", own_run / "dep.model", stdin="a\n")
    date = b"\xac\xed\0\5sr\0\x0ejava.util.Datehj\x81\x01KYt\x19\x03\0\0xpw\x08" + bytes(8) + b"x"
    other = write(tmp_path / "other", date)
    assert "REJECTED" in refusal("edges", other, "--engine", "mstparser", stdin="a\n")


def test_an_altered_jar_is_not_used(model, jars, tmp_path):
    write(tmp_path / jars[0].name, jars[0].read_bytes() + b"x")
    without_maven = {**os.environ, "WORDORDER_CACHE": str(tmp_path), "PATH": ""}
    message = refusal("edges", model, stdin="a|X|_|0:root\n", env=without_maven)
    assert "install maven, or pass --classpath" in message
