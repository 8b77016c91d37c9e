import json
import math
import random
from itertools import combinations

import pytest
from sacrebleu.metrics import BLEU, CHRF

from support import refusal, run, write
from wordorder.evaluation._ribes import sentence_ribes
from wordorder.evaluation.translation import reordering_distances, score_translations


def literal_ribes(hypothesis, reference):
    def starts(ngram, text):
        return [i for i in range(len(text)) if text[i : i + len(ngram)] == ngram]

    places = []
    for i in range(len(hypothesis)):
        windows = (w for k in range(len(hypothesis)) for w in ((i - k, i), (i, i + k)))
        for first, last in windows:
            ngram = hypothesis[first : last + 1]
            inside = first >= 0 and last < len(hypothesis)
            if inside and len(starts(ngram, hypothesis)) == len(starts(ngram, reference)) == 1:
                places.append(starts(ngram, reference)[0] + i - first)
                break
    pairs = [a < b for a, b in combinations(places, 2)]
    if not pairs:
        return 0
    brevity = min(1, math.exp(1 - len(reference) / len(hypothesis)))
    return sum(pairs) / len(pairs) * (len(places) / len(hypothesis)) ** 0.25 * brevity**0.1


def spoilt(sentences, rate, seed):
    rng = random.Random(seed)
    return [[w if rng.random() > rate else rng.choice(s) for w in s] for s in sentences]


def lines(sentences):
    return [" ".join(tokens) for tokens in sentences]


REFERENCE = [random.Random(i).sample("abcdefghijklmnop", 9) for i in range(100)]


def test_ribes_follows_its_definition():
    rng = random.Random(1)
    for _ in range(1000):
        pair = rng.choices("abc", k=rng.randint(0, 9)), rng.choices("abcd", k=rng.randint(2, 9))
        assert sentence_ribes(*pair) == pytest.approx(literal_ribes(*pair))


def test_ribes_of_worked_examples():
    # Of the six pairs of places in 2 1 0 3, three ascend.
    assert sentence_ribes(list("cbad"), list("abcd")) == 0.5
    assert sentence_ribes(["a"], ["a"]) == 1
    assert sentence_ribes(["a"], []) == sentence_ribes([], ["a"]) == 0


def test_bleu_and_chrf_are_sacrebleus():
    system = spoilt(REFERENCE, 0.3, 1)
    (scores,) = score_translations(REFERENCE, system)
    assert (
        scores.bleu == BLEU(tokenize="none").corpus_score(lines(system), [lines(REFERENCE)]).score
    )
    assert scores.chrf == CHRF().corpus_score(lines(system), [lines(REFERENCE)]).score
    assert "tok:none" in scores.signatures["bleu"] and scores.bleu_p is None


def test_escapes_and_empty_lines_cost_nothing():
    reference = [["a", "&", "[b]", "|"], []]
    (scores,) = score_translations(reference, [["a", "&amp;", "&#91;b&#93;", "&#124;"], []])
    assert (scores.bleu, scores.chrf, scores.ribes) == pytest.approx((100, 100, 100))


def test_significance_tells_real_differences_from_chance():
    base = spoilt(REFERENCE, 0.3, 1)
    systems = base, base, spoilt(REFERENCE, 0.1, 2), spoilt(REFERENCE, 0.6, 3)
    _, same, better, worse = score_translations(REFERENCE, *systems, resamples=199)
    assert same.bleu_p == same.ribes_p == 1
    assert better.bleu_p == better.ribes_p == worse.bleu_p == worse.ribes_p == 1 / 200
    pairs = ((spoilt(REFERENCE, 0.3, i), spoilt(REFERENCE, 0.3, i + 50)) for i in range(12))
    by_chance = [score_translations(REFERENCE, *pair, resamples=50)[1].bleu_p for pair in pairs]
    assert 0.3 < sum(by_chance) / len(by_chance) < 0.7


def test_reordering_distances():
    links = [[(0, 0), (0, 1), (3, 2), (4, 2), (1, 4)], [], [(1, 0)]]
    assert reordering_distances(links) == {0: 1, 1: 1, 2: 2, 3: 1}


def test_the_command(tmp_path):
    reference = write(tmp_path / "reference", "a b c d\n")
    other, links = write(tmp_path / "other", "x|y\n"), write(tmp_path / "links", "1-0 0-1\n")
    command = "eval", "translation", "--reference", reference
    alone = json.loads(run(*command, "-", "--json", "--align", links, stdin="a b c d").stdout)
    assert alone["bleu"] == pytest.approx(100) and alone["reordering_distances"] == {"1": 1, "2": 1}
    both = json.loads(run(*command, reference, other, "--json").stdout)
    assert [row["ribes"] for row in both] == [100, 0]
    text = run(*command, reference, other, "--align", links, "--align", links).stdout
    assert "BLEU 0.00 (p = " in text and "\n2\t1\t1\n" in text
    assert "standard input:2: " in refusal(*command, "-", stdin="a\nb\n")
    assert "same length" in refusal(*command, other, "--align", "-", stdin="0-0\n0-0\n")


def test_several_references_all_count():
    first = ["a b c d e", "the cat sat on the mat", "one two three four"]
    second = ["v w x y z", "a cat was on the mat today", ""]
    system = ["v w x y z", "the cat was on the mat", "one two"]
    words = [[line.split() for line in lines] for lines in (first, system, second)]
    scores, again = score_translations(*words[:2], words[1], more_references=words[2:], resamples=9)
    streams = [first, [line or None for line in second]]
    assert scores.bleu == pytest.approx(BLEU(tokenize="none").corpus_score(system, streams).score)
    assert scores.chrf == pytest.approx(CHRF().corpus_score(system, streams).score)
    best = [max(literal_ribes(h, r) for r in (a, b) if r) for a, h, b in zip(*words, strict=True)]
    assert scores.ribes == pytest.approx(100 * sum(best) / 3)
    assert again.bleu_p == 1
