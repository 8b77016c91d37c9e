import gzip
import logging
import os
import random
import signal
import subprocess

import pytest

from support import COMMAND, needs_moses, refusal, run, write
from wordorder import BtgPreorderer, DependencyPreorderer, InputError, read_sentences
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.moses_ini import MosesConfig
from wordorder.system import build_system

NOUNS, VERBS = ["cats", "dogs", "R&D", "[x]", "<s>", "mice", "a|b"], ["see", "like", "chase"]


def bitext(size, seed=1):
    """Subject, verb, object into subject, object, verb."""
    rng = random.Random(seed)
    source = [["the", rng.choice(NOUNS), rng.choice(VERBS), rng.choice(NOUNS)] for _ in range(size)]
    target = [[s.upper(), "GA", o.upper(), "O", v.upper()] for _, s, v, o in source]
    return source, target, [[(1, 0), (2, 4), (3, 2)]] * size


def as_text(sentences):
    return "".join(" ".join(tokens) + "\n" for tokens in sentences)


def flags(folder, size=60):
    source, target, _ = bitext(size)
    texts = {"source": as_text(source), "target": as_text(target), "align": "1-0 2-4 3-2\n" * size}
    return [x for name, text in texts.items() for x in (f"--{name}", write(folder / name, text))]


def translate(config, text):
    (tokens,) = PhraseDecoder(config).translate_all([text.split()])
    return " ".join(tokens)


@pytest.fixture
def steps_run(caplog):
    caplog.set_level(logging.INFO, "wordorder.system")

    def build(*arguments, **options):
        caplog.clear()
        build_system(*arguments, **options)
        said = (r.message for r in caplog.records if r.name.endswith("._folder"))
        return [message for message in said if "kept" not in message]

    return build


def test_a_system_translates_and_can_be_moved(tmp_path):
    build_system(tmp_path / "built", *map(iter, bitext(200)))
    moved = (tmp_path / "built").rename(tmp_path / "déplacé 2")
    assert translate(moved / "moses.ini", "the R&D chase a|b") == "R&amp;D GA A&#124;B O CHASE"
    for text in moved.glob("*.gz"):
        text.unlink()
    compiled = moved / "compiled/moses.ini"
    assert translate(compiled, "the R&D chase a|b") == "R&amp;D GA A&#124;B O CHASE"


@pytest.mark.parametrize(("character", "escape"), [("\t", "&#9;"), ("\r", "&#13;")])
def test_a_token_may_hold_a_separator_of_moses_files(tmp_path, character, escape):
    source, target, links = bitext(100)
    source = [[word.replace("|", character) for word in words] for words in source]
    target = [[word.replace("|", character) for word in words] for words in target]
    config = build_system(tmp_path, source, target, links, rounds=0)
    table = gzip.decompress((tmp_path / "phrase-table.gz").read_bytes()).decode()
    assert f"\na{escape}b ||| A{escape}B ||| " in table
    assert character not in table
    translation = PhraseDecoder(config).translate(["the", "cats", "chase", f"a{character}b"])
    assert translation.tokens == ["CATS", "GA", f"A{escape}B", "O", "CHASE"]


def test_only_the_steps_that_a_change_reaches_are_repeated(tmp_path, steps_run):
    source, target, links = bitext(40)
    everything = [
        "development set",
        "phrase tables",
        "language model",
        "compiled tables",
        "weights",
    ]
    assert steps_run(tmp_path, source, target, links) == everything
    assert steps_run(tmp_path, source, target, links) == []
    assert steps_run(tmp_path, source, target, links, seed=2) == ["weights"]
    assert steps_run(tmp_path, source, target, links, lm_order=3) == everything[2:]
    links = [[(1, 0)], *links[1:]]
    assert "language model" not in steps_run(tmp_path, source, target, links, lm_order=3)
    (tmp_path / "reordering-table.gz").unlink()
    assert steps_run(tmp_path, source, target, links, lm_order=3) == ["phrase tables"]
    (tmp_path / "compiled/lm-0.bin").unlink()
    assert steps_run(tmp_path, source, target, links, lm_order=3) == ["compiled tables"]


def test_a_killed_run_resumes_to_the_same_system(tmp_path):
    command = ["system", *flags(tmp_path, 300), "--rounds", 2, "-o"]
    with subprocess.Popen(
        [*COMMAND, *map(str, command), tmp_path / "killed"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert "language model\n" in process.stderr
        process.send_signal(signal.SIGKILL)
    assert "phrase tables: kept" in run(*command, tmp_path / "killed").stderr
    run(*command, tmp_path / "whole")
    files = [
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir() if path.is_file()}
        for name in ("killed", "whole")
    ]
    assert files[0] == files[1] and len(files[0]) == 4


def test_a_piped_bitext_is_aligned_after_preordering(tmp_path):
    pytest.importorskip("eflomal")
    text = as_text([*s, "|||", *t] for s, t, _ in zip(*bitext(100), strict=True)) + "alone |||\n"
    BtgPreorderer.train(*bitext(100)[::2]).save(model := tmp_path / "btg.wo")
    said = run("system", "--source", "-", "--preorderer", model, "-o", tmp_path, stdin=text).stderr
    assert said.index("preordering of train") < said.index("word alignment")
    moved = run("preorder", model, stdin="the cats chase mice").stdout
    assert translate(tmp_path / "moses.ini", moved) == "CATS GA MICE O CHASE"


def test_options_reach_the_files(tmp_path):
    path = build_system(
        tmp_path,
        *bitext(50),
        lm_text=[["ELSE"]],
        only_for=[["cats", "see"]],
        lexicalized_reordering=False,
        distortion_limit=2,
        rounds=0,
    )
    table = gzip.decompress((tmp_path / "phrase-table.gz").read_bytes()).decode()
    assert {line.split(" |||")[0] for line in table.splitlines()} == {"cats", "see"}
    assert b"ELSE" in gzip.decompress((tmp_path / "lm.arpa.gz").read_bytes())
    assert "LexicalReordering0" not in MosesConfig.read(path).weights
    assert "[distortion-limit]\n2\n" in path.read_text()


def test_a_preorderer_moves_the_words_and_their_links(tmp_path, steps_run):
    source, target, links = bitext(100)
    options = {"preorderer": BtgPreorderer.train(source, links), "distortion_limit": 0}
    build_system(tmp_path, source, target, links, max_phrase_length=2, **options)
    moved = run("preorder", tmp_path / "preorderer.wo", stdin="the cats chase R&D").stdout
    assert translate(tmp_path / "moses.ini", moved) == "CATS GA R&amp;D O CHASE"
    assert steps_run(tmp_path, source, target, links, **options) == [
        "phrase tables",
        "compiled tables",
        "weights",
    ]


def test_features_get_their_trees(tmp_path, sample, trained):
    command = ["system", "--target", sample / "train.ja", "--align", sample / "train.align"]
    command += ["--structure", trained(BtgPreorderer), "--rounds", 1, "-o", tmp_path]
    command += ["--soft-preorder", trained(DependencyPreorderer), "--source"]
    assert "train.en:1: the model needs tags" in refusal(*command, sample / "train.en")
    path = tmp_path / "moses.ini"
    assert run(*command, sample / "train.en.conllu").stdout == f"{path}\n"
    assert "[input-factors]\n0\n1\n2\n3\n" in path.read_text()
    sentence = next(iter(read_sentences(sample / "test.en.conllu")))
    assert (
        MosesConfig.read(tmp_path / "compiled/moses.ini").weights == MosesConfig.read(path).weights
    )
    monotone = MosesConfig.read(path).with_options({"distortion-limit": 0})
    scores = PhraseDecoder(monotone).translate(sentence).features
    assert scores["RS0"][0] < -1 and scores["PO0"][0] < -1


def test_a_long_pair_is_refused_or_left_out_whole(tmp_path):
    source, target, links = bitext(20)
    source[3], target[3] = ["lonely"] * 4, ["LONG"] * 1001
    with pytest.raises(InputError, match=r"sentence 4.*over the limit"):
        build_system(tmp_path, source, target, links)
    path = build_system(tmp_path, source, target, links, pass_over_limit=True)
    assert translate(path, "lonely") == "lonely"


def test_bad_input_is_refused_and_harms_nothing(tmp_path):
    own = write(tmp_path / "moses.ini", "mine")
    assert "already holds a moses.ini" in refusal("system", *flags(tmp_path), "-o", tmp_path)
    assert own.read_text() == "mine"
    source, target, links = bitext(12)
    before = build_system(tmp_path / "s", source, target, links).read_bytes()
    for words, arguments, options in [
        ("a newline", ([*source[1:], ["a\nb"] * 4], target, links), {}),
        ("btg or edges to train a model, or a model", bitext(12), {"structure": "bgt"}),
        ("too few", bitext(9), {}),
        ("half a development set", bitext(12), {"dev_source": source}),
        ("from 1 to 20", bitext(12), {"max_phrase_length": 21}),
    ]:
        with pytest.raises(InputError, match=words):
            build_system(tmp_path / "s", *arguments, **options)
    assert (tmp_path / "s/moses.ini").read_bytes() == before


def test_tune_mends_bad_weights_and_writes_elsewhere(tmp_path):
    path = build_system(tmp_path / "system", *bitext(30), max_phrase_length=2, rounds=0)
    MosesConfig.read(path).with_weights({"Distortion0": (5.0,)}).write(path)
    assert translate(path, "the cats chase mice") != "CATS GA MICE O CHASE"
    source, target, _ = bitext(50, seed=2)
    reference, tuned = write(tmp_path / "reference", as_text(target)), tmp_path / "tuned.ini"
    command = "tune", "-f", path, "--source", "-", "--reference", reference, "-o", tuned
    run(*command, stdin=as_text(source))
    assert translate(tuned, "the cats chase mice") == "CATS GA MICE O CHASE"
    assert MosesConfig.read(tuned).weights["UnknownWordPenalty0"] == (1,)
    assert "same length" in refusal(*command, stdin="the cats\n")


@needs_moses
def test_moses_loads_a_system_and_agrees(tmp_path):
    path, text = build_system(tmp_path, *bitext(100)), "the R&amp;D chase a&#124;b"
    command = [os.environ["MOSES_BIN"], "-f", path]
    done = subprocess.run(command, input=text + "\n", cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.strip() == translate(path, text), done.stderr
