import io

import pytest

from support import write
from wordorder import BtgPreorderer, InputError, Sentence, load, read_sentences, write_sentences


@pytest.fixture
def read(tmp_path):
    return lambda text, **options: list(read_sentences(write(tmp_path / "in", text), **options))


def conll(*rows):
    return "".join(row.replace(" ", "\t").replace("~", " ") + "\n" for row in rows)


def written(sentences, output):
    file = io.BytesIO()
    write_sentences(sentences, file, output=output)
    return file.getvalue().decode()


def test_only_ascii_space_splits_tokens(read):
    odd = ["#", "[]", "|", "&amp;", "a|b", "\u3000", "x\u00a0y", "p\u2028q", "\x85"]
    assert read(" ".join(odd) + "\n") == [Sentence(odd)]


def test_text_may_start_like_a_comment(read):
    assert [s.tokens for s in read("# 1 fan\n\n1 more\n")] == [["#", "1", "fan"], [], ["1", "more"]]


def test_factors_and_lader_give_tags_and_classes(read):
    expected = [Sentence([]), Sentence(["a", "b"], ["X", "Y"], ["1", "2"])]
    assert read("\na|X|1 b|Y|2\n") == read("\na b\tX Y\t1 2\n") == expected
    assert read("a|X\n", format="text") == [Sentence(["a|X"])]


def test_a_bitext_gives_either_side(read):
    text = "a b ||| x\n ||| y\nc |||\n"
    assert [s.tokens for s in read(text)] == [["a", "b"], [], ["c"]]
    assert [s.tokens for s in read(text, side="target")] == [["x"], ["y"], []]


def test_conllu_gives_its_words_alone(read):
    text = conll(
        "", "#~newdoc", "", "#~text~=~du~New~York",
        "1-2 du _ _ _ _ _ _ _ _",
        "1 de _ ADP _ _ 3 case _ _",
        "2 le _ DET DT _ 0 root _ _",
        "2.1 gap _ X _ _ _ _ 2:x _",
        "3 New~York _ PROPN _ _ 0 root _ _",
        "", "", "",
        "1 bare _ _ _ _ _ _ _ _",
    )  # fmt: skip
    tree = {"heads": [3, 0, 0], "relations": ["case", "root", "root"]}
    assert read(text) == [
        Sentence(["de", "le", "New York"], ["ADP", "DT", "PROPN"], **tree),
        Sentence(["bare"]),
    ]
    assert written(read(text), "text") == "de le New\u00a0York\nbare\n"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["1 a _ X _ _ 0 r _ _", "2 b _ X _ _ 7 r _ _"], "in:4: sentence 2: word 2 has head 7"),
        (["1 a _ X _ _ 2 r _ _", "2 b _ X _ _ 1 r _ _"], r"in:\d: sentence 2: .* cycle"),
        (["1 a _ X _ _ 1 r _ _"], "in:3: sentence 2: .* cycle"),
        (["1 a _ X _ _ -1 r _ _"], "in:3: sentence 2: the head '-1' is out of range"),
        (["1 a _ X _ _ 0 r _ _", "2 b _ X _ _ _ _ _ _"], "in:4: .* word 2 has no head"),
        (["1 a _ X _ _ 0 r _ _", "1 b _ X _ _ 0 r _ _"], "in:4: .* blank line"),
        (["1 a _ X"], "in:3: .* 4 columns"),
    ],
)
def test_broken_conllu_is_refused_at_its_line(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(conll("1 fine _ X _ _ 0 r _ _", "", *rows))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a|X b|Y\nc|X d\n", "in:2: 'd' does not have the factors"),
        ("a b\tX Y\t1 2\nc d\tX\t1 2\n", "in:2: Lader"),
        ("a ||| b\nc\n", "in:2: a bitext line"),
        ("a b\tx y z\n", "in:1: .* the line has tabs"),
    ],
)
def test_a_line_that_breaks_its_format_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_moses_text_is_escaped_exactly_once(read):
    once = written([["|", "[x]", "<b>", "a&b", "&amp;", "'s"]], "moses")
    assert once == "&#124; &#91;x&#93; &lt;b&gt; a&amp;b &amp; 's\n"
    assert written(read(once), "moses") == once


@pytest.mark.parametrize("output", ["factors", "conllu"])
def test_trees_and_empty_sentences_survive_writing(read, output):
    sentences = [Sentence(["a", "b"], ["X", "Y"], None, [2, 0], ["acl:rel", "root"]), Sentence([])]
    assert read(written(sentences * 2, output)) == sentences * 2


def test_conllu_comes_back_from_factors_without_escapes(read):
    words, tags = ["<", "ice cream", "a|b", "&", "\u00a0"], ["(", "N|Sg", "X", "C", "S"]
    sentences = [Sentence(words, tags, None, [2, 0, 2, 2, 2], ["a|b", "root", "c", "d", "e"])]
    assert read(written(read(written(sentences, "factors")), "conllu")) == sentences


def test_a_tab_in_a_token_does_not_split_it_for_moses(read):
    assert written([["a\tb", "c\r"]], "moses") == "a&#9;b c&#13;\n"


def test_global_columns_say_where_everything_is(read):
    text = "# global.columns = MY:NE HEAD FORM UPOS DEPREL\n" + conll("# 2 We PRON s", "O 0 go V r")
    assert read(text) == [Sentence(["We", "go"], ["PRON", "V"], None, [2, 0], ["s", "r"])]
    assert written(read(text), "conllu") == (
        "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC MY:NE\n"
        + conll("1 We _ PRON _ _ 2 s _ _ #", "2 go _ V _ _ 0 r _ _ O", "")
    )
    with pytest.raises(InputError, match=r"in:4: .* 2 columns, but global\.columns names 5"):
        read(text + conll("O 0"))
    with pytest.raises(InputError, match=r"in:1: global\.columns names no FORM"):
        read("# global.columns = ID LEMMA\n1\tgo\n")


@pytest.mark.parametrize("sentence", ["a string", ["a", ""], ["a\nb"], ["a\0b"]])
def test_what_is_not_a_list_of_tokens_is_refused(sentence):
    with pytest.raises(InputError):
        written([sentence], "text")


@pytest.mark.parametrize("output", ["text", "tree"])
def test_no_token_splits_an_nbest_entry(trained, output):
    file = io.BytesIO()
    model = load(trained(BtgPreorderer, "train.en"))
    model.write_preordered([["a", "|||", "b|||c"]], file, output=output, nbest=2)
    entries = [line.split("|||") for line in file.getvalue().decode().splitlines()]
    assert [len(fields) for fields in entries] == [3, 3]
    assert "b&#124;&#124;&#124;c" in entries[0][1]
