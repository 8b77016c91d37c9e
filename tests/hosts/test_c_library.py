import re
import shlex
import subprocess

import pytest

from support import ROOT, run
from wordorder import load
from wordorder.hosts.c_library import INCLUDE_DIR, LIB_DIR


def compiled(name, tmp_path, *options):
    flags = shlex.split(run("config", *options).stdout)
    command = [
        "cc",
        "-Wall",
        "-Werror",
        ROOT / "examples" / name,
        *flags,
        "-o",
        tmp_path / "program",
    ]
    subprocess.run(command, check=True)
    return tmp_path / "program"


def output_of(*command):
    return subprocess.check_output(command, cwd=ROOT, text=True)


@pytest.mark.parametrize("options", [(), ("--static",)])
def test_the_feature_example_scores_the_papers_path(tmp_path, options):
    program = compiled("feature.c", tmp_path, *options)
    assert output_of(program, "ReorderingStructure path=tests/c/table1.edges") == "3.67\n"


def test_the_preordering_example_agrees_with_python(tmp_path):
    model, words = ROOT / "moses_ini_examples/data/btg.wo", ["he", "ate", "the", "rice", "."]
    printed = output_of(compiled("preorder.c", tmp_path), model, *words)
    assert printed.split() == load(model).preorder(words).tokens != words


def test_the_library_exports_its_header_and_keeps_to_itself():
    library = LIB_DIR / "libwordorder.so"
    header = re.sub(r"/\*.*?\*/", "", (INCLUDE_DIR / "wordorder.h").read_text(), flags=re.DOTALL)
    exported = re.findall(r" \w (\w+)$", output_of("nm", "-D", "--defined-only", library), re.M)
    assert set(exported) == set(re.findall(r"\b(wo_\w+)\(", header))
    linked = re.findall(r"NEEDED.*\[lib(\w+)", output_of("readelf", "-d", library))
    assert set(linked) <= {"c", "m", "pthread", "z"}
    called = set(re.findall(r"U (\w+)", output_of("nm", "-D", "--undefined-only", library)))
    assert not called & {"abort", "exit", "__assert_fail", "printf", "fprintf", "puts", "stderr"}
