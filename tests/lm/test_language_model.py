import gzip
import random
from itertools import product

import kenlm
import pytest

from phrase.oracle import arpa_text, literal_score, random_ngrams
from support import SHARED, needs_shared, write
from wordorder import InputError
from wordorder.lm.language_model import LanguageModel

BOUNDARIES = list(product([True, False], repeat=2))


@pytest.mark.parametrize(("order", "pruned"), list(product([1, 2, 3, 5, 7], [False, True])))
def test_scores_follow_the_definition_of_backing_off(tmp_path, order, pruned):
    rng = random.Random(order)
    ngrams = random_ngrams(rng, order, pruned=pruned)
    model = LanguageModel(write(tmp_path / "lm", arpa_text(ngrams, order)))
    assert model.order == order
    for begins, ends in BOUNDARIES * 100:
        tokens = rng.choices("aabbccddeex", k=rng.randrange(9))
        words = ["<s>"] * begins + [t.replace("x", "<unk>") for t in tokens] + ["</s>"] * ends
        expected = sum(
            literal_score(ngrams, tuple(words[: i + 1])) for i in range(begins, len(words))
        )
        assert model.score(tokens, begins=begins, ends=ends) == pytest.approx(expected, abs=1e-4)


def check_against_kenlm(path, lines):
    ours, theirs = LanguageModel(path), kenlm.Model(str(path))
    for line, (begins, ends) in product(lines, BOUNDARIES):
        expected = theirs.score(line, bos=begins, eos=ends)
        score = ours.score(line.split(), begins=begins, ends=ends)
        assert score == pytest.approx(expected, abs=1e-4)


def test_scores_are_kenlms(tmp_path):
    rng = random.Random(1)
    path = write(tmp_path / "lm", arpa_text(random_ngrams(rng, 4, pruned=False), 4))
    check_against_kenlm(path, [" ".join(rng.choices("abcdex", k=n % 9)) for n in range(200)])


@needs_shared("corpora/tanaka", "moses")
def test_scores_are_kenlms_on_a_real_model(tmp_path):
    arpa = write(tmp_path / "lm", gzip.decompress((SHARED / "moses/lm.arpa.gz").read_bytes()))
    test = gzip.decompress((SHARED / "corpora/tanaka/test.ja.gz").read_bytes())
    check_against_kenlm(arpa, test.decode().splitlines()[:1000])


SOUND = (
    "\\data\\\nngram 1=3\nngram 2=2\nngram 3=1\n\\1-grams:\n-inf <s> -1\n-1 </s>\n-1 a -1\n"
    "\\2-grams:\n-1 <s> a\n-2 a </s>\n\\3-grams:\n-0.5 <s> a </s>\n\\end\\\n"
)


def test_a_preamble_and_spaces_for_tabs_are_taken(tmp_path):
    assert LanguageModel(write(tmp_path / "lm", "made by a toolkit\n" + SOUND)).score(["a"]) == -1.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "data", r"lm: there is no \\data\\"),
        ("\\data\\", "iARPA\n\n\\data\\", "lm:1: .*IRSTLM.*compile-lm --text"),
        ("\\data\\", "qARPA 3 256 256 256\n\\data\\", "lm:1: .*IRSTLM"),
        ("ngram 2=2", "ngram 2=5", "lm:12: there are 2 2-grams, but the header says 5"),
        ("ngram 2=2", "ngram 4=2", "lm:3: expected 'ngram 2=COUNT'"),
        ("\\end\\\n", "", "lm:13: the file ends before"),
        ("-1 a -1", "nan a -1", "lm:8: expected a log probability"),
        ("-1 a -1", "1 a -1", "lm:8: the log probability is above 0"),
        ("-2 a </s>", "-2 b </s>", "lm:11: 'b' is not among the 1-grams"),
        ("-2 a </s>", "-2 <s> a", "lm:11: this n-gram is listed twice"),
        ("<s> a </s>", "a a </s>", "lm:13: this n-gram's first 2 words"),
        ("</s>", "b", "lm: the model lacks <s> or </s>"),
        ("\\data\\", "mmap lm http://kheafield.com/code\0", "binary model.*give the ARPA"),
    ],
)
def test_a_faulty_model_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        LanguageModel(write(tmp_path / "lm", SOUND.replace(old, new)))
