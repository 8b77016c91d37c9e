"""C's dependencies point one way. import-linter holds Python to the same rule."""

import re

from support import ROOT

# A folder may include headers from itself and from the rows above its own.
LAYERS = [
    ["core/base"],
    ["core/formats"],
    ["core/classes", "core/model", "core/order"],
    ["lm", "training/lexicon", "training/mira", "training/symmetrize"],
    ["lm/estimation", "reorder/btg", "reorder/dep", "reorder/edges", "phrase", "flex/lattice"],
    ["phrase/decoder", "phrase/extraction", "flex/rules"],
    ["flex/model"],
    ["flex/decoder"],
    ["kinds"],
]
LEVEL = {folder: level for level, row in enumerate(LAYERS) for folder in row}


def includes():
    for path in (ROOT / "csrc").rglob("*.[ch]"):
        folder = path.parent.relative_to(ROOT / "csrc").as_posix()
        for included in re.findall(r'^#include "(.+)/\w+\.h"', path.read_text(), re.MULTILINE):
            if included != folder:
                yield folder, included


def test_a_folder_includes_only_those_below_it():
    pairs = set(includes())
    assert ("kinds", "reorder/btg") in pairs
    assert not {(folder, other) for folder, other in pairs if LEVEL[other] >= LEVEL[folder]}


def test_the_two_decoders_stay_apart():
    parts = {frozenset(folder.split("/")[0] for folder in pair) for pair in includes()}
    assert {"flex", "phrase"} not in parts
