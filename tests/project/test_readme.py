"""The README's commands run in their order, in one shell, and print what it shows."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from plugin.moses_tree import write_moses_tree
from support import ROOT, needs_moses, write

README = (ROOT / "README.md").read_text()
BIN = Path(sys.executable).parent
# One would run these tests again, and the other builds Moses itself.
NEVER_RUN = ("make test", "(cd ~/mosesdecoder && ./bjam)")
SET_UP = ("make demo", ". .venv/bin/activate", "pip install")
# A command goes on in the indented lines below it. Any other lines are its output.
COMMAND = re.compile(r"^\$ (.*\n(?: .*\n)*)((?:[^$].*\n)*)", re.MULTILINE)


def commands():
    """Each command, with the lines that the README shows as its output."""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", README, re.MULTILINE | re.DOTALL):
        if language == "pycon":
            yield f"printf %s {shlex.quote(block)} > session; python -m doctest session >&2\n", []
        else:
            assert language == "console"
            assert block.startswith("$ ")
            yield from ((command, shown.splitlines()) for command, shown in COMMAND.findall(block))


def follow_readme(clone, scratch, *, moses, path, left_out):
    """`moses` is the decoder to run, and `left_out` holds the beginnings of commands to skip."""
    moses_tree = write_moses_tree(scratch / "mosesdecoder")
    (moses_tree / "bin").mkdir()
    (moses_tree / "bin/moses").symlink_to(Path(moses).absolute())
    steps = [step for step in commands() if not step[0].startswith(left_out)]
    script = "".join(
        f'{{ {command}}} > "$SCRATCH/{number}.out"\n' for number, (command, _) in enumerate(steps)
    ).replace("~/", '"$SCRATCH"/')
    done = subprocess.run(
        ["bash", "-eo", "pipefail", write(scratch / "readme.sh", script)],
        cwd=clone,
        env={**os.environ, "PATH": os.pathsep.join(path), "SCRATCH": str(scratch)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    for number, (command, shown) in enumerate(steps):
        if shown:
            # Moses ends each translation with a space.
            printed = (scratch / f"{number}.out").read_text().splitlines()
            assert [line.rstrip() for line in printed] == shown, command
    assert (moses_tree / "moses/FF/wordorder").is_dir()


@pytest.mark.parametrize(
    "moses",
    [
        pytest.param(BIN / "wordorder-translate", id="built-in decoder"),
        pytest.param(os.environ.get("MOSES_BIN"), id="Moses", marks=needs_moses),
    ],
)
def test_the_commands_print_what_is_shown(moses, tmp_path):
    clone = tmp_path / "clone"
    clone.mkdir()
    (clone / "examples").symlink_to(ROOT / "examples")
    path = [str(BIN), *os.get_exec_path()]
    follow_readme(clone, tmp_path, moses=moses, path=path, left_out=NEVER_RUN + SET_UP)


@pytest.mark.skipif(not os.environ.get("TEST_PACKAGES"), reason="takes minutes; set TEST_PACKAGES")
def test_a_new_clone_needs_nothing_but_the_commands_shown(tmp_path):
    clone = tmp_path / "clone"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    path = [folder for folder in os.get_exec_path() if Path(folder) != BIN]
    moses = clone / ".venv/bin/wordorder-translate"
    follow_readme(clone, tmp_path, moses=moses, path=path, left_out=NEVER_RUN)


def test_no_command_is_overlooked():
    found = [command for command, _ in commands() if "doctest" not in command]
    assert len(found) == README.count("\n$ ")


def test_every_page_of_the_manual_is_linked():
    pages = [*ROOT.glob("docs/*.md"), *ROOT.glob("docs/methods/*.md")]
    assert [page for page in pages if f"]({page.relative_to(ROOT)})" not in README] == []
