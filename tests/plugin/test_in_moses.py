"""The plugin inside real Moses."""

import gzip
import os
import re
import subprocess
from pathlib import Path

import pytest

from plugin.nbest import structure_scores
from support import ROOT, SHARED, needs_moses, needs_shared, run, write

pytestmark = needs_moses
EXAMPLES = ROOT / "moses_ini_examples"
FULL_LISTS = ["-include-segmentation-in-n-best", "true", "-print-alignment-info-in-n-best", "true"]


def moses(config, *flags, cwd=EXAMPLES, status=0):
    command = [Path(os.environ["MOSES_BIN"]).absolute(), "-f", config, *map(str, flags)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, input="")
    assert done.returncode == status, done.stderr[-2000:]
    return done


def nbest(config, tmp_path, *flags, **options):
    moses(config, "-n-best-list", tmp_path / "nbest", 10, *FULL_LISTS, *flags, **options)
    return (tmp_path / "nbest").read_text().splitlines()


def assert_rescoring_agrees(lines, edges, unaligned="attach"):
    options = "--edges", edges, "--unaligned", unaligned
    rescored = run("rescore", *options, stdin="\n".join(lines)).stdout.splitlines()
    expected = [score for _, score in structure_scores(rescored)]
    assert len(expected) > 10
    assert [score for _, score in structure_scores(lines)] == pytest.approx(expected, abs=0.001)


def changed_example(tmp_path, old, new):
    text = (EXAMPLES / "structure-matrices.ini").read_text()
    assert old in text
    return write(tmp_path / "moses.ini", text.replace(old, new))


@pytest.mark.parametrize("config", sorted(EXAMPLES.glob("*.ini")), ids=lambda path: path.stem)
def test_each_example_runs_alike_on_one_thread_and_several(config):
    translations = moses(config).stdout
    assert translations.count("\n") == (EXAMPLES / "data/input.en").read_text().count("\n")
    assert moses(config, "-threads", 3).stdout == translations


@pytest.mark.parametrize(
    ("example", "model", "source"),
    [("structure-model", "edges.wo", "input.factors"), ("structure-btg", "btg.wo", "input.en")],
)
def test_a_model_in_the_decoder_gives_the_matrices_of_the_command(tmp_path, example, model, source):
    matrices = run("edges", EXAMPLES / "data" / model, EXAMPLES / "data" / source).stdout
    lines = nbest(f"{example}.ini", tmp_path)
    assert_rescoring_agrees(lines, write(tmp_path / "edges", matrices))


def test_a_matrix_is_found_by_its_words_and_not_its_number(tmp_path):
    lines = (EXAMPLES / "data/input.en").read_text().splitlines(keepends=True)
    backwards = write(tmp_path / "input", "".join(lines[::-1]))
    forwards = moses("structure-matrices.ini").stdout.splitlines()
    found = moses("structure-matrices.ini", "-input-file", backwards).stdout.splitlines()
    assert found == forwards[::-1]


def test_the_future_cost_keeps_a_words_own_scores_from_steering_the_search(tmp_path):
    """Adding a constant to a column changes no ranking, even with room for one hypothesis."""
    shifted = []
    for line in (EXAMPLES / "data/input.edges").read_text().splitlines():
        scores = (f"{float(x) + 50 * (j % 3):.4f}" for j, x in enumerate(line.split()))
        shifted.append(line if "\t" in line else " ".join(scores))
    matrices = write(tmp_path / "edges", "\n".join(shifted))
    config = changed_example(tmp_path, "data/input.edges", str(matrices))
    assert moses(config, "-s", 1).stdout == moses("structure-matrices.ini", "-s", 1).stdout


@pytest.mark.parametrize("threads", [1, 2])
def test_mistakes_get_clear_errors(tmp_path, threads):
    def error(config, *flags):
        return moses(config, "-threads", threads, *flags, status=1).stderr

    unknown = changed_example(tmp_path, "name=RS0", "name=RS0 colour=red")
    assert "RS0: unknown option 'colour'" in error(unknown)
    unseen = write(tmp_path / "input", "a new sentence\n")
    message = error("structure-matrices.ini", "-input-file", unseen)
    assert "no matrix for the sentence 'a new sentence'" in message
    entries = (EXAMPLES / "data/phrase-table").read_text().splitlines()
    table = write(
        tmp_path / "table", "".join("|||".join(e.split("|||")[:3]) + "\n" for e in entries)
    )
    linkless = changed_example(tmp_path, "data/phrase-table", str(table))
    assert "the phrase table has no word links" in error(linkless)


@needs_shared("moses")
@pytest.mark.parametrize(("unaligned", "threads"), [("attach", 1), ("skip", 2)])
def test_the_reference_scores_are_reproduced(tmp_path, unaligned, threads):
    system = SHARED / "moses"
    feature = f"ReorderingStructure name=RS0 path=test.edges.gz unaligned={unaligned}"
    text = re.sub(
        r"^Distortion$", f"Distortion\n{feature}", (system / "moses.ini").read_text(), flags=re.M
    )
    config = write(tmp_path / "moses.ini", f"{text}\nRS0= 0.08\n")
    lines = nbest(config, tmp_path, "-input-file", "input.en", "-threads", threads, cwd=system)
    with gzip.open(system / f"nbest.{unaligned}.gz", "rt") as file:
        reference = dict(structure_scores(file))
    common = [(score, reference[key]) for key, score in structure_scores(lines) if key in reference]
    assert len(common) > 1500
    assert max(abs(ours - theirs) for ours, theirs in common) < 0.001
    assert_rescoring_agrees(lines, system / "test.edges.gz", unaligned)
