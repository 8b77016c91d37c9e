import gzip
import math
import random
from collections import Counter

import pytest

from support import SHARED, needs_shared
from wordorder import InputError, read_sentences
from wordorder._progress import Progress
from wordorder.formats._corpus import read_corpus
from wordorder.lm.estimation import write_language_model


def estimate(sentences, path, order):
    write_language_model(
        read_corpus(sentences, None, Progress(False)), path, order, Progress(False)
    )
    return path


def read_arpa(data):
    rows = (line.split("\t") for line in data.decode().split("\n") if "\t" in line)
    return {row[1]: tuple(map(float, [row[0], *row[2:]])) for row in rows}


def literal_kneser_ney(sentences, order):
    """Chen and Goodman's definitions, as a function from an n-gram to its probability."""
    padded = [("<s>", *words, "</s>") for words in sentences]
    raw = Counter(
        s[i : i + n] for s in padded for n in range(1, order + 1) for i in range(len(s) - n + 1)
    )
    del raw["<s>",]
    preceded = Counter(ngram[1:] for ngram in raw)
    counts = {g: raw[g] if len(g) == order or g[0] == "<s>" else preceded[g] for g in raw}

    def discounts(n):
        seen = Counter(count for ngram, count in counts.items() if len(ngram) == n)
        if all(seen[k] for k in (1, 2, 3, 4)):
            y = seen[1] / (seen[1] + 2 * seen[2])
            found = [k - (k + 1) * y * seen[k + 1] / seen[k] for k in (1, 2, 3)]
            if min(found) > 0:
                return [0, *found]
        return [0, 0.5, 1, 1.5]

    by_order = {n: discounts(n) for n in range(1, order + 1)}
    vocabulary_size = sum(len(ngram) == 1 for ngram in counts) + 1

    def probability(ngram):
        if not ngram:
            return 1 / vocabulary_size
        d, own = by_order[len(ngram)], counts.get(ngram, 0)
        rivals = [count for other, count in counts.items() if other[:-1] == ngram[:-1]]
        spare = sum(d[min(count, 3)] for count in rivals)
        return (own - d[min(own, 3)] + spare * probability(ngram[1:])) / sum(rivals)

    return probability, set(counts)


def random_text(seed, size):
    rng = random.Random(seed)
    return [
        [f"w{int(rng.paretovariate(0.7))}" for _ in range(rng.randint(1, 7))] for _ in range(size)
    ]


@pytest.mark.parametrize(("size", "order"), [(1, 2), (4, 5), (100, 2), (100, 3), (60, 6)])
def test_probabilities_follow_the_definition(tmp_path, size, order):
    text = random_text(size, size)
    model = read_arpa(estimate(text, tmp_path / "lm", order).read_bytes())
    probability, ngrams = literal_kneser_ney(text, order)
    assert set(model) == {" ".join(ngram) for ngram in ngrams} | {"<s>", "<unk>"}
    for ngram in [*ngrams, ("<unk>",)]:
        assert model[" ".join(ngram)][0] == pytest.approx(math.log10(probability(ngram)), abs=1e-5)


@pytest.mark.parametrize("text", [[["a"]], [["a", "b"], [], ["b"]], random_text(1, 200)])
def test_kenlm_reads_it_and_every_distribution_sums_to_one(tmp_path, text):
    kenlm = pytest.importorskip("kenlm")
    model = kenlm.Model(str(estimate(text, tmp_path / "lm.gz", 5)))
    words = {word for sentence in text for word in sentence} | {"</s>", "unseen"}
    for sentence in text[:10]:
        state = kenlm.State()
        model.BeginSentenceWrite(state)
        for word in sentence:
            before, state = state, kenlm.State()
            model.BaseScore(before, word, state)
            total = sum(10 ** model.BaseScore(state, next_, kenlm.State()) for next_ in words)
            assert total == pytest.approx(1, abs=1e-4)


def test_words_are_escaped_once_and_never_become_markers(tmp_path):
    model = read_arpa(estimate([["&", "&amp;", "<s>", "a|b"]], tmp_path / "lm", 2).read_bytes())
    unigrams = {ngram for ngram in model if " " not in ngram}
    assert unigrams == {"<unk>", "<s>", "</s>", "&amp;", "&lt;s&gt;", "a&#124;b"}
    assert "&amp; &amp;" in model


def test_what_arpa_cannot_hold_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds a tab"):
        estimate([["a\tb"]], tmp_path / "lm", 3)
    with pytest.raises(InputError, match="from 2 to 6"):
        estimate([["a"]], tmp_path / "lm", 7)
    assert not list(tmp_path.iterdir())


@needs_shared("corpora/tanaka", "moses")
def test_it_agrees_with_lmplz(tmp_path):
    text = read_sentences(SHARED / "corpora/tanaka/train.ja.gz")
    ours = read_arpa(estimate(text, tmp_path / "lm", 5).read_bytes())
    theirs = read_arpa(gzip.decompress((SHARED / "moses/lm.arpa.gz").read_bytes()))
    assert ours.keys() == theirs.keys()
    assert max(abs(a - b) for g in ours for a, b in zip(ours[g], theirs[g], strict=True)) < 1e-3
