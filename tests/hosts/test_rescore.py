import gzip
import re

import pytest

from plugin.nbest import structure_scores
from support import SHARED, TABLE_1, needs_shared, refusal, run, write

ENTRY = (
    "0 ||| jetzt kommt er .  ||| LM0= -3 sp_x= 1 ||| -1.5 ||| 0=0 1-2=1-2 3=3 ||| 0-0 2-1 1-2 3-3 "
)


@pytest.fixture
def edges(tmp_path):
    return write(tmp_path / "edges", TABLE_1)


def test_the_papers_path_scores_as_in_the_paper(edges):
    once = run("rescore", "--edges", edges, stdin=gzip.compress(ENTRY.encode())).stdout
    assert once == ENTRY.replace("sp_x= 1 ", "sp_x= 1 RS0= 3.67 ") + "\n"
    assert run("rescore", "--edges", edges, stdin=once).stdout == once


@pytest.mark.parametrize(("unaligned", "score"), [("attach", "2.64"), ("skip", "1.99")])
def test_an_unaligned_word_is_attached_or_skipped(edges, unaligned, score):
    entry = ENTRY.replace("1-2 3-3", "3-3")
    rescored = run("rescore", "--edges", edges, "--unaligned", unaligned, stdin=entry).stdout
    assert f"RS0= {score} " in rescored


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("1" + ENTRY[1:], "sentence 1 has no matrix"),
        (ENTRY.split("||| 0=0")[0], "-include-segmentation-in-n-best"),
        (ENTRY.split("||| 0-0")[0], "the entry has no word links"),
        (ENTRY.replace(" 3=3", ""), "does not cover the 4 words"),
        (ENTRY.replace("1-2=", "0-2="), "does not cover the 4 words"),
        (ENTRY.replace("3-3", "4-3"), "does not cover the 4 words"),
        ("just text", "this is no n-best entry"),
    ],
)
def test_an_entry_that_cannot_be_scored_is_refused(edges, entry, message):
    refused = refusal("rescore", "--edges", edges, stdin=f"{ENTRY}\n{entry}\n")
    assert "standard input:2: " in refused
    assert message in refused


@needs_shared("moses")
@pytest.mark.parametrize("unaligned", ["attach", "skip"])
def test_real_moses_scores_are_reproduced(unaligned):
    reference = gzip.decompress((SHARED / f"moses/nbest.{unaligned}.gz").read_bytes()).decode()
    options = "--edges", SHARED / "moses/test.edges.gz", "--unaligned", unaligned
    ours = run("rescore", *options, stdin=re.sub(r"RS0= \S+ ", "", reference)).stdout
    expected, found = (structure_scores(text.splitlines()) for text in (reference, ours))
    assert len(found) == 2000
    assert [score for _, score in found] == pytest.approx([s for _, s in expected], abs=0.001)
