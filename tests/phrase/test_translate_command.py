"""`translate -f`, alone and against Moses."""

import gzip
import os
import re
import subprocess

import pytest

from phrase.oracle import RandomSystem
from support import ROOT, SHARED, needs_moses, needs_shared, refusal, run, write

DETAILS = ["-include-segmentation-in-n-best", "-print-alignment-info-in-n-best"]
EXAMPLES = ROOT / "moses_ini_examples"
# The chart decoder's example is in a folder of its own.
PHRASE_EXAMPLES = sorted(EXAMPLES.glob("*.ini"))
EXAMPLE_LISTS = ["-n-best-list", "-", 5, *DETAILS]
SMALL = """[feature]
UnknownWordPenalty
WordPenalty
PhraseDictionaryMemory name=TM num-features=1 path=table
Distortion
[weight]
WordPenalty0= 0
TM= 1
Distortion0= 0.5
"""


@pytest.fixture
def small(tmp_path):
    write(
        tmp_path / "table", "é ||| x y ||| 0.5 ||| 0-1 0-0\nb ||| z ||| 1\né b ||| x y z ||| 0.25\n"
    )
    return write(tmp_path / "moses.ini", SMALL)


def test_outputs_are_laid_out_as_in_moses(small, tmp_path):
    flags = ["-n-best-list", tmp_path / "nbest", 5, *DETAILS, "-v", 0]
    done = run("translate", "-f", small, *flags, stdin="é  b\n\nq")
    assert (done.stdout, done.stderr) == ("x y z \n\nq \n", "")
    entry = "{} ||| {} ||| Distortion0= {} WordPenalty0= {} TM= {} ||| {} |||{} ||| {}".format
    assert (tmp_path / "nbest").read_text().splitlines() == [
        entry(0, "x y z ", 0, -3, -0.693147, -0.693147, " 0=0-1 1=2", "0-0 0-1 "),
        entry(0, "x y z ", 0, -3, -1.38629, -1.38629, " 0-1=0-2", ""),
        entry(0, "z x y ", -3, -3, -0.693147, -2.19315, " 1=0 0=1-2", "0-1 0-2 "),
        entry(1, "", 0, 0, 0, 0, "", ""),
        entry(2, "q ", 0, -1, 0, -100, " 0=0", "0-0 "),
    ]


@pytest.mark.parametrize(
    ("flags", "texts"),
    [
        (["-n-best-list", "-", 5, "distinct"], ["x y z ", "z x y "]),
        (["--n-best-list", "-", 5, "-dl", 0, "--threads=2"], ["x y z ", "x y z "]),
        (["-n-best-list", "-", 5, "-dl", -1, "-max-phrase-length", 1], ["x y z ", "z x y "]),
        (["-n-best-list", "-", 5, "-search-algorithm", 1, "-cbp", 1, "-t"], ["x y |0-0| z |1-1| "]),
    ],
)
def test_flags_overrule_the_configuration(small, tmp_path, flags, texts):
    output = run("translate", *flags, "-f", small, "-i", write(tmp_path / "in", "é b\n")).stdout
    assert [line.split(" ||| ")[1] for line in output.splitlines()] == texts


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-feature-overwrite", "LM0 order=3"], "no feature is named LM0"),
        (["-feature-overwrite", "TM", "path=x"], "write 'NAME key=value' in quotes"),
        (["-weight-overwrite", "TM= 1 x"], "'x' cannot be a weight of TM"),
        (["-weight-overwrite", "TM=1"], "put a space after the ="),
        (["-weight-overwrite", "LM0= 1"], "LM0 has weights but no feature"),
        (["-dl", 0, "-distortion-limit", 1], "-distortion-limit is given twice"),
        (["-stack-diversity", 2], "stack-diversity '2' is not supported"),
        (["-mbr"], "mbr is not supported"),
        (["one", "-i", "other"], "both INPUT and -input-file"),
        (["-threads", 0], "-threads: threads cannot be '0'"),
        (["-n-best-list", "file"], "give a file, a size"),
        (["-n-best-list", "/absent/file", 2], "cannot write the file"),
    ],
)
def test_bad_flags_are_refused(small, flags, message):
    assert message in refusal("translate", "-f", small, *flags)


def test_the_lists_may_not_overwrite_an_input(small, tmp_path):
    source = write(tmp_path / "in", "b\n")
    for path in (source, small, tmp_path / "table"):
        message = refusal("translate", "-f", small, "-i", source, "-n-best-list", path, 2)
        assert "is also an input" in message


def test_a_sentence_over_the_limit_is_refused_or_copied(small, tmp_path):
    text, nbest = "b\n" + "b " * 1001 + "\nb\n", write(tmp_path / "nbest", "old")
    message = refusal("translate", "-f", small, "-n-best-list", nbest, 2, stdin=text)
    assert "standard input:2: the sentence has 1001 words" in message
    assert nbest.read_text() == "old"
    done = run("translate", "-f", small, "--pass-over-limit", stdin=text)
    assert done.stdout == "z \n" + "b " * 1001 + "\nz \n"
    assert "over a limit: 1" in done.stderr


def test_a_legacy_encoding_may_be_the_inputs_or_the_tables_too(small, tmp_path):
    text, table = "é\n".encode("latin-1"), tmp_path / "table"
    assert "--encoding" in refusal("translate", "-f", small, stdin=text)
    assert run("translate", "-f", small, "--encoding", "latin-1", stdin=text).stdout == "x y \n"
    write(table, table.read_text().encode("latin-1"))
    assert run("translate", "-f", small, "--encoding", "latin-1", stdin=text).stdout == "x y \n"


def test_only_the_first_factor_is_translated(small, tmp_path):
    source = write(tmp_path / "in", "é|X|1|0:root q|Y|2|1:obj\n")
    assert run("translate", "-f", small, source).stdout == "x y q \n"


def test_tabs_and_seg_tags_are_read_as_in_moses(small):
    text = '<seg id="0"> é b </seg>\né\tb\t\n<SEG id=2>é b</SEG>\n'
    assert run("translate", "-f", small, stdin=text).stdout == "x y z \n" * 3


def entries(nbest):
    """By sentence, then by derivation: the feature names and every number, the total last."""
    lists = {}
    for line in nbest.splitlines():
        number, text, features, total, *details = line.split(" |||")
        items = [x if x.endswith("=") else float(x) for x in (features + total).split()]
        lists.setdefault(number, {})[text, tuple(details)] = items
    return list(lists.values())


def check_agreement(ours, theirs, least_shared):
    shared = 0
    for our, their in zip(entries(ours), entries(theirs), strict=True):
        assert next(iter(our.values()))[-1] >= next(iter(their.values()))[-1] - 2e-3
        for derivation in our.keys() & their.keys():
            assert our[derivation] == pytest.approx(their[derivation], abs=2e-3)
            shared += 1
    assert shared >= least_shared * len(theirs.splitlines())


@needs_shared("moses")
def test_a_real_system_gives_moses_outputs(tmp_path):
    folder = SHARED / "moses"
    flags = ["-i", folder / "input.en", "-n-best-list", tmp_path / "nbest", 10, *DETAILS]
    best = run("translate", "-f", folder / "moses.ini", *flags).stdout.splitlines()
    expected = (folder / "best.ja").read_text().splitlines()
    assert sum(ours == theirs for ours, theirs in zip(best, expected, strict=True)) >= 196
    theirs = gzip.decompress((folder / "nbest.gz").read_bytes()).decode()
    check_agreement((tmp_path / "nbest").read_text(), theirs, 0.95)


def both_decoders(config, flags, text, cwd):
    ours = run("translate", "-f", config, *flags, stdin=text, cwd=cwd).stdout
    command = [os.environ["MOSES_BIN"], "-f", config, *map(str, flags)]
    moses = subprocess.run(command, input=text.encode(), capture_output=True, cwd=cwd, check=True)
    return ours, moses.stdout.decode()


@needs_moses
@pytest.mark.parametrize("algorithm", [0, 1])
@pytest.mark.parametrize("limit", [0, 3, -1])
def test_random_systems_agree_with_moses(tmp_path, algorithm, limit):
    system = RandomSystem(tmp_path, limit)
    text = "".join(" ".join(system.sentence(n % 9)) + "\n" for n in range(30))
    flags = ["-input-factors", 0, "-mapping", "0 T 0", "-search-algorithm", algorithm, "-dl", limit]
    nbest = ["-n-best-list", "-", 10, *DETAILS]
    check_agreement(*both_decoders(system.path, flags + nbest, text, tmp_path), 0.9)
    ours, theirs = both_decoders(
        system.path, [*flags, "-t", "-print-alignment-info"], text, tmp_path
    )
    assert ours == theirs


@pytest.mark.parametrize("example", PHRASE_EXAMPLES, ids=lambda path: path.name)
def test_each_example_runs_from_any_folder(example, tmp_path):
    source = re.search(r"\[input-file\]\n(.*)", example.read_text())[1]
    best = run("translate", "-f", example, cwd=tmp_path).stdout.splitlines()
    sentences = (EXAMPLES / source).read_text().splitlines()
    assert len(best) == len(sentences) > 0
    for sentence, translation in zip(sentences, best, strict=True):
        assert set(translation.split()) - {token.split("|")[0] for token in sentence.split()}


@pytest.mark.parametrize("example", PHRASE_EXAMPLES, ids=lambda path: path.name)
def test_each_example_agrees_with_the_lists_that_moses_wrote(example):
    ours = run("translate", "-f", example, *EXAMPLE_LISTS).stdout
    check_agreement(ours, stored_lists(example), 0.8)


@needs_moses
@pytest.mark.parametrize("example", PHRASE_EXAMPLES, ids=lambda path: path.name)
def test_moses_still_writes_the_stored_lists(example):
    _, theirs = both_decoders(example, EXAMPLE_LISTS, "", EXAMPLES)
    check_agreement(theirs, stored_lists(example), 0.95)


def stored_lists(example):
    return (EXAMPLES / "moses_nbest" / f"{example.stem}.nbest").read_text()


def test_the_tag_may_be_any_of_the_first_factors(tmp_path):
    tokens = re.compile(r"(\S+?)\|(\S+?)\|\S+?\|(\S+)")
    text = tokens.sub(r"\1|lemma|\2|\3", (EXAMPLES / "data/input.factors").read_text())
    flags = ["-f", EXAMPLES / "structure-model.ini", *EXAMPLE_LISTS]
    moved = [*flags, "-i", write(tmp_path / "in", text), "-feature-overwrite"]
    assert run("translate", *moved, "RS0 tag-factor=2").stdout == run("translate", *flags).stdout
    assert "tag-factor above 2" in refusal("translate", *moved, "RS0 tag-factor=3 tree-factor=2")
