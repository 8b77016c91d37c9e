"""Signals, full disks, closed pipes and limits."""

import resource
import signal
import subprocess
import sys

import pytest

from support import COMMAND, refusal, run, write
from wordorder import BtgPreorderer, EdgeModel

TOO_LONG = " ".join(["word"] * 1001)


@pytest.fixture
def training(sample):
    return ["--source", str(sample / "train.en"), "--align", str(sample / "train.align")]


@pytest.fixture
def btg(trained):
    return trained(BtgPreorderer, "train.en")


def start(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **options)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_stops_training_and_spares_the_old_model(training, tmp_path, stop):
    old = write(tmp_path / "model", "the old model")
    with start("train", "edges", *training, "--passes", 10_000, "-o", old) as process:
        assert b"training\n" in iter(process.stderr.readline, b"")
        process.send_signal(stop)
        assert process.wait(timeout=30) == -stop
        assert process.stderr.read() == b""
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the old model"]


def test_a_filter_answers_each_line_at_once_and_stops_on_ctrl_c(btg):
    with start("preorder", btg) as process:
        for line, answer in [(b"he ate the rice .\n", b"he the rice ate .\n"), (b"\n", b"\n")]:
            process.stdin.write(line)
            process.stdin.flush()
            assert sorted(process.stdout.readline().split(b" ")) == sorted(answer.split(b" "))
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == -signal.SIGINT


def test_a_full_disk_spares_the_old_model(training, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    old = write(tmp_path / "model", "the old model")
    done = run("train", "edges", *training, "-o", old, status=1, preexec_fn=limit_file_size)
    assert f"{old}: File too large" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["the old model"]


def test_an_unwritable_model_is_refused_before_training(training, tmp_path):
    message = refusal("train", "edges", *training, "-o", tmp_path / "absent/model")
    assert "cannot write the file" in message
    assert "training" not in message


def test_a_closed_pipe_ends_quietly(btg, tmp_path):
    text = write(tmp_path / "text", "he ate the rice .\n" * 100_000)
    with start("preorder", btg, text) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait(timeout=60) == 0
        assert process.stderr.read() == b""


def test_a_sentence_over_the_limit_is_refused_or_passed_through(btg, trained):
    huge = "x " * 600_000 + "x"
    text = f"he ate .\n{TOO_LONG}\n{huge}\nhe ate .\n"
    refused = refusal("preorder", btg, stdin=f"he ate .\n{TOO_LONG}\n")
    assert "standard input:2: the sentence has 1001 words, over the limit of 1000" in refused
    done = run("preorder", btg, "--pass-over-limit", stdin=text)
    assert done.stdout == text
    assert done.stderr.endswith("over a limit: 2\n")
    edges = run("edges", trained(EdgeModel, "train.en"), "--pass-over-limit", stdin=TOO_LONG)
    assert edges.stdout == "0\t\n\n"


def test_training_can_leave_out_a_sentence_over_the_limit(tmp_path):
    source = write(tmp_path / "source", f"a b\n{TOO_LONG}\n")
    links = write(tmp_path / "links", "0-1 1-0\n0-0\n")
    command = "train", "edges", "--source", source, "--align", links, "-o", tmp_path / "model"
    assert "source:2: the sentence has 1001 words" in refusal(*command)
    assert "over a limit: 1" in run(*command, "--pass-over-limit").stderr


def test_the_c_locale_and_odd_paths_change_nothing(btg, tmp_path):
    text = "彼 ate\u3000the café\u2028 .\n"
    path = write(tmp_path / "mon café.txt", text)
    plain_c = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert run("preorder", btg, path, env=plain_c).stdout == run("preorder", btg, stdin=text).stdout
    assert "thé" in refusal("preorder", btg, tmp_path / "thé", env=plain_c)


def test_importing_and_preordering_load_nothing_heavy(btg):
    program = (
        "import io, sys, wordorder\n"
        "wordorder.load(sys.argv[1]).write_preordered([['a']], io.BytesIO())\n"
        "print({'numpy', 'jpype', 'sklearn', 'sacrebleu', 'tqdm', 'json'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program, btg]) == b"set()\n"


def test_a_model_is_not_written_over_its_training_data(tmp_path):
    source = write(tmp_path / "source", "a b\n")
    data = "--source", source, "--align", write(tmp_path / "links", "0-1 1-0\n")
    assert "also an input" in refusal("train", "btg", *data, "-o", tmp_path / "." / "source")
    assert source.read_text() == "a b\n"


@pytest.mark.parametrize(
    ("target", "message"), [("x\n", "for 1 target words"), ("x y\nz\n", "has no partner")]
)
def test_a_target_that_does_not_fit_is_refused(tmp_path, target, message):
    data = "--source", "-", "--align", write(tmp_path / "links", "0-1 1-0\n")
    command = "train", "edges", *data, "-o", tmp_path / "model", "--target"
    assert message in refusal(*command, write(tmp_path / "target", target), stdin="a b\n")
    run(*command, write(tmp_path / "target", "x y\n"), stdin="a b\n")
