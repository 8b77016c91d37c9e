"""`translate` as the decoder of Moses' tuning script."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from phrase.oracle import CONFIG, RandomSystem
from support import needs_moses, run, write
from wordorder import (
    MosesConfig,
    PhraseDecoder,
    build_system,
    load,
    read_alignments,
    read_sentences,
)
from wordorder.evaluation.translation import score_translations
from wordorder.reorder.btg import BtgPreorderer

DECODER = Path(sys.executable).with_name("wordorder-translate")
OVERRIDES = [
    *("-weight-overwrite", "LM= 0.25 TM= x -0.5"),
    *("-feature-overwrite", "TM table-limit=1", "WordPenalty0 tuneable=false"),
    *("-feature-add", "KENLM name=Second path=lm", "-weight-add", "Second= 0.125", "LM= 9"),
]
OVERRIDDEN = (
    CONFIG.replace("name=TM", "name=TM table-limit=1")
    .replace("\nWordPenalty\n", "\nWordPenalty tuneable=false\n")
    .replace("[weight]", "KENLM name=Second path=lm\n[weight]")
    + "\nLM= 0.25\nTM= 0.2 -0.5\nSecond= 0.125\n"
)


@pytest.fixture
def path(tmp_path):
    return RandomSystem(tmp_path, 0).path


def test_overriding_flags_act_like_the_lines_that_they_stand_for(path, tmp_path):
    edited = write(tmp_path / "edited.ini", OVERRIDDEN)
    flags, text = ["-n-best-list", "-", 9], "p q r\nq q\n"
    expected = run("translate", "-f", edited, *flags, stdin=text).stdout
    assert "Second= " in expected
    assert run("translate", "-f", path, *flags, *OVERRIDES, stdin=text).stdout == expected


def test_overriding_sections_hold_in_python(path):
    config = MosesConfig.read(write(path, f"{CONFIG}\n[weight-overwrite]\nTM= x 7\n"))
    decoder = PhraseDecoder(config)
    assert decoder.weights["TM"] == decoder.with_config(config).weights["TM"] == (0.2, 7)
    assert decoder.with_weights({"TM": [1, 2]}).weights["TM"] == (1, 2)


def test_weights_are_shown_in_the_order_of_an_nbest_entry(path):
    done = subprocess.run([DECODER, "-config", path, "-show-weights"], capture_output=True)
    shown = done.stdout.decode().splitlines()
    assert {"UnknownWordPenalty0 UNTUNEABLE", "TM= 0.200000 0.300000"} < set(shown)
    entry = run("translate", "-f", path, "-n-best-list", "-", 1, stdin="p\n").stdout
    labels = [[item for item in text.split() if "=" in item] for text in (" ".join(shown), entry)]
    assert labels[0] == labels[1]


@needs_moses
def test_weights_are_shown_as_moses_shows_them(path, tmp_path):
    flags = ["-f", path, "-input-factors", "0", "-mapping", "0 T 0", "-show-weights", *OVERRIDES]
    moses = subprocess.run([os.environ["MOSES_BIN"], *flags], capture_output=True, cwd=tmp_path)
    assert run("translate", *flags).stdout == moses.stdout.decode()


@pytest.mark.parametrize("long_name", [True, False])
def test_a_section_with_a_short_name_has_no_effect_and_says_so(path, caplog, long_name):
    text = CONFIG if long_name else CONFIG.replace("[distortion-limit]\n6", "")
    plain = PhraseDecoder(write(path, text))
    short = PhraseDecoder(write(path, f"{text}\n[dl]\n0\n[s]\n200\n[threads]\n2\n[v]\n0\n"))
    assert short.nbest([*"pqr"], 50) == plain.nbest([*"pqr"], 50)
    (warning,) = caplog.messages
    assert "[dl] has no effect, as in Moses; put its value in [distortion-limit]" in warning
    monotone = short.with_config(short.config.with_options({"dl": 0}))
    assert monotone.nbest([*"pqr"], 50) != plain.nbest([*"pqr"], 50)


def test_an_absolute_copy_works_from_any_folder(path, tmp_path):
    run("moses", "absolutize", path, "-o", tmp_path / "copy.ini")
    text = (tmp_path / "copy.ini").read_text()
    assert text.count("path=") == text.count(f"path={tmp_path}/") == 3


@pytest.mark.skipif(
    not (os.environ.get("MOSES_SCRIPTS") and os.environ.get("MOSES_BIN")),
    reason="set MOSES_SCRIPTS to Moses' scripts, and MOSES_BIN to a Moses that has mert beside it",
)
def test_moses_script_tunes_a_system_folder(sample, trained, tmp_path):
    train = [read_sentences(sample / f"train.{side}") for side in ("en", "ja")]
    model = load(trained(BtgPreorderer, "train.en"))
    links = read_alignments(sample / "train.align")
    built = build_system(tmp_path / "system", *train, links, soft_preorder=model, rounds=0)
    source, reference = (
        write(tmp_path / side, "".join((sample / f"dev.{side}").read_text().splitlines(True)[:40]))
        for side in ("en", "ja")
    )
    start = MosesConfig.read(built).with_weights({"PO0": [-0.05], "WordPenalty0": [0.3]})
    start.write(tmp_path / "start.ini", absolute=True)
    script = Path(os.environ["MOSES_SCRIPTS"]).absolute() / "training/mert-moses.pl"
    options = ["--mertdir", Path(os.environ["MOSES_BIN"]).absolute().parent, "--nbest", "20"]
    options += ["--maximum-iterations", "4", "--random-restarts", "2", "--predictable-seeds"]
    command = [script, source, reference, DECODER, "start.ini", "--decoder-flags", "-v 0 -s 50"]
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]

    def bleu(config):
        translations = PhraseDecoder(config).translate_all(read_sentences(source))
        return score_translations(read_sentences(reference), list(translations))[0].bleu

    assert bleu(tmp_path / "mert-work/moses.ini") > bleu(start) + 5
