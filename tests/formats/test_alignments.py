import io

import pytest

from support import refusal, write
from wordorder import (
    InputError,
    read_alignments,
    read_orders,
    read_sentences,
    score_orders,
    write_structures,
)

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
        (GIZA + "\n\n", {"one_based": True}),
        ("0\t0-1 1-0 1-2\n1\t\n2\t0-0\n\n", {}),
        ("1\t0-1-.9-.95 1-0-.5-.5 1-2-.7-.8\n2\n3\t0-0-.0-.0\n", {}),
        ("0-1 1-0 1-2 ||| -12.5\n ||| -inf\n0-0 ||| -3\n", {}),
        ("0003 1 1 S\n0001 1 2\n0001 2 1 P 0.5\n0001 2 3 S\n0002 1 0 S\n", {}),
        ("a b\tx y z\t0-1 1-0 1-2\nc\tx\t\nd\ty\t0-0\n", {}),
        ("s1\ta b\tx y z\t0-1 1-0 1-2\ns2\tc\tx\t\ns3\td\ty\t0-0\n", {}),
        ("a b ||| x y z ||| 0-1 1-0 1-2 ||| -9.5\nc ||| x ||| ||| -2\nd ||| y ||| 0-0\n", {}),
        ("\ufeff0-1 1-0 1-2\r\r\ufeff0-0\r", {}),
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


@pytest.fixture
def structures(tmp_path):
    def orders(text, links, format=None, **options):
        file = io.BytesIO()
        source = read_sentences(write(tmp_path / "source", text), format=format)
        write_structures(source, read_alignments(write(tmp_path / "links", links), **options), file)
        return file.getvalue().decode().splitlines()

    return orders


def giza(number, source, target="x y z"):
    """A record whose links reverse the source."""
    words, length = source.split(), len(target.split())
    links = " ".join(f"{word} ({{ {max(length - i, 1)} }})" for i, word in enumerate(words))
    heading = f"# Sentence pair ({number}) source length {len(words)} target length {length}"
    return f"{heading} alignment score : 0.1\n{target}\nNULL ({{ }}) {links}\n"


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (giza(2, "d e f") + giza(1, "a b c"), "links:1: record 1 is numbered 2.*MGIZA"),
        (giza(1, "a b c") + giza(3, "d e f"), "links:4: record 2 is numbered 3"),
        (giza(1, "a b") + giza(2, "d e f"), "links:1: .* for 2 source words"),
        (giza(1, "d e f") + giza(2, "a b c"), "links:1: .* 'd' where the text has 'a'"),
        (giza(1, "x y z", "a b c"), "links:1: .* pass --align-order target-source"),
        (giza(1, "a b c").replace("x y z", "x y"), "links:1: .* promises 3 source and 3 target"),
        (giza(1, "a b c").replace("{ 3 }", "{ 4 }"), "links:1: .* for 3 target words"),
        ("0\t0-0\n2\t0-0\n", "links:2: record 2 is numbered 2, where 1 should come"),
        ("0\t0-0\n0-0\n", "links:2: the line has no sentence number"),
        ("1 1 1\n2 4 1\n", "links:2: link 4-1 is out of range"),
        ("a b\tx\t0-0\n", "links:1: .* for 2 source words"),
        ("a b c\tx\t0-1\n", "links:1: .* for 1 target words"),
        ("3-2 ||| 0-2\n", "links:1: .* for 2 target words"),
    ],
)
def test_what_a_format_says_of_itself_is_checked(structures, links, message):
    with pytest.raises(InputError, match=message):
        structures("a b c\nd e f\n", links)


def test_stated_words_may_be_lowercased_escaped_or_on_the_other_side(structures, caplog):
    assert structures("A & Ü\n", giza(1, "a &amp; ü")) == ["2 1 0"]
    assert structures("x y z\n", giza(1, "a b c"), order="target-source") == ["2 1 0"]
    for text in ("a b\n", "x y\n"):
        assert structures(text, "a b\tx y\t0-1 1-0\n", order="target-source") == ["1 0"]
    assert not caplog.messages


@pytest.mark.parametrize("format", [None, "text", "bitext"])
def test_one_table_gives_both_sentences_and_links(structures, format):
    table = "a b\tx y\t0-1 1-0\nc d e\tz\t2-0\n"
    assert structures(table, table, format) == ["1 0", "0 1 2"]


@pytest.mark.parametrize(
    ("links", "warning"),
    [
        ("1-1 2-3\n" * 3, "pass --one-based"),
        ("0-0 1-3\n" * 3, "pass --align-order target-source"),
        ("1 1 1\n2 1 1\n", "the links end with sentence 2"),
        ("8\t0-0\n9\t0-0\n10\t0-0\n", "links:1: record 1 is numbered 8"),
        ("".join(giza(n, "a b c dog") for n in (1, 2, 3)), "'dog' where the text has 'dogs'"),
    ],
)
def test_links_that_fit_but_look_wrong_get_one_warning(structures, links, warning, caplog):
    assert len(structures("a b c dogs\n" * 3, links)) == 3
    [message] = caplog.messages
    assert warning in message


@pytest.mark.parametrize(
    ("space", "name"), [("\u00a0", "no-break space"), ("\u3000", "U\\+3000"), ("\t", "a tab")]
)
def test_a_space_at_which_the_aligner_split_is_named(structures, space, name):
    for links in ("0-0 2-1\n", giza(1, "5 000 km")):
        with pytest.raises(InputError, match=f"links:1: .* '5{space}000' holds .*{name}"):
            structures(f"5{space}000 km\n", links, "text")


def test_links_are_not_called_swapped_after_some_that_cannot_be(structures):
    with pytest.raises(InputError, match=r"links:2: .* same sentences"):
        structures("a b\nc d\n", "0-0 1-5\n0-0 2-1\n")


def test_blank_lines_after_the_last_sentence_do_no_harm(structures, tmp_path):
    assert structures("a b\n", "0-1 1-0\n\n \n") == ["1 0"]
    for links, orders in (("0-1 1-0\n\n", "1 0\n"), ("0-1 1-0\n", "1 0\n\n\n")):
        scores = score_orders(
            read_alignments(write(tmp_path / "links", links)),
            read_orders(write(tmp_path / "orders", orders)),
        )
        assert (scores.tau, scores.sentences) == (100, 1)
