import pytest

from support import refusal, run, write
from wordorder import BtgPreorderer, DependencyPreorderer, EdgeModel, FlexModel, Sentence

TOKENISED = "Mr. Li ate 3,000 meals in the U.S."


def chains(line, count=30):
    words = line.split()
    return [Sentence(words, heads=list(range(len(words))))] * count


def tokenisation_warnings(caplog):
    return [message for message in caplog.messages if "untokenised" in message]


@pytest.mark.parametrize("kind", [BtgPreorderer, DependencyPreorderer, EdgeModel, FlexModel])
@pytest.mark.parametrize(("line", "warnings"), [("Li ate many meals.", 1), (TOKENISED, 0)])
def test_every_trainer_notices_attached_punctuation(kind, line, warnings, caplog):
    sides = [chains(line), chains(TOKENISED)] if kind is FlexModel else [chains(line)]
    kind.train(*sides, [[(0, 0), (1, 3), (2, 1), (3, 2)]] * 30)
    found = tokenisation_warnings(caplog)
    assert len(found) == warnings
    assert all("source text" in each and "punctuation attached" in each for each in found)


@pytest.mark.parametrize(("line", "warnings"), [("彼はご飯を食べました", 1), ("ご飯", 0)])
def test_the_aligner_notices_a_target_without_spaces(line, warnings, tmp_path):
    pytest.importorskip("eflomal")
    bitext = write(tmp_path / "bitext", f"he ate rice ||| {line}\n" * 30)
    messages = run("align", "--source", bitext).stderr
    assert messages.count("the target text looks untokenised") == warnings
    assert ("no space between" in messages and "--target-spacy" in messages) == bool(warnings)


@pytest.mark.parametrize("kind", ["dep", "flex"])
def test_a_source_without_trees_is_refused_before_it_is_aligned(kind, sample, tmp_path):
    sides = "--source", sample / "train.en", "--target", sample / "train.ja"
    message = refusal("train", kind, *sides, "-o", tmp_path / "model")
    assert f"a {kind} model needs dependency trees, which the source lacks" in message
    assert len(message.splitlines()) == 1
