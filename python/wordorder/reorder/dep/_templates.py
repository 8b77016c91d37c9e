"""The dep model's feature templates. csrc/reorder/dep/features.c defines their atoms."""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations

Template = tuple[str, ...]

_LABELS = "a.label b.label"
_TAGS = "a.tag b.tag"
_SIDES = "a.side b.side"


def _with_labels(*conjunctions: str) -> list[str]:
    return [f"{conjunction} {_LABELS}" for conjunction in conjunctions]


def _with_labels_or_tags(*atoms: str) -> list[str]:
    return [f"{atom} {pair}" for atom in atoms for pair in (_LABELS, _TAGS)]


# The bias, and every conjunction of one or two labels and tags.
_CORE = [
    " ".join(atoms)
    for size in range(3)
    for atoms in combinations(f"{_LABELS} {_TAGS}".split(), size)
]

# `l` and `t` add no templates. They let labels and tags into the core and into the other groups.
_GROUPS: dict[str, list[str]] = {
    "l": [],
    "t": [],
    "hw": _with_labels_or_tags("a.word", "b.word"),
    "lm": _with_labels_or_tags("a.left.word", "b.left.word"),
    "rm": _with_labels_or_tags("a.right.word", "b.right.word"),
    "dst": _with_labels_or_tags("a.distance", "b.distance"),
    "gap": _with_labels_or_tags("gap.left.word", "gap.right.word"),
    "ctx": [
        *_with_labels(_TAGS, _SIDES, f"{_SIDES} head.tag", f"{_SIDES} head.label", "head.word"),
        *_with_labels("a.size b.size", "gap.size"),
        *_with_labels("a.before.word", "b.after.word", "a.right.tag b.left.tag"),
        *_with_labels("a.previous.label", "a.next.label", "b.previous.label", "b.next.label"),
        f"a.word b.word {_SIDES}",
        "a.word a.inner.word b.label",
        "b.word b.inner.word a.label",
    ],
    "lex": [
        *_with_labels("a.form", "b.form"),
        *(f"{x}{place}.form {x}.label" for x in "ab" for place in ("", ".left", ".right")),
        "a.form a.inner.form",
        "b.form b.inner.form",
        "a.right.form b.left.form",
    ],
}
GROUPS = tuple(_GROUPS)
PAPER_GROUPS = ("l", "t", "hw", "lm", "rm", "dst")


def choose_templates(groups: Collection[str], *, tagged: bool) -> list[Template]:
    """The distinct templates of `groups`. Where the corpus has no tags, classes stand in."""
    unwanted = tuple(
        kind for group, kind in (("l", ".label"), ("t", ".tag")) if group not in groups
    )
    wanted = _CORE + [text for group in GROUPS if group in groups for text in _GROUPS[group]]
    distinct: dict[frozenset[str], Template] = {}
    for text in wanted:
        atoms = [atom for atom in text.split() if not atom.endswith(unwanted)]
        template = tuple(atom if tagged else atom.replace(".tag", ".class") for atom in atoms)
        distinct.setdefault(frozenset(template), template)
    return list(distinct.values())
