"""What users stored with a release must work in every later one. Never regenerate these files.

Each folder holds one format version: models trained on the demo's model-labelled sample, and for
each line of its lists of `commands`, what that command printed when the version was released.
"""

import json
import re
import shlex
from pathlib import Path

import pytest

from support import run
from wordorder import JavaError, load
from wordorder.java._cache import interface_classes, mstparser_jars

NUMBER = r"(-?\d+\.?\d*(?:e-?\d+)?)"
CASES = [
    pytest.param(listing.parent, *line.split(" < "), id=f"{listing.parent.name}-{line.split()[0]}")
    for listing in sorted(Path(__file__).parent.glob("*/*commands"))
    for line in listing.read_text().splitlines()
]


def pieces(text):
    return [float(piece) if i % 2 else piece for i, piece in enumerate(re.split(NUMBER, text))]


@pytest.mark.parametrize(("folder", "output", "command"), CASES)
def test_a_stored_file_gives_what_it_gave(folder, output, command):
    if "mstparser" in command:
        try:
            interface_classes(), mstparser_jars()
        except JavaError as error:
            pytest.skip(str(error))
    printed = run(*shlex.split(command), cwd=folder).stdout
    assert pieces(printed) == pytest.approx(pieces((folder / output).read_text()), abs=2e-3)


def test_a_stored_record_keeps_all_its_facts():
    folder = Path(__file__).parent / "v2"
    then = json.loads((folder / "record-dep.info").read_text())
    now = load(folder / "record-dep.wo.xz").info
    assert {key: now[key] for key in then} == then
