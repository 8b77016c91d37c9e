import lzma
import shutil

import pytest

from support import ROOT, refusal, run, write


@pytest.fixture
def examples(tmp_path):
    return shutil.copytree(ROOT / "moses_ini_examples", tmp_path / "mes exemples é")


@pytest.mark.parametrize(
    ("example", "file", "save"),
    [
        (
            "structure-matrices",
            "input.edges",
            lambda data: lzma.compress(data.decode().encode("utf-16")),
        ),
        ("preorder", "btg.wo", lzma.compress),
    ],
)
def test_the_built_in_decoder_takes_a_features_file_in_any_form(examples, example, file, save):
    command, path = ("translate", "-f", examples / f"{example}.ini"), examples / "data" / file
    plain = run(*command).stdout
    write(path, save(path.read_bytes()))
    assert run(*command).stdout == plain
    write(path, "nonsense\n")
    assert str(path) in refusal(*command)


def test_matrices_stay_usable_when_a_sentence_was_passed_over(examples):
    data = examples / "data"
    first, *rest = (data / "input.en").read_text().splitlines(keepends=True)
    long = " ".join(["word"] * 1001)
    write(data / "input.en", "".join([first, f"{long}\n", *rest]))
    matrices = run("edges", data / "btg.wo", data / "input.en", "--pass-over-limit").stdout
    write(data / "input.edges", matrices)
    done = run("translate", "-f", examples / "structure-matrices.ini", "--pass-over-limit")
    lines = done.stdout.splitlines()
    assert (len(lines), lines[1].strip()) == (len(rest) + 2, long)


@pytest.mark.parametrize("saved_as", ["utf-8", "latin-1"])
def test_the_inputs_encoding_does_not_garble_the_matrices(examples, saved_as):
    data = examples / "data"
    write(data / "input.en", "the café .\n".encode("latin-1"))
    matrices = run("edges", data / "btg.wo", data / "input.en", "--encoding", "latin-1").stdout
    write(data / "input.edges", matrices.encode(saved_as))
    done = run("translate", "-f", examples / "structure-matrices.ini", "--encoding", "latin-1")
    assert "café" in done.stdout.split()
