import io
import pickle
import random
import sys
from itertools import product

import pytest

from align.bitexts import bitext_of
from support import refusal, run, write
from wordorder import WordLinks, WordOrderError, align_words
from wordorder.align._eflomal import symmetrize


def literal_grow_diag_final_and(forward, reverse, n, m):
    links = forward & reverse
    cells = [(i, j) for j, i in product(range(m), range(n))]
    steps = [(0, -1), (-1, 0), (0, 1), (1, 0), (-1, -1), (1, -1), (-1, 1), (1, 1)]

    def unlinked(i, j):
        return [all(i != k for k, _ in links), all(j != k for _, k in links)]

    for _ in cells:
        for (i, j), (di, dj) in product(cells, steps):
            near = i + di, j + dj
            if (i, j) in links and near in forward | reverse and any(unlinked(*near)):
                links.add(near)
    for direction, cell in product((forward, reverse), cells):
        if cell in direction and all(unlinked(*cell)):
            links.add(cell)
    return links


def as_lines(alignments):
    return "".join(" ".join(f"{i}-{j}" for i, j in sorted(links)) + "\n" for links in alignments)


def test_symmetrization_follows_the_definition(tmp_path):
    rng = random.Random(1)
    sizes = [(rng.randint(1, 6), rng.randint(1, 6)) for _ in range(200)]
    forward = [{(rng.randrange(n), j) for j in range(m) if rng.random() < 0.8} for n, m in sizes]
    reverse = [{(i, rng.randrange(m)) for i in range(n) if rng.random() < 0.8} for n, m in sizes]
    sides = [["a"] * n for n, _ in sizes], [["b"] * m for _, m in sizes]
    files = write(tmp_path / "f", as_lines(forward)), write(tmp_path / "r", as_lines(reverse))
    text = bitext_of(*sides)
    cases = list(zip(forward, reverse, sizes, strict=True))

    shared, grown = (
        WordLinks._of([text.positions(symmetrize(text, *files, grow=grow))])
        for grow in (False, True)
    )
    assert list(shared) == [sorted(f & r) for f, r, _ in cases]
    written = io.BytesIO()
    grown.write(written)
    expected = [literal_grow_diag_final_and(f, r, *size) for f, r, size in cases]
    assert written.getvalue().decode() == as_lines(expected)
    assert grown[-1] == sorted(expected[-1])
    assert pickle.loads(pickle.dumps(grown)) == grown != shared


def test_a_piped_bitext_is_aligned_line_for_line():
    pytest.importorskip("eflomal")
    rng = random.Random(1)
    words = [f"w\u3000{i}" for i in range(12)]
    source = [rng.sample(words, 3) for _ in range(100)]
    lines = [f"{' '.join(s)} ||| {' '.join('t' + word for word in reversed(s))}" for s in source]
    odd = ["a ||| ", "", "||| b", "a " * 1001 + "||| b"]
    text = "\n".join([*odd, *lines])
    found = run("align", "--source", "-", "--pass-over-limit", stdin=text).stdout.splitlines()
    assert found[:4] == [""] * 4 and len(found) == 104
    assert found.count("0-2 1-1 2-0") > 90


def test_faults_are_placed_in_the_users_input(tmp_path):
    pytest.importorskip("eflomal")
    assert "standard input:2: " in refusal("align", "--source", "-", stdin="a ||| b\nc d\n")
    source, target = write(tmp_path / "s", "a\nb\n"), write(tmp_path / "t", "x\n")
    assert f"{source}:2: " in refusal("align", "--source", source, "--target", target)
    assert "with --target" in refusal("align", "--source", source)


def test_without_eflomal_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "eflomal", None)
    with pytest.raises(WordOrderError, match="extra 'align'"):
        align_words([["a"]], [["b"]])
