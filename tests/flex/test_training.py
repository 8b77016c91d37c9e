from random import Random

import pytest

from flex.oracle import tree
from support import run
from wordorder import FlexDecoder, FlexModel, read_sentences
from wordorder.evaluation.translation import score_translations
from wordorder.flex import model as flex_model
from wordorder.flex.weights import DEFAULT_WEIGHTS


def test_plain_target_text_is_enough(sample, training_flags, tmp_path):
    source, _, align = training_flags
    run("train", "flex", source, align, "--target", sample / "train.ja", "-o", tmp_path / "model")
    lines = run("translate", tmp_path / "model", sample / "test.en.conllu").stdout.splitlines()
    (scores,) = score_translations(read_sentences(sample / "test.ja"), map(str.split, lines))
    assert scores.bleu > 80


@pytest.mark.parametrize("head_final", [True, False])
def test_an_unlinked_word_goes_with_the_phrase_that_the_language_suggests(head_final):
    """The marker must float with its noun, since the verb is never seen with a second noun."""
    sources = [tree(["v0", f"n{n}"], [None, 0]) for n in range(6)]
    targets = [[f"N{n}", "marker", "V"] for n in range(6)]
    links = [[(0, 2), (1, 0)]] * 6
    if not head_final:
        targets, links = [each[::-1] for each in targets], [[(0, 0), (1, 2)]] * 6
    decoder = FlexDecoder(FlexModel.train(sources, targets, links, rule_size=1))
    found = decoder.translate(tree(["v0", "n1", "n2"], [None, 0, 0])).tree
    markers = [at for at, word in enumerate(found.tokens) if word == "marker"]
    assert sorted(found.tokens[found.heads[at] - 1] for at in markers) == ["N1", "N2"]


def wordy_bitext(random, count):
    """Half the words are followed by an unlinked one, which no language model can foresee."""
    sources, targets, links = [], [], []
    for _ in range(count):
        numbers = [random.randrange(30) for _ in range(5)]
        sources.append(tree([f"s{n}" for n in numbers], [1, 2, 3, 4, None]))
        targets.append([])
        links.append([])
        for at, number in enumerate(numbers):
            links[-1].append((at, len(targets[-1])))
            targets[-1] += [f"t{number}", f"x{random.randrange(40)}"][: random.randint(1, 2)]
    return sources, targets, links


@pytest.mark.parametrize("retraining_limit", [1, 1000])
def test_default_weights_are_calibrated_to_the_references_length(monkeypatch, retraining_limit):
    monkeypatch.setattr(flex_model, "_RETRAINING_LIMIT", retraining_limit)
    monkeypatch.setitem(DEFAULT_WEIGHTS, "WordPenalty", (-0.1,))
    model = FlexModel.train(*wordy_bitext(Random(1), 600), lm_order=3)
    sources, targets, _ = wordy_bitext(Random(2), 100)

    def length_ratio(decoder):
        written = sum(len(each.tokens) for each in decoder.translate_all(sources))
        return written / sum(map(len, targets))

    assert length_ratio(FlexDecoder(model, weights=DEFAULT_WEIGHTS)) < 0.9
    assert 0.9 < length_ratio(FlexDecoder(model)) < 1.1
