import re
import shlex
import subprocess
import sys
from itertools import pairwise
from math import factorial
from random import Random

import pytest

from flex.oracle import explicit_orders, projective_heads
from support import ROOT, run
from wordorder import InputError, LimitError
from wordorder.flex.lattice import Lattice, Symbol, draw_lattices


def random_rule(random):
    length = random.randint(1, 4)
    symbols = []
    for head in projective_heads(random, length):
        # Words 6 and 7 were never seen.
        n, fixed = random.randrange(8), random.random() < 0.3
        word, tag = (f"s{n}", f"S{n % 2}") if fixed else (f"t{n}", f"T{n % 2}")
        symbols.append(Symbol(word, tag, head, "fixed" if fixed else "terminal"))
    for n in random.choices(range(8), k=random.randint(0, 3)):
        head, left = random.randrange(length), random.random() < 0.5
        symbols.append(Symbol(f"s{n}", f"S{n % 2}", head, "flexible", left))
    flexible = range(length, len(symbols))
    return symbols, [(a, b) for a in flexible for b in flexible if a != b and random.random() < 0.2]


@pytest.mark.parametrize("seed", range(4))
def test_paths_and_their_features_equal_explicit_enumeration(agreeing, seed):
    random = Random(seed)
    for _ in range(40):
        symbols, constraints = random_rule(random)
        expected = explicit_orders(symbols, constraints)
        if not expected:
            with pytest.raises(InputError, match="no order meets all the constraints"):
                Lattice(symbols, constraints)
            continue
        lattice = Lattice(symbols, constraints, model=agreeing.model)
        paths = {tuple(edge.symbol for edge in path): path for path in lattice.paths()}
        assert set(paths) == expected
        assert lattice.path_count == len(expected)
        assert all(a.start <= b.start < b.end for a, b in pairwise(lattice.edges))
        for order, path in paths.items():
            found = [value for edge in path for value in edge.features]
            literal = [v for i in order for v in agreeing.statistics.features(symbols, order, i)]
            assert found == pytest.approx(literal, rel=1e-4)


def test_the_papers_example_takes_48_edges_instead_of_2520():
    heads = {"b": 2, "c": 2, "a": 4, "d": 2, "e": None, "f": 4, "g": 5}
    symbols = [Symbol(word, head=head) for word, head in heads.items()]
    symbols += [Symbol(f"X{n}", head=2 if n < 5 else 5, kind="flexible") for n in range(1, 6)]
    lattice = Lattice(symbols, [(7, 8), (8, 9), (9, 10)])
    orders = [" ".join(symbols[edge.symbol].word for edge in path) for path in lattice.paths()]
    assert len(lattice.edges) == 48
    assert "b c X1 X2 a X3 X4 d e f X5 g" in orders
    assert sum(len(order.split()) for order in orders) == 2520


def test_ten_floating_children_take_thousands_of_edges_for_millions_of_orders():
    lattice = Lattice([Symbol("head"), *[Symbol("x", head=0, kind="flexible")] * 10])
    assert lattice.path_count == factorial(11)
    assert len(lattice.edges) == 11 * 2**10


def test_without_a_model_every_event_is_unseen():
    symbols = [Symbol("a", head=1), Symbol("b"), Symbol("x", head=1, kind="flexible")]
    features = [edge.features for edge in Lattice(symbols).edges if edge.symbol == 2]
    assert [f.tags_given_fe for f in features] == pytest.approx([1 / 6, 1 / 6, 1 / 2])
    assert [f.relative_position for f in features] == [0.25] * 3


def test_a_flexible_non_terminal_with_one_position_is_unambiguous():
    (edge,) = Lattice([Symbol("x", kind="flexible", prefers_left=True)]).edges
    assert edge.features == (1,) * 9


@pytest.mark.parametrize(
    ("heads", "constraints", "cause"),
    [
        ([], [], "projective tree"),
        ([None, None], [], "projective tree"),
        ([1, 0], [], "projective tree"),
        ([2, None, 1], [], "projective tree"),
        ([None, 2], [], "symbol 1 cannot have head 2"),
        ([None, 2**40], [], "out of range"),
        ([None, 0], [(0, 1)], "not both flexible"),
        ([None, 0], [(5, -1)], "not both flexible"),
    ],
)
def test_a_broken_rule_is_refused(heads, constraints, cause):
    with pytest.raises(InputError, match=cause):
        Lattice([Symbol("a", head=head) for head in heads], constraints)


def test_limits_are_stated():
    def star(children):
        return [Symbol("head"), *[Symbol("x", head=0, kind="flexible")] * children]

    assert Lattice(star(64), pairwise(range(1, 65))).path_count == 65
    with pytest.raises(LimitError, match="64 of them flexible"):
        Lattice(star(65))
    with pytest.raises(LimitError, match="2000000 edges"):
        Lattice(star(40))


def test_a_drawing_has_every_edge_and_keeps_words_as_text():
    lattice = Lattice([Symbol('"];\\N&lt;'), Symbol("x", head=0, kind="flexible")])
    drawing = draw_lattices([lattice, lattice], features=True)
    assert drawing.count("->") == 2 * len(lattice.edges) == 8
    assert '[label="\\"];\\\\N&amp;lt;"]' in drawing
    assert '[label="[x]*\\n0 1 0.5 0.5 0.5 0.5 0.5 0.5 0.5", style=dashed' in drawing


def test_the_command_draws_each_sentence(flex, sample):
    drawings = run("lattice", flex.path, sample / "dev.en.conllu").stdout
    assert len(re.findall(r"^digraph \{", drawings, re.MULTILINE)) == 100
    assert "style=dashed" in drawings


def test_the_examples_in_c_and_python_agree(flex, tmp_path):
    flags = shlex.split(run("config").stdout)
    program = tmp_path / "lattice"
    build = ["cc", "-Wall", "-Werror", ROOT / "examples/lattice.c", *flags, "-lm", "-o", program]
    subprocess.run(build, check=True)
    in_c = subprocess.check_output([program, flex.path], text=True)
    script = [sys.executable, ROOT / "examples/lattice.py", flex.path]
    assert subprocess.check_output(script, text=True) == in_c
    assert in_c.splitlines()[-1] == "[he] [book] o yomi mashita [.]"
