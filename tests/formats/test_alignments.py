import pytest

from support import refusal, write
from wordorder import InputError, read_alignments

LINKS = [[(0, 1), (1, 0), (1, 2)], [], [(0, 0)]]
GIZA = """\
# Sentence pair (1) source length 2 target length 4 alignment score : 0.1
w x y z
NULL ({ 4 }) a ({ 2 }) ({ ({ 1 3 })
# Sentence pair (2) source length 1 target length 1 alignment score : 0.1
w
NULL ({ 1 }) a ({ })
# Sentence pair (3) source length 1 target length 1 alignment score : 0.1
w
NULL ({ }) a ({ 1 })
"""


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0-1 1-0 1-2\n\n0-0\n", {}),
        ("1-2\t1-0  0-1 1-2 \n \n0-0", {}),
        ("0p1 1?0 1-2\n\n0-0\n", {}),
        ("2-3 ||| 0-1 1-0 1-2\n1-1 |||\n1-1 ||| 0-0\n", {}),
        ("1-2 2-1 2-3\n\n1-1\n", {"one_based": True}),
        ("1-0 0-1 2-1\n\n0-0\n", {"order": "target-source"}),
        (GIZA, {}),
    ],
)
def test_every_dialect_reads_alike(tmp_path, text, options):
    assert list(read_alignments(write(tmp_path / "links", text), **options)) == LINKS


@pytest.mark.parametrize("text", ["0-0\n1:2\n", "0-0\n-1-2\n", "0-0\n1-99999999999\n"])
def test_a_malformed_link_is_refused(tmp_path, text):
    with pytest.raises(InputError, match=r"links:2: '.*' is not a link"):
        list(read_alignments(write(tmp_path / "links", text)))


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        ("1-1 2-2\n1-1 3-2\n", ["links:1", "out of range", "--one-based"]),
        ("0-0\n0-0 5-2\n", ["links:2", "out of range", "--align-order target-source"]),
        ("0-0\n0-0 7-9\n", ["links:2", "out of range", "same sentences"]),
        ("0-0\n", ["links:2", "ends after 1", "source"]),
        ("0-0\n0-0\n0-0\n", ["links:3", "ends after 2"]),
        ("3-3 ||| 0-0\n0-0\n", ["links:1", "for 3 source words"]),
    ],
)
def test_links_that_do_not_fit_the_text_are_diagnosed(tmp_path, links, expected):
    source = write(tmp_path / "source", "a b\nc d e\n")
    message = refusal("structure", "--source", source, "--align", write(tmp_path / "links", links))
    assert all(part in message for part in expected), message
