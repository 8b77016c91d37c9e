"""What real Moses and Moses2 translate without the feature, they translate with it."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from support import needs_moses, needs_moses2, write
from wordorder import BtgPreorderer, load, read_sentences

in_both = pytest.mark.parametrize(
    "host", [pytest.param("MOSES", marks=needs_moses), pytest.param("MOSES2", marks=needs_moses2)]
)
CONFIG = """[input-factors]
0
[mapping]
0 T 0
[distortion-limit]
6
[weight]
UnknownWordPenalty0= 1
WordPenalty0= 0
Distortion0= 0.01
TM= 1
RS0= 1
[feature]
UnknownWordPenalty
WordPenalty
Distortion
PhraseDictionaryMemory name=TM num-features=1 path=table input-factor=0 output-factor=0
ReorderingStructure name=RS0 path=edges
"""
TABLE = "@n@ ||| @n@ ||| 1 ||| 0-0\na ||| A ||| 1 ||| 0-0\na b ||| A B ||| 0.1 ||| 0-0 1-1\n"
TABLE += "b ||| B ||| 1 ||| 0-0\n"


def backwards(*sentences):
    """Matrices that give 1 to each edge of the path from the last word to the first."""
    lines = []
    for sentence in sentences:
        n = len(sentence.split())
        rows = ([int(j == (i - 1 if i else n)) for j in range(1, n + 1)] for i in range(n + 1))
        lines += [f"{n}\t{sentence}", *(" ".join(map(str, row)) for row in rows)]
    return "\n".join(lines) + "\n"


@pytest.fixture
def decode(tmp_path):
    write(tmp_path / "table", TABLE)
    write(tmp_path / "edges", backwards("a b", "a @n@ b", "a q r", "a|z b", "a | b"))

    def run(host, text, *flags, config=CONFIG, status=0):
        write(tmp_path / "moses.ini", config)
        command = [Path(os.environ[f"{host}_BIN"]).absolute(), "-f", "moses.ini", *flags]
        done = subprocess.run(command, input=text, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stderr[-2000:]
        lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
        return lines, re.findall(r"wordorder: (.*)", done.stderr)

    return run


@in_both
def test_a_placeholder_adds_no_factor(decode, host):
    text = 'a <ne translation="@n@" entity="5">@n@</ne> b\n'
    flags = "-xml-input", "exclusive", "-placeholder-factor", "1"
    assert decode(host, text, *flags) == (["B 5 A"], [])


@in_both
@pytest.mark.parametrize("links", [True, False])
def test_an_xml_option_is_not_taken_for_a_binary_table_with_no_links(decode, tmp_path, host, links):
    binariser = Path(os.environ[f"{host}_BIN"]).absolute().with_name("CreateProbingPT")
    if not binariser.exists():
        pytest.skip("there is no CreateProbingPT beside the decoder")
    entries = (line if links else line.rpartition(" |||")[0] for line in TABLE.splitlines())
    write(tmp_path / "table", "".join(f"{entry}\n" for entry in entries))
    arguments = "--input-pt", "table", "--output-dir", "binary", "--num-scores", "1"
    subprocess.run([binariser, *arguments, "--log-prob"], cwd=tmp_path, capture_output=True)
    config = CONFIG.replace("PhraseDictionaryMemory", "ProbingPT").replace("=table", "=binary")
    text = '<x translation="Y">a q</x> r\na b\n'
    lines, messages = decode(
        host, text, "-xml-input", "exclusive", config=config, status=0 if links else 1
    )
    assert lines == ["r Y", "B A"][: 1 + links]
    assert ["no word links" in message for message in messages] == [True][links:]


@in_both
def test_an_option_can_be_overwritten(decode, tmp_path, host):
    write(tmp_path / "other", backwards("b a"))
    flags = "-feature-overwrite", "RS0 path=other unaligned=skip"
    assert decode(host, "b a\n", *flags) == (["A B"], [])
    assert decode(host, "b a\n", *flags, config=CONFIG.replace("path=edges", "model=m"))[0] == [
        "A B"
    ]


@in_both
@pytest.mark.parametrize("threads", ["1", "2"])
def test_a_bad_sentence_can_be_passed_with_a_warning(decode, host, threads):
    text, config = "a b\nb b a\n\na b\n", CONFIG.replace("=edges", "=edges on-error=warn")
    lines, (warning,) = decode(host, text, "-threads", threads, config=config)
    assert lines == ["B A", "B B A", "", "B A"]
    assert re.match("sentence 1: RS0: there is no matrix.*without the feature", warning)
    _, (error,) = decode(host, text, "-threads", threads, status=1)
    assert "no matrix for the sentence 'b b a'" in error


@in_both
def test_a_model_reads_its_factors_and_folds_case(decode, trained, sample, tmp_path, host):
    """Every word is unknown to the table, so the model alone orders them."""
    path = trained(BtgPreorderer)
    sentences = [s for s in read_sentences(sample / "test.en.conllu") if len(s) < 8][:10]
    sentences = [s for s in sentences if "a" not in s.tokens]
    orders = [load(path).preorder(sentence).tokens for sentence in sentences]
    text = "".join(
        " ".join(
            f"{word.upper()}|{head}:{relation}|{tag}"
            for word, head, relation, tag in zip(
                s.tokens, s.heads, s.relations, s.tags, strict=True
            )
        )
        + "\n"
        for s in sentences
    )
    line = f"Preorder name=RS0 model={path} tag-factor=2 tree-factor=1"
    config = CONFIG.replace("ReorderingStructure name=RS0 path=edges", line)
    lines, _ = decode(host, text, "-input-factors", "0", "1", "2", "-dl", "9", config=config)
    assert lines == [" ".join(order).upper() for order in orders]
    assert orders != [list(sentence.tokens) for sentence in sentences]
    mistaken = config.replace("tag-factor=2", "tag-factor=0 word-factor=2")
    _, warnings = decode(host, text, "-input-factors", "0", "1", "2", config=mistaken)
    assert any("of the input's tags are unknown" in warning for warning in warnings)


@needs_moses2
def test_a_sentence_over_the_limit_is_translated_without_the_feature(decode):
    lines, (warning,) = decode("MOSES2", "b " * 1001 + "\n", "-dl", "0")
    assert lines == [" ".join("B" * 1001)]
    assert "over 1000 words" in warning


@needs_moses
def test_a_token_with_a_bar_finds_its_matrix(decode, tmp_path):
    write(tmp_path / "edges", backwards("a|z b", "a &#124; b"))
    assert decode("MOSES", "a|z b\na | b\n") == (["B A", "B A"], [])
    assert decode("MOSES", "a | b\n", "-factor-delimiter", "#")[0] == ["B | A"]


@needs_moses
def test_a_weight_setting_may_ignore_the_feature(decode):
    config = f"{CONFIG}[alternate-weight-setting]\nid=off ignore-ff=RS0\nTM= 1\nDistortion0= 1\n"
    assert decode("MOSES", "<seg weight-setting=off>b b a</seg>\n", config=config)[0] == ["B B A"]
    settings = ["default", "off"] * 20
    text = "".join(f"<seg weight-setting={setting}>a b</seg>\n" for setting in settings)
    # Moses reads ahead, so a sentence may be translated under a later one's setting.
    lines, messages = decode("MOSES", text, config=config)
    assert (len(lines), messages) == (40, [])
    assert set(lines) <= {"A B", "B A"}
