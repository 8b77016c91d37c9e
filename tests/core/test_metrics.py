import json
from itertools import combinations, pairwise
from random import Random

import pytest

from random_input import random_links
from support import SHARED, needs_shared, refusal, run, write
from wordorder import read_alignments, score_orders


def literal_frs_and_tau(links, order):
    targets = {i: [j for k, j in links if k == i] for i, _ in links}
    extents = {i: (min(js), max(js)) for i, js in targets.items()}

    def not_after(a, b):
        return a[0] <= b[0] and a[1] <= b[1]

    pairs = combinations(extents.values(), 2)
    if not links or any(not not_after(a, b) and not not_after(b, a) for a, b in pairs):
        return None, None
    y = [sorted(set(extents.values())).index(extents[i]) for i in order if i in extents]
    joined = sum(b - a in (0, 1) for a, b in pairwise(y)) + (y[0] == 0) + (y[-1] == max(y))
    in_order = [a <= b for a, b in combinations(y, 2)] or [True]
    return 100 * joined / (len(y) + 1), 100 * sum(in_order) / len(in_order)


def crossings(links, order):
    pairs = combinations(links, 2)
    return sum((order.index(i) - order.index(k)) * (j - m) < 0 for (i, j), (k, m) in pairs)


def test_metrics_follow_their_definitions():
    random = Random(1)
    for _ in range(1000):
        length = random.randint(1, 9)
        links, order = random_links(random, length), random.sample(range(length), length)
        scores = score_orders([links], [order])
        assert (scores.frs, scores.tau) == pytest.approx(literal_frs_and_tau(links, order))
        assert score_orders([links]) == score_orders([links], [range(length)])
        if before := crossings(links, range(length)):
            assert scores.crossing == pytest.approx(100 * crossings(links, order) / before)


def test_the_command_scores_the_papers_example_and_counts_what_it_leaves_out(tmp_path):
    links = write(tmp_path / "links", "1-3 2-1 3-0 4-0\n\n0-0 0-2 1-1\n")
    orders = write(tmp_path / "orders", "3 4 2 0 1\n0\n0 1\n")
    scores = json.loads(run("eval", "order", "--align", links, "--order", orders, "--json").stdout)
    assert scores == pytest.approx(
        {"frs": 100, "tau": 100, "crossing": 100 / 6, "sentences": 3, "left_out": 2}
    )


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        ("0 0\n0\n", "orders:1: this is not an order"),
        ("0 one\n0\n", "orders:1: this is not an order"),
        ("0\n0\n", "links:1: link 1-0 is out of range"),
        ("0 1\n", "links:2: the orders end here"),
        ("0 1\n0\n0\n", "links:3: the links end here"),
    ],
)
def test_orders_that_do_not_fit_are_refused(tmp_path, orders, message):
    links, orders = write(tmp_path / "links", "0-1 1-0\n0-0\n"), write(tmp_path / "orders", orders)
    assert message in refusal("eval", "order", "--align", links, "--order", orders)


@needs_shared("corpora/tanaka", "corpora/kyoto/gold-dev.align.gz", original_links=True)
@pytest.mark.parametrize(
    ("name", "frs", "tau"), [("tanaka/test", 58.4, 78.8), ("kyoto/gold-dev", 51.8, 74.6)]
)
def test_the_unchanged_order_has_its_known_scores(name, frs, tau):
    scores = score_orders(read_alignments(SHARED / f"corpora/{name}.align.gz"))
    assert (scores.frs, scores.tau) == pytest.approx((frs, tau), abs=0.05)
