import numpy as np
import pytest
from sacrebleu.metrics import BLEU

from wordorder import InputError
from wordorder.tuning import Candidates, tune_weights

START = {"noise": (1.0, -1.0), "errors": (0.0,), "constant": (0.5,)}


class ToyDecoder:
    """Chooses among spoilt copies of each reference. One feature counts their errors, noisily."""

    def __init__(self, sentences=60, size=40, nbest=8, scale=1.0):
        rng = np.random.default_rng(1)
        self.references = [[f"w{i}" for i in rng.integers(6, size=10)] for _ in range(sentences)]
        self.lists, self.nbest, self.calls = [], nbest, 0
        for reference in self.references:
            wrong = rng.random((size, 10)) < rng.random((size, 1)) * 0.7
            spoilt = np.where(wrong, rng.choice(["x", "w1", ""], wrong.shape), reference)
            errors = (wrong.sum(axis=1) + rng.normal(0, 0.5, size)) * scale
            features = np.column_stack([rng.normal(0, 3, (size, 2)), errors, np.ones(size)])
            self.lists.append(([" ".join(row) for row in spoilt], features))

    def __call__(self, weights):
        self.calls += 1
        vector = np.concatenate(list(weights.values()))
        for texts, features in self.lists:
            best = np.argsort(-features @ vector)[: self.nbest]
            yield Candidates([texts[i] for i in best], features[best])

    def bleu(self, weights):
        best = [candidates.texts[0] for candidates in self(weights)]
        references = [" ".join(reference) for reference in self.references]
        return BLEU(tokenize="none", smooth_method="none").corpus_score(best, [references]).score


@pytest.mark.parametrize("scale", [1, 1000])
def test_it_finds_the_telling_feature_whatever_its_scale(scale):
    decoder = ToyDecoder(scale=scale)
    tuning = tune_weights(decoder, START, decoder.references)
    ideal = decoder.bleu({"noise": (0, 0), "errors": (-1,), "constant": (0,)})
    assert tuning.history[0] < 60 and tuning.bleu > ideal - 3
    assert len(tuning.history) < 20


def test_its_bleu_is_sacrebleus_and_belongs_to_the_weights_returned():
    decoder = ToyDecoder()
    tuning = tune_weights(decoder, START, decoder.references, rounds=2)
    assert decoder.calls == len(tuning.history) == 3
    assert tuning.history[0] == pytest.approx(decoder.bleu(START))
    assert tuning.bleu == max(tuning.history) == pytest.approx(decoder.bleu(tuning.weights))


def test_fixed_weights_stay_and_the_seed_decides():
    decoder = ToyDecoder()
    first, again, other = (
        tune_weights(decoder, START, decoder.references, fixed=["constant"], rounds=2, seed=seed)
        for seed in (1, 1, 2)
    )
    assert first == again != other
    assert first.weights["constant"] == (0.5,)


def test_mending_short_output_does_not_overshoot():
    """Many wrong words cost just more than the right ones, and no list of short output has them."""
    rng = np.random.default_rng(1)
    words = np.array([f"w{i}" for i in range(20)] + ["x"] * 100)
    costs = np.hstack([np.sort(rng.uniform(0, 1, (40, 20))), rng.uniform(1, 1.5, (40, 100))])

    def decode(weights):
        for cost in costs:
            gains = weights["words"][0] + weights["cost"][0] * cost
            flips = np.eye(len(words), dtype=bool)[np.argsort(abs(gains))[:3]]
            chosen = np.vstack([gains > 0, (gains > 0) ^ flips])
            features = np.column_stack([chosen.sum(axis=1), chosen @ cost])
            yield Candidates([" ".join(words[row]) for row in chosen], features)

    tuning = tune_weights(decode, {"words": [0.6], "cost": [-1]}, [words[:20].tolist()] * 40)
    assert min(tuning.history[1:]) > tuning.history[0] and tuning.bleu > 90


def test_escapes_match_and_a_list_may_be_empty():
    lists = [Candidates(["a &amp; b &#124; c"], np.ones((1, 1))), Candidates([], np.ones((0, 1)))]
    tuning = tune_weights(lambda _: lists, {"f": [1]}, [["a", "&", "b", "|", "c"], []])
    assert tuning.bleu == pytest.approx(100)


@pytest.mark.parametrize(
    ("lists", "words"),
    [
        ([], "not as many"),
        ([Candidates(["a"], np.ones((1, 1)))] * 2, "not as many"),
        ([Candidates(["a"], np.ones((1, 2)))], "1 rows of 1 finite"),
        ([Candidates(["a"], np.full((1, 1), np.nan))], "finite"),
        ([Candidates(["a\nb"], np.ones((1, 1)))], "newline"),
    ],
)
def test_unsound_lists_are_refused(lists, words):
    with pytest.raises(InputError, match=words):
        tune_weights(lambda _: lists, {"f": [1]}, [["a"]])


def test_its_bleu_against_several_references_is_sacrebleus():
    decoder, rng = ToyDecoder(), np.random.default_rng(2)
    more = [
        [[*words[: rng.integers(4, 11)], *["x"] * rng.integers(3)] for words in decoder.references]
        for _ in range(2)
    ]
    tuning = tune_weights(decoder, START, decoder.references, more_references=more, rounds=2)
    texts = [[" ".join(words) for words in each] for each in (decoder.references, *more)]
    for weights, bleu in (START, tuning.history[0]), (tuning.weights, tuning.bleu):
        best = [candidates.texts[0] for candidates in decoder(weights)]
        assert bleu == pytest.approx(BLEU(tokenize="none").corpus_score(best, texts).score)
    assert tuning.history[0] > decoder.bleu(START)
