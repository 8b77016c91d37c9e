import pickle
import re
from collections import Counter
from itertools import pairwise
from math import log
from random import Random
from unicodedata import normalize

import pytest

from support import refusal, run, write
from wordorder import BtgPreorderer, cluster_words


def likelihood(sentences, classes):
    rows = [["end", *(classes[word] for word in words), "end"] for words in sentences]
    pairs = Counter(pair for row in rows for pair in pairwise(row))
    sizes = Counter(name for row in rows for name in row[1:])
    return sum(n * log(n) for n in pairs.values()) - 2 * sum(n * log(n) for n in sizes.values())


def test_no_single_move_improves_the_clustering():
    random = Random(1)
    sentences = [random.choices("abcdefghijkl", range(1, 13), k=6) for _ in range(60)]
    classes = cluster_words(sentences, 3)
    moved = [{**classes, word: other} for word in classes for other in (1, 2, 3)]
    assert max(likelihood(sentences, c) for c in moved) <= likelihood(sentences, classes) + 1e-6


def alternating_sentences():
    """Nouns and verbs alternate, and there are enough of them to be clustered in blocks."""
    random = Random(1)
    return [[f"{kind}{random.randrange(700)}" for kind in "nvnv"] for _ in range(3000)]


def test_a_large_vocabulary_is_clustered_too():
    classes = cluster_words(alternating_sentences(), 2)
    kinds = {(word[0], number) for word, number in classes.items() if number}
    assert kinds in ({("n", 1), ("v", 2)}, {("n", 2), ("v", 1)})


def test_threads_do_not_change_the_classes_of_a_large_vocabulary():
    sentences = alternating_sentences()
    links = [[(0, 0), (1, 2), (2, 1), (3, 3)]] * len(sentences)
    one, three = (BtgPreorderer.train(sentences, links, passes=1, threads=n) for n in (1, 3))
    assert pickle.dumps(one) == pickle.dumps(three)


def test_words_of_a_kind_share_a_class(sample):
    lines = run("classes", sample / "train.en", "--count", 16).stdout.splitlines()
    classes = dict(line.split("\t") for line in lines)
    assert classes["he"] == classes["she"] != classes["teacher"] == classes["doctor"]


def test_a_malformed_class_file_is_refused(sample, tmp_path):
    data = "--source", sample / "dev.en", "--align", sample / "dev.align", "-o", tmp_path / "model"
    classes = write(tmp_path / "classes", "he\t1\nshe 1\n")
    assert "classes:2: 'she 1' is not an entry" in refusal(
        "train", "btg", *data, "--classes", classes
    )


@pytest.mark.parametrize(
    ("known", "warning"),
    [
        ("Él comió 2 arroz", None),
        ("Él comió 2", None),
        (normalize("NFD", "Él comió 2 arroz"), "50% .* Él comió; it has these in .*NFD"),
        ("Él comió ２ arroz", "25% .* 2; it has these in full-width"),
        ("él comió 2 arroz", "25% .* Él; it has these in lower case"),
        ("he ate 2 rice", "75% .* Él comió arroz; give classes of the source language"),
    ],
)
def test_classes_that_miss_many_words_are_reported(known, warning, tmp_path, caplog):
    mapping = dict.fromkeys(known.split(), 1)
    file = write(tmp_path / "classes", "".join(f"{word}\t1\n" for word in mapping))
    data = [["Él", "comió", "2", "arroz"]], [[(0, 0), (1, 3), (2, 1), (3, 2)]]
    for classes in mapping, file:
        caplog.clear()
        BtgPreorderer.train(*data, classes=classes, hold_back=False)
        assert re.search(warning, caplog.text) if warning else not caplog.text
