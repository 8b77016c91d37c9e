import random
from collections import Counter

import numpy as np

from align.bitexts import bitext_of
from wordorder import WordLinks
from wordorder.align import _cleaning
from wordorder.align._bitext import LINK_BASE


def test_cleaning_follows_its_definition(monkeypatch):
    monkeypatch.setattr(_cleaning, "FREQUENT_WORDS", 4)
    rng = random.Random(1)
    weights = [16, 12, 8, *[1] * 12]
    source = [[*rng.choices("abcdefghijklmno", weights, k=4), "."] for _ in range(300)]
    target = [[*(word.upper() for word in rng.sample(s[:-1], 3)), "!"] for s in source]
    links = [sorted({(rng.randrange(5), rng.randrange(4)) for _ in range(5)}) for _ in source]

    def is_frequent(word, side):
        return word in dict(Counter(w for words in side for w in set(words)).most_common(4))

    def is_kept(s, t):
        if s == "." or t == "!":
            return (s, t) == (".", "!")
        phi = np.corrcoef([s in words for words in source], [t in words for words in target])[0, 1]
        if is_frequent(t, target):
            return phi > _cleaning.MIN_TARGET_PHI
        return phi > _cleaning.MIN_SOURCE_PHI or not is_frequent(s, source)

    expected = [
        [(i, j) for i, j in pairs if is_kept(s[i], t[j])]
        for s, t, pairs in zip(source, target, links, strict=True)
    ]
    text = bitext_of(source, target)
    given = np.array([(5 * k + i) * LINK_BASE + j for k, ls in enumerate(links) for i, j in ls])
    assert list(WordLinks._of([text.positions(_cleaning.clean(text, given))])) == expected != links
