"""The features inside Apache Joshua itself."""

import os
import re
import shutil
import subprocess
from itertools import combinations
from math import inf

import pytest

from benchmarks.joshua_nbest import OUTPUT_FORMAT, moses_entries
from support import ROOT, run, write
from wordorder import (
    BtgPreorderer,
    JavaError,
    java_adapter_classpath,
    load,
    read_sentences,
    rescore,
)

DATA = ROOT / "moses_ini_examples/data"
EXAMPLE = ROOT / "examples/joshua.config"
# The example's system and weights, without our features.
PLAIN = re.sub(r".*(RS0|PO0).*\n", "", EXAMPLE.read_text()).replace(
    "../moses_ini_examples/data/", ""
)
PARSER = """
import org.wordorder.*;

public class Parser implements EdgeScorer {
    private final Model model;
    public Parser(String path) { model = Model.load(java.nio.file.Path.of(path)); }
    public float[][] score(java.util.List<Sentence> batch) { return model.score(batch); }
}
"""


@pytest.fixture(scope="module")
def classpath():
    try:
        return os.pathsep.join(map(str, java_adapter_classpath("joshua")))
    except JavaError as error:
        if os.environ.get("CI") or "Maven" not in str(error):
            raise
        pytest.skip(str(error))


@pytest.fixture
def system(tmp_path):
    return shutil.copytree(DATA, tmp_path / "a system")


def joshua(classpath, system, lines, text, *options, status=0):
    config = write(system / "joshua.config", PLAIN + "".join(f"{line}\n" for line in lines))
    java = ["java", "-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", classpath]
    command = [*java, "org.apache.joshua.decoder.JoshuaDecoder", "-c", config, *options]
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def nbest(classpath, system, features, text):
    """Each feature, at weight 0.2, is named by its key."""
    lines = [
        f"feature-function = {line} -name {name}\n{name} 0.2" for name, line in features.items()
    ]
    options = "-threads", "3", "-top-n", "30", "-output-format", OUTPUT_FORMAT
    return list(moses_entries(joshua(classpath, system, lines, text, *options).stdout))


def values(name, entries):
    return [float(re.search(rf"{name}= (\S+)", entry)[1]) for entry in entries]


def assert_agrees_with_rescore(name, entries, edges, **options):
    listed = write(edges.with_name("nbest"), "".join(f"{entry}\n" for entry in entries))
    expected = values(name, rescore(listed, edges, name=name, **options))
    assert len(set(expected)) > 5
    assert values(name, entries) == pytest.approx(expected, abs=1e-3)


def inversions(entry, order):
    """The pairs of words that the derivation visits against `order`, by the definition."""
    *_, segments, links = entry.split(" ||| ")
    pairs = [tuple(map(int, link.split("-"))) for link in links.split()]
    first_link = dict(sorted(pairs, reverse=True))
    visits = []
    for first, last in re.findall(r"(\d+)-(\d+)=", segments):
        words = range(int(first), int(last) + 1)
        # An unaligned word goes just before the next aligned one, or last.
        keys = {
            w: next((first_link[v] for v in words if v >= w and v in first_link), inf)
            for w in words
        }
        visits += sorted(words, key=keys.get)
    return sum(order.index(a) > order.index(b) for a, b in combinations(visits, 2))


def test_the_scores_are_right_in_every_derivation(classpath, system):
    """Those below the best run through recombined hypotheses, which a wrong state would spoil."""
    text = (DATA / "input.en").read_text() + "\nthe boy a|b x[1] 𠮷é -lsb- cut the fish .\n"
    edges = run("edges", DATA / "btg.wo", "--format", "text", stdin=text).stdout
    edges = write(system / "text.edges", edges)
    features = {
        "File": "ReorderingStructure -path text.edges",
        "Skip": "ReorderingStructure path=text.edges unaligned=skip",
        "Model": "ReorderingStructure -model btg.wo",
        "Order": "Preorder -model btg.wo",
    }
    entries = nbest(classpath, system, features, text)
    numbers = [int(entry.split()[0]) for entry in entries]
    assert set(numbers) == {0, 1, 2, 3, 4, 5, 7}
    assert_agrees_with_rescore("File", entries, edges)
    assert_agrees_with_rescore("Model", entries, edges)
    assert_agrees_with_rescore("Skip", entries, edges, unaligned="skip")
    assert values("Skip", entries) != values("File", entries)

    model = load(DATA / "btg.wo")
    orders = [list(model.preorder(line.split()).order) for line in text.splitlines()]
    counts = [inversions(entry, orders[n]) for entry, n in zip(entries, numbers, strict=True)]
    assert len(set(counts)) > 5
    assert values("Order", entries) == [-count for count in counts]


def test_annotations_reach_a_model_and_a_java_parser(classpath, system):
    text = "".join(
        " ".join(
            f"{word}[tag={tag};head={head};relation={relation}]"
            for word, tag, head, relation in zip(
                s.tokens, s.tags, s.heads, s.relations, strict=True
            )
        )
        + "\n"
        for s in read_sentences(DATA / "input.factors")
    )
    edges = write(
        system / "tree.edges", run("edges", DATA / "edges.wo", DATA / "input.factors").stdout
    )
    javac = ["javac", "-J-XX:TieredStopAtLevel=1", "-cp", classpath]
    subprocess.run([*javac, write(system / "Parser.java", PARSER)], check=True)
    features = {
        "Model": "ReorderingStructure -model edges.wo",
        "Parser": "ReorderingStructure -model edges.wo -scorer Parser",
    }
    entries = nbest(f"{classpath}{os.pathsep}{system}", system, features, text)
    for name in features:
        assert_agrees_with_rescore(name, entries, edges)


@pytest.mark.parametrize(
    ("feature", "message"),
    [
        ("ReorderingStructure -path input.edges", "sentence 0: ReorderingStructure: there is no"),
        ("Preorder -model btg.wo -weight 1", "unknown option 'weight'"),
    ],
)
def test_a_fault_ends_the_run_with_its_cause(classpath, system, feature, message):
    done = joshua(classpath, system, [f"feature-function = {feature}"], "the boy\n", status=2)
    assert message in done.stderr
    assert "Exception" not in done.stderr


def test_what_is_amiss_can_be_a_warning(classpath, system, trained):
    table = re.sub(
        r"\|\|\| [-\d ]+ (\|\|\| [\d ]+\n)", r"||| \1", (DATA / "phrase-table").read_text()
    )
    write(system / "phrase-table", table)
    shutil.copy(trained(BtgPreorderer, "train.en"), system / "new.wo")
    lines = [
        "feature-function = ReorderingStructure -path input.edges -on-error warn",
        "feature-function = Preorder -model new.wo\nPreorder 0.1",
    ]
    text = "der Junge schneidet den Fisch\n" * 20 + (DATA / "input.en").read_text()
    done = joshua(classpath, system, lines, text)
    assert len(done.stdout.splitlines()) == 26
    expected = {"translated without": 20, "no weight": 1, "has word links": 2, "unknown to the": 1}
    assert {warning: done.stderr.count(warning) for warning in expected} == expected
