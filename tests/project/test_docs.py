"""The manual's examples run, its links lead somewhere, and it names the whole interface."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import wordorder
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_the_examples_run(page, demo, tmp_path):
    folder = shutil.copytree(demo.folder, tmp_path / "sample")
    for linked in ("examples", "moses_ini_examples"):
        (folder / linked).symlink_to(ROOT / linked)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    # A page's Python blocks build on each other, and come after its shell blocks.
    shells = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}
    for language, shell in shells.items():
        script = "\n".join(code for marked, code in blocks(page) if marked == language)
        done = subprocess.run(
            [*shell, script],
            cwd=folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            input=b"",
        )
        assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_every_command_and_public_name_is_listed():
    commands = re.findall(r"^  (\w+)  ", run("--help").stdout, re.MULTILINE)
    manual = (ROOT / "docs/commands.md").read_text()
    assert len(commands) > 10
    assert [command for command in commands if f"`{command}" not in manual] == []
    manual = (ROOT / "docs/python.md").read_text()
    assert [n for n in wordorder.__all__ if getattr(wordorder, n).__name__ not in manual] == []
