"""Which format a file is taken for, and which files are no sentences at all."""

import subprocess
from dataclasses import replace

import pytest

from support import write
from wordorder import InputError, read_sentences

ROWS = ["1 dogs dog NOUN _ _ 2 nsubj _ _", "2 bark bark VERB _ _ 0 root _ _"]
CONLLU = "".join(row.replace(" ", "\t") + "\n" for row in ROWS)
PROSE = "a dog barks .\nit is late\nnobody hears it at all .\n"


@pytest.fixture
def read(tmp_path):
    def tokens(text, **options):
        return [s.tokens for s in read_sentences(write(tmp_path / "in", text), **options)]

    return tokens


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# sent_id = 1\n" + "\n".join(ROWS), "in:2: .* tabs became spaces"),
        (CONLLU.replace("\t", ","), "tabs became"),
        (CONLLU.replace("\t", ";"), "tabs became"),
        (CONLLU + ROWS[0].replace("1", "3"), "in:3: .* tabs became spaces"),
        ("ID\tFORM\tLEMMA\tUPOS\tXPOS\tFEATS\tHEAD\tDEPREL\n" + CONLLU, "in:1: .* the id 'ID'"),
        (CONLLU.replace("1\t", "1.0\t"), "in:1: .* the id '1.0'"),
        ('"a dog"\t"DT NN"\t"1 2"\n', "cells in quotes"),
        ("a dog &#124; &#124; &#124; un chien\n", "a tokeniser has split"),
        ("1\tdogs\tdog\tNNS\tO\t2\tnsubj\n", "global.columns"),
        ("dogs NNS O\nbark VBP O\n", "--format columns"),
        ("Paris\tB-LOC\nsleeps\tO\n", "--format columns"),
        ("dogs\tNNS\tO\nbark\tVBP\tO\n", "--format columns"),
        ("dogs NOUN\nbark VERB\n. PUNCT\n\nyes INTJ\n", "--format columns"),
        ("dogs\tNNS\t2\tSBJ\nbark\tVBP\t0\tROOT\n", "--format columns"),
        ("-DOCSTART- -X- -X- O\n\ndogs NNS B-NP O\n", "--format columns"),
        ("犬\t名詞,一般,*\nだ\t助動詞,*,*\nEOS\n猫\t名詞,一般,*\nEOS\n", "--format columns"),
        ("dogs\tbark\nNNS\tVBP\n2\t0\n\nit\tis\tlate\nPRP\tVBZ\tJJ\n2\t0\t2\n", "a table"),
        ("1 dogs NNS\n2 bark VBP\n\n1 yes UH\n", "cut away the columns"),
        ("#begin document (a); part 0\na 0 0 dogs NNS (S*)\n", "cut away the columns"),
        ("(S (NP dogs) (VP bark))\n", "bracketed tree"),
        ("( (S (NP (NNS dogs)) (VP (VBP bark))) )\n", "bracketed tree"),
        ("(ROOT\n  (S\n    (NP (NNS dogs))\n    (VP (VBP bark))\n    (. .)))\n", "bracketed tree"),
        ("[<a dog> <barks .>]\n", "bracketed tree"),
        ("a dog barks\tun chien aboie\n", "a table"),
        ("17\ta dog barks\n18\tit is late\n", "a table"),
        ("a dog\tun chien\t0-0 1-1\n", "table of source, target and links; cut"),
        ("a dog ||| un chien ||| 0-0 1-1\n", "table of source, target and links; cut"),
        ("id,text\n1,a dog barks\n2,it is late\n", "a table"),
        ('"a dog , too";"un chien"\n"it is late";"il est tard"\n', "a table"),
        ("| en | fr |\n|---|---|\n| a dog | un chien |\n", "a table"),
        ('<seg id="1">a dog barks</seg>\n', "XML"),
        ("<s snum=0001> a dog barks </s>\n", "XML"),
        ('a <np translation="chien">dog</np> barks\n', "XML"),
        ('<?xml version="1.0"?>\n' + PROSE, "XML"),
        ("<doc>\n" + PROSE + "</doc>\n", "XML"),
        ('{"tokens": ["a", "dog"]}\n', "JSON; pass --format jsonl"),
        ('["a", "dog"]\n', "JSON; write out"),
        ('[\n  {\n    "text": "a dog"\n  }\n]\n', "JSON"),
        ("a dog||| un chien\n", "a space on each side"),
        ("a dog|||un chien\nit is |||il est\n", "a space on each side"),
        ("0 ||| un chien ||| LM0= -2 ||| -1.5\n", "4 fields between"),
        ("0-0 1-2 2-1\n0-1 1-0\n", "word links"),
    ],
)
def test_other_structured_files_are_refused_by_name(read, text, name):
    with pytest.raises(InputError, match=name) as refusal:
        read(text)
    assert "--format text" not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "Home|News\n" + PROSE,
        "( a ) the first ( and last ) case\n(laughs) it is (very) late\n",
        "( both ( a ) and ( b ) hold )\n",
        "<2fr> the <unk> costs < 5 or > 7\n",
        "1 2 3 4 5 6 7 8 9 10\n",
        "it costs 1,000 &amp; more , I &apos;m told\nor 2,500 &amp; less , he says\n",
        "I AM HERE\nYOU ARE TOO\nSO ARE WE\n",
        "INU GA NEKO O MIRU\nNEKO GA SAKANA O TABERU\n" * 5,
        "we won 2-1\n3-0\n",
        "yes\nno\n\nmaybe\n",
        '{ " a " : 1 }\n[ sic ]\n',
        "# 1 in sales\n#hashtag\n",
    ],
)
def test_odd_sentences_are_still_text(read, text, caplog):
    assert read(text) == [line.split() for line in text.splitlines()]
    assert not caplog.messages


@pytest.mark.parametrize("at", [0, 2, 600])
def test_a_tab_separates_tokens_wherever_it_first_comes(read, at):
    lines = PROSE.splitlines() * 200
    lines.insert(at, "one\ttwo three\t")
    assert read("\n".join(lines))[at] == ["one", "two", "three"]
    assert read("\n".join(lines), format="text")[at] == ["one\ttwo", "three\t"]


def test_tabs_separate_factored_tokens_and_the_sides_of_a_bitext(read):
    assert read("a|X\tb|Y\n") == read("a\tb\t|||\tc\n") == [["a", "b"]]


@pytest.mark.parametrize(
    ("start", "line", "cause"),
    [
        (PROSE, CONLLU, "CoNLL-U"),
        (PROSE, "a dog ||| un chien", r"\|\|\|"),
        (PROSE, '{"text": "a dog"}', "JSON"),
        (PROSE, "a|DT dog|NN barks|VBZ", "factors"),
        ("a|DT dog|NN\n" * 3, "it is late", "no factors"),
        ("a dog ||| un chien\n" * 3, "it is||| il est", "a space on each side"),
    ],
)
def test_a_line_that_contradicts_the_guess_is_named(read, start, line, cause):
    with pytest.raises(InputError, match=f"in:901: .*{cause}"):
        read(start * 300 + line)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (PROSE + "a <b>dog</b>\n<p>it</p>\n", "in:4: this line is read as plain text"),
        (PROSE + "a\rdog\n", "in:4: this line holds a carriage return"),
        (PROSE + "Paris NNP B-LOC\n", "in:4: this line is read as one sentence"),
        ("a dog\tun chien\t1\nit is\til est\n", "in:1: each line is read as a sentence"),
        (PROSE + "it\u00a0is\u00a0late\n", "in:4: this line is one token"),
        ("dogs NNS\nbark VBP\n", "in:1: each line is read as a sentence"),
        ("a\tdog barks\n", "in:1: each line is read as a sentence"),
    ],
)
def test_what_could_be_sentences_is_read_with_one_warning(read, text, warning, caplog):
    assert len(read(text)) == len(read(text)) == text.count("\n")
    [message] = caplog.messages
    assert warning in message


def test_a_table_with_links_is_a_bitext_on_request(read):
    for row in ("a dog\tun gros chien\t0-0 1-2\n", "a dog ||| un gros chien ||| 0-0 1-2 ||| -3\n"):
        assert read(row, format="bitext") == [["a", "dog"]]
        assert read(row, format="bitext", side="target") == [["un", "gros", "chien"]]


@pytest.mark.parametrize(
    "rows",
    [
        "1 dogs dog dog NNS NNS _ _ 2 2 SBJ SBJ _ _\n"
        "2 bark bark bark VBP VBP _ _ 0 0 ROOT ROOT Y _\n",
        "1 dogs dog NNS NNS dogs dog NNS 2 SBJ _\n2 bark bark VBP VBP bark bark VBP 0 ROOT _\n",
    ],
)
def test_the_remedy_for_later_conll_formats_works(tmp_path, rows):
    path = write(tmp_path / "in", rows.replace(" ", "\t"))
    with pytest.raises(InputError, match=r"CoNLL-200[89]") as refusal:
        list(read_sentences(path))
    command = [*str(refusal.value).split()[-2:], path]
    [sentence] = read_sentences(write(tmp_path / "cut", subprocess.check_output(command)))
    assert (sentence.tags, sentence.heads) == (["NNS", "VBP"], [2, 0])
    assert sentence.relations == ["SBJ", "ROOT"]


def test_spaces_around_a_field_of_conllu_are_no_part_of_it(read):
    assert read(CONLLU.replace("dogs", " dogs ")) == [["dogs", "bark"]]


def test_files_joined_by_cat_lose_their_byte_order_marks(read):
    for text in (PROSE, "# sent_id = 1\n" + CONLLU + "\n", CONLLU + "\n"):
        assert read(f"\ufeff{text}\ufeff{text}") == read(text * 2)


def test_a_decoders_input_is_read_as_moses_reads_it(tmp_path, caplog):
    def read(text):
        return [
            s.tokens for s in replace(read_sentences(write(tmp_path / "in", text)), for_moses=True)
        ]

    assert read('<seg id="0"> a dog </seg>\n<SEG id=1>barks</SEG>\n') == [["a", "dog"], ["barks"]]
    assert not caplog.messages
    assert read('<seg id="7">a dog|x barks</seg>\n') == [["a", "dog|x", "barks"]]
    assert "the id 7" in caplog.messages[0]
    assert "'dog|x'" in caplog.messages[1]
    with pytest.raises(InputError, match="in:1: <dlt>"):
        read('<dlt cbtm="a"/> a dog\n')
