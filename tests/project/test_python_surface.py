"""What a user of the library sees: docstrings, types, reprs, equality and the list of commands."""

import copy
import inspect
import re
import subprocess
import sys
from importlib.metadata import version

import click
import pytest

import wordorder
from support import ROOT
from wordorder.cli.commands import command

RELEASED = ROOT / "tests/released/v1"


def public_callables():
    for name in wordorder.__all__:
        value = getattr(wordorder, name)
        yield name, value
        if inspect.isclass(value) and not issubclass(value, Exception):
            for member in dir(value):
                found = getattr(value, member)
                if member[0] != "_" and (inspect.isroutine(found) or isinstance(found, property)):
                    yield f"{name}.{member}", found


def parameters(value):
    if isinstance(value, property):
        return []
    # Callers do not construct exceptions, protocols or models.
    if inspect.isclass(value) and (
        value is wordorder.Decoder or issubclass(value, Exception | wordorder.Model)
    ):
        return []
    return [name for name in inspect.signature(value).parameters if name[0] != "_"]


def test_every_public_name_documents_exactly_its_parameters():
    for name, value in public_callables():
        assert value.__doc__, name
        documented = re.findall(r"^ *:param (\w+): \S", value.__doc__, re.MULTILINE)
        assert documented == [each for each in parameters(value) if each != "self"], name


def test_a_type_checker_knows_the_methods_of_a_loaded_model_and_takes_paths():
    program = (
        "from wordorder import Decoder, FlexDecoder, PhraseDecoder, __version__, load\n"
        "words: list[str] = load('en-ja.wo').preorder(__version__.split()).tokens\n"
        "decoders: list[Decoder] = [FlexDecoder(load('flex.wo')), PhraseDecoder('moses.ini')]\n"
        "load('en-ja.wo').preoder(words)\n"
        "from pathlib import Path\n"
        "FlexDecoder('flex.wo', lm=Path('lm')).write_translations(Path('in'), 'out')\n"
        "load('en-ja.wo').write_preordered('in', Path('out'), alignments=Path('a'))\n"
    )
    (ROOT / "build").mkdir(exist_ok=True)
    check = [sys.executable, "-m", "mypy", "--config-file", "pyproject.toml"]
    path = ROOT / "build/typed_program.py"
    path.write_text(program)
    printed = subprocess.run([*check, path], cwd=ROOT, capture_output=True, text=True).stdout
    errors = re.findall(r"typed_program.py:(\d+): error.*\[(.*)\]", printed)
    assert errors == [("4", "attr-defined")], printed


def test_the_version_is_the_installed_one():
    assert wordorder.__version__ == version("wordorder")


def test_a_model_says_what_it_is():
    size = (RELEASED / "dep.wo").stat().st_size
    expected = f"<DependencyPreorderer: kind dep; needs words, tags, tree; {size:,} bytes>"
    assert repr(wordorder.load(RELEASED / "dep.wo")) == expected


def test_equal_results_compare_equal_and_others_do_not():
    dep, flex = wordorder.load(RELEASED / "dep.wo"), wordorder.load(RELEASED / "flex.wo")
    decoder = wordorder.FlexDecoder(flex)
    first, second, *_ = wordorder.read_sentences(RELEASED / "input.conllu")
    for result in (
        dep.preorder,
        dep.explain,
        decoder.translate,
        lambda sentence: decoder.translate(sentence).lattices(flex),
        lambda sentence: next(decoder.candidates([sentence], 3)),
    ):
        assert result(first) == result(first) == copy.deepcopy(result(first))
        assert result(first) != result(second)
    assert len({dep.preorder(first), dep.preorder(first), dep.preorder(second)}) == 2
    assert wordorder.Sentence(["a", "b"]) == wordorder.Sentence(("a", "b"))


@pytest.mark.parametrize("kind", ["phrase", "flex"])
def test_both_decoders_have_the_same_verbs(kind, sample, tmp_path):
    source = list(wordorder.read_sentences(sample / "train.en.conllu"))[:30]
    target = list(wordorder.read_sentences(sample / "train.ja"))[:30]
    if kind == "flex":
        decoder = wordorder.FlexDecoder(wordorder.load(RELEASED / "flex.wo"))
    else:
        links = list(wordorder.read_alignments(sample / "train.align"))[:30]
        config = wordorder.build_system(tmp_path, source, target, links, rounds=0)
        decoder = wordorder.PhraseDecoder(config)
    assert isinstance(decoder, wordorder.Decoder)
    best = decoder.nbest(source[0], 3)
    assert best[0] == decoder.translate(source[0])
    (candidates,) = decoder.candidates(source[:1], 3)
    assert candidates.texts == [" ".join(each.tokens) for each in best]
    scores = [score for name in decoder.weights for score in best[0].features[name]]
    assert list(candidates.features[0]) == pytest.approx(scores, abs=1e-4)
    tuning = decoder.tune(source, target, rounds=1, nbest=5)
    assert len(tuning.history) == 2
    assert decoder.with_weights(tuning.weights).weights == tuning.weights
    assert all(tuning.weights[name] == decoder.weights[name] for name in decoder.fixed)


def test_the_help_puts_every_command_under_a_task_with_its_whole_summary():
    context = click.Context(command, info_name="wordorder", terminal_width=60)
    text = command.get_help(context)
    listed = re.findall(r"^  (\w+)  ", text, re.MULTILINE)
    assert listed[:2] == ["train", "preorder"]
    assert sorted(listed) == command.list_commands(context)
    assert "Commands:" not in text
    assert "each swap, its probability and its features." in " ".join(text.split())
