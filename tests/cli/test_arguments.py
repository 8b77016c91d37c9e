"""Arguments that no command may drop, misuse or ignore in silence."""

import os
import shlex
import shutil
import subprocess

import click
import pytest
from click.shell_completion import ShellComplete

from support import COMMAND, ROOT, run, write
from wordorder import InputError
from wordorder.cli.commands import command

RELEASED = ROOT / "tests/released/v1"
ARPA = "\\data\\\nngram 1=4\n\n\\1-grams:\n-1\t<s>\n-1\t</s>\n-2\t<unk>\n-1\tcafé\n\n\\end\\\n"
MOSES_INI = """\
[input-factors]
0
[mapping]
0 T 0
[feature]
PhraseDictionaryMemory name=TM0 num-features=1 path=table
[weight]
TM0= 1
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("dep.wo", "edges.wo", "flex.wo", "flex.weights", "input.conllu"):
        shutil.copy(RELEASED / name, name)
    write(tmp_path / "s", "he ate rice\nshe saw dogs\n")
    write(tmp_path / "t", "il riz mangea\nelle chiens vit\n")
    write(tmp_path / "a", "0-0 1-2 2-1\n0-0 1-2 2-1\n")
    write(tmp_path / "moses.ini", MOSES_INI)
    write(tmp_path / "table", "rice ||| café ||| 0.5\n".encode("latin-1"))


def call(line):
    with command.make_context("wordorder", shlex.split(line)) as context:
        command.invoke(context)


def leaves(group, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        found = group.get_command(context, name)
        if isinstance(found, click.Group):
            yield from leaves(found, (*path, name))
        else:
            yield " ".join([*path, name]), found


def test_no_command_drops_a_repeated_option():
    tried = 0
    for name, leaf in leaves(command):
        for option in leaf.params:
            if isinstance(option, click.Option) and not (option.is_flag or option.multiple):
                tried += 1
                with pytest.raises(InputError, match="given twice, as 1 and as 2"):
                    call(f"{name} {option.opts[0]} 1 {option.opts[-1]}=2")
    assert tried > 100


@pytest.mark.parametrize(
    "line",
    [
        "train btg --source s --align a -om1 -o m2",
        "train btg --source s --align a -o m --hold-back --no-hold-back",
        "translate flex.wo --beam 1 --beam 2",
        "translate -f moses.ini -config other.ini",
        "tune -f moses.ini --source s --source t --reference t -o tuned",
    ],
)
def test_other_ways_to_repeat_an_option_are_refused(line):
    with pytest.raises(InputError, match="given twice"):
        call(line)


def test_an_option_may_be_repeated_with_the_same_value(capfd):
    call("eval order --align a --align a --json --json")
    assert '"sentences": 2' in capfd.readouterr().out


@pytest.mark.parametrize(
    ("line", "victim"),
    [
        ("train btg --source s --align a -o ./a", "a"),
        ("train btg --source s --align a -o link", "s"),
        ("view dep.wo input.conllu --edges edges.wo -o edges.wo", "edges.wo"),
        ("tune flex.wo --source input.conllu --reference t -o t", "t"),
        ("tune -f moses.ini --source s --reference t -o table", "table"),
        ("force -f moses.ini --source s --target t -o moses.ini --align-output b", "moses.ini"),
        ("grammar flex.wo input.txt -o .", "input.txt"),
    ],
)
def test_no_output_replaces_an_input(tmp_path, line, victim):
    os.link("s", "link")
    shutil.copy("input.conllu", "input.txt")
    before = (tmp_path / victim).read_bytes()
    with pytest.raises(InputError, match="is also an input"):
        call(line)
    assert (tmp_path / victim).read_bytes() == before


def test_files_that_the_shell_opens_count_too(tmp_path):
    with (tmp_path / "s").open("a") as appended, (tmp_path / "s").open() as read:
        to = subprocess.run([*COMMAND, "convert", "s"], stdout=appended, stderr=subprocess.PIPE)
        train = ["train", "btg", "--source", "-", "--align", "a", "-o", "s"]
        over = subprocess.run([*COMMAND, *train], stdin=read, stderr=subprocess.PIPE)
    assert (to.returncode, over.returncode) == (2, 2)
    assert (tmp_path / "s").read_text() == "he ate rice\nshe saw dogs\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("train flex --source s --target t -o m --lm-output ./m", "are the same file"),
        ("eval order --align - --order -", "both read standard input"),
    ],
)
def test_two_arguments_cannot_share_a_file(line, message):
    with pytest.raises(InputError, match=message):
        call(line)


@pytest.mark.parametrize(
    ("line", "idle"),
    [
        ("preorder dep.wo input.conllu", ["--one-based", "--shard-size 5"]),
        ("edges edges.wo input.conllu", ["--classpath .", "--heap 1g"]),
        ("train edges --source s --align a -o m", ["--threads 2", "--heap 1g"]),
        ("translate flex.wo input.conllu --glue", ["--without sibling"]),
        ("eval translation --reference s s", ["--resamples 5", "--seed 2"]),
        ("explain dep.wo input.conllu --json", ["--all-pairs"]),
        ("convert s", ["--tags upos"]),
        ("config --cflags", ["--static"]),
    ],
)
def test_an_option_that_does_nothing_says_so(caplog, line, idle):
    def named():
        return [each.split()[0] for each in caplog.messages if "does nothing" in each]

    call(line)
    assert named() == []
    call(" ".join([line, *idle]))
    assert sorted(named()) == sorted(option.split()[0] for option in idle)


@pytest.mark.parametrize("stored", ["latin-1", "utf-8"])
def test_the_encoding_reaches_models_and_tables(tmp_path, stored):
    write(tmp_path / "lm", ARPA.encode(stored))
    write(tmp_path / "weights", "# réglé\nLM= 0.1\n".encode(stored))
    call("translate flex.wo input.conllu --lm lm --weights weights --encoding latin-1")
    call("tune -f moses.ini --source s --reference t --rounds 0 --encoding latin-1 -o tuned")
    assert "TM0= 1" in (tmp_path / "tuned").read_text()


@pytest.mark.parametrize(
    ("words", "typed", "expected"),
    [
        ("", "pre", ["preorder"]),
        ("train", "b", ["btg"]),
        ("train btg --method", "", ["crf", "pa"]),
        ("translate", "--co", ["--config"]),
        ("translate flex.wo", "--gl", ["--glue"]),
        ("tune -f moses.ini", "--ref", ["--reference"]),
    ],
)
def test_a_shell_completes_commands_options_and_choices(words, typed, expected):
    found = ShellComplete(command, {}, "wordorder", "_").get_completions(words.split(), typed)
    assert [item.value for item in found] == expected


def test_a_shell_gets_its_script_and_completes_files():
    def answer(request, **variables):
        return run(env={**os.environ, "_WORDORDER_COMPLETE": request, **variables}).stdout

    assert "complete -o nosort" in answer("bash_source")
    assert (
        answer("bash_complete", COMP_WORDS="wordorder preorder de", COMP_CWORD="2") == "file,de\n"
    )


def test_scoring_and_tuning_use_every_reference(tmp_path, capfd, caplog):
    caplog.set_level("INFO")
    call("translate flex.wo input.conllu")
    own = write(tmp_path / "own", capfd.readouterr().out).read_text()
    write(tmp_path / "other", "v w x y z\n" * own.count("\n"))
    for references in "--reference own --reference other", "--reference other --reference own":
        caplog.clear()
        call(f"eval translation {references} own")
        assert "BLEU 100.00  chrF 100.00  RIBES 100.00" in capfd.readouterr().out
        call(f"tune flex.wo --source input.conllu {references} --rounds 0 -o tuned")
        assert "round 0: BLEU 100.00" in caplog.text
    write(tmp_path / "table", "rice ||| riz ||| 0.5\n")
    call("tune -f moses.ini --source other --reference own --reference other --rounds 0 -o tuned")
    assert caplog.text.count("round 0: BLEU 100.00") == 2
