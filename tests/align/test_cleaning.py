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
    frequent = dict(Counter(word for t in target for word in set(t)).most_common(4))

    def is_kept(s, t):
        if t not in frequent or t == "!":
            return t != "!" or s == "."
        has_s, has_t = [s in words for words in source], [t in words for words in target]
        return not all(has_s) and np.corrcoef(has_s, has_t)[0, 1] > _cleaning.MIN_PHI

    expected = [
        [(i, j) for i, j in pairs if is_kept(s[i], t[j])]
        for s, t, pairs in zip(source, target, links, strict=True)
    ]
    text = bitext_of(source, target)
    given = np.array([(5 * k + i) * LINK_BASE + j for k, ls in enumerate(links) for i, j in ls])
    assert list(WordLinks([text.positions(_cleaning.clean(text, given))])) == expected != links
