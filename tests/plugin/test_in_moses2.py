"""The plugin inside real Moses2.

Its n-best lists show no segmentations, so each entry is paired with the derivations of the built-in
decoder that have its words and its other scores.
"""

import os
import re
import subprocess
from collections import defaultdict
from pathlib import Path

import pytest

from support import ROOT, SHARED, needs_moses2, needs_shared, run, write

pytestmark = needs_moses2
EXAMPLES = ROOT / "moses_ini_examples"
DETAILS = ["-include-segmentation-in-n-best", "-print-alignment-info-in-n-best"]


def moses2(config, *flags, cwd=EXAMPLES):
    command = [Path(os.environ["MOSES2_BIN"]).absolute(), "-f", config, *map(str, flags)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, input="")
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


def values(nbest, name):
    """The feature's values, by each entry's sentence, words, distortion and table scores."""
    found = defaultdict(list)
    for line in nbest.splitlines():
        number, text, features = (field.strip() for field in line.split("|||")[:3])
        scores = {
            label: [*map(float, x.split())]
            for label, x in re.findall(r"(\w+)= ((?:-?\d\S*\s*)+)", features)
        }
        others = [*scores["Distortion0"], *scores["PhrasePenalty0"], *scores["TranslationModel0"]]
        found[number, text, tuple(round(x, 1) for x in others)] += scores[name]
    return found


def assert_values_agree(theirs, ours, name):
    theirs, ours = values(theirs, name), values(ours, name)
    shared = theirs.keys() & ours.keys()
    assert len(shared) > 0.8 * len(theirs) > 0
    errors = [min(abs(x - y) for y in ours[key]) for key in shared for x in theirs[key]]
    assert max(errors) < 0.001


@pytest.mark.parametrize("algorithm", [0, 1])
@pytest.mark.parametrize("config", sorted(EXAMPLES.glob("*.ini")), ids=lambda path: path.stem)
def test_each_example_scores_as_in_the_built_in_decoder(config, algorithm, tmp_path):
    flags = ["-search-algorithm", algorithm, "-n-best-list", tmp_path / "nbest"]
    assert moses2(config, *flags, 5) == moses2(config, *flags, 5, "-threads", 3)
    theirs = (tmp_path / "nbest").read_text()
    run("translate", "-f", config, *flags, 100)
    name = "PO0" if config.stem == "preorder" else "RS0"
    assert_values_agree(theirs, (tmp_path / "nbest").read_text(), name)


def test_a_long_sentence_has_a_state_of_several_words(tmp_path):
    words = (EXAMPLES / "data/input.en").read_text().split() * 4
    text = f"{' '.join(words[:5])}\n{' '.join(words[:70])}\n{' '.join(words[:6])}\n"
    flags = ["-i", write(tmp_path / "in", text), "-dl", 0, "-n-best-list", tmp_path / "nbest"]
    moses2("preorder.ini", *flags, 3)
    theirs = (tmp_path / "nbest").read_text()
    run("translate", "-f", EXAMPLES / "preorder.ini", *flags, 100)
    assert_values_agree(theirs, (tmp_path / "nbest").read_text(), "PO0")


def test_the_future_cost_keeps_a_words_own_scores_from_steering_the_search(tmp_path):
    """Adding a constant to a column changes no ranking, even with room for few hypotheses."""
    shifted = []
    for line in (EXAMPLES / "data/input.edges").read_text().splitlines():
        scores = (f"{float(x) + 50 * (j % 3):.4f}" for j, x in enumerate(line.split()))
        shifted.append(line if "\t" in line else " ".join(scores))
    overwrite = "-feature-overwrite", f"RS0 path={write(tmp_path / 'edges', chr(10).join(shifted))}"
    narrow = "structure-matrices.ini", "-search-algorithm", 1, "-cube-pruning-pop-limit", 2
    assert moses2(*narrow, *overwrite) == moses2(*narrow)


@needs_shared("moses")
@pytest.mark.parametrize(("unaligned", "threads"), [("attach", 1), ("attach", 3), ("skip", 2)])
def test_a_real_system_gives_the_scores_of_rescoring(tmp_path, unaligned, threads):
    system, lists = SHARED / "moses", tmp_path / "nbest"
    feature = f"ReorderingStructure name=RS0 path=test.edges.gz unaligned={unaligned}"
    text = f"{(system / 'moses.ini').read_text()}\nRS0= 0.08\n[feature]\n{feature}\n"
    config, flags = write(tmp_path / "moses.ini", text), ["-i", "input.en", "-n-best-list", lists]
    moses2(config, *flags, 10, "-threads", threads, cwd=system)
    theirs = lists.read_text()
    run("translate", "-f", config, *flags, 100, *DETAILS, cwd=system)
    rescored = run("rescore", "--edges", system / "test.edges.gz", "--unaligned", unaligned, lists)
    assert_values_agree(theirs, rescored.stdout, "RS0")
