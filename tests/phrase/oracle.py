"""Small random phrase-based systems, and a decoder that tries every derivation."""

import math
import random
from dataclasses import dataclass
from itertools import pairwise, product

from support import write

CONFIG = """[distortion-limit]
6
[feature]
UnknownWordPenalty
WordPenalty
PhrasePenalty
PhraseDictionaryMemory name=TM num-features=2 path=table input-factor=0 output-factor=0
LexicalReordering name=LR type=wbe-msd-bidirectional-fe-allff path=reordering input-factor=0 \
output-factor=0 num-features=6
Distortion
KENLM name=LM path=lm factor=0 order=3
[weight]
WordPenalty0= -0.3
PhrasePenalty0= 0.1
TM= 0.2 0.3
LR= 0.3 0.1 0.2 0.25 -0.05 0.15
Distortion0= 0.1
LM= 0.4
"""


def random_ngrams(rng, order, *, pruned):
    """Each n-gram's score and back-off. Pruning leaves some without their suffixes."""
    sentences = [["<s>", *rng.choices("abcde", k=rng.randrange(7)), "</s>"] for _ in range(25)]
    ngrams = {("<unk>",): (-3.0, 0.0)} if rng.random() < 0.5 else {}
    for n in range(1, order + 1):
        for ngram in sorted(
            {tuple(s[i : i + n]) for s in sentences for i in range(len(s) - n + 1)}
        ):
            if n == 1 or (ngram[:-1] in ngrams and not (pruned and rng.random() < 0.3)):
                backoff = rng.choice([0, -rng.random()]) if n < order else 0
                ngrams[ngram] = (round(-2 * rng.random(), 4), round(backoff, 4))
    return ngrams


def arpa_text(ngrams, order):
    sections = [[g for g in ngrams if len(g) == n] for n in range(1, order + 1)]
    text = "\\data\\\n" + "".join(f"ngram {n}={len(s)}\n" for n, s in enumerate(sections, 1))
    for n, section in enumerate(sections, 1):
        text += f"\n\\{n}-grams:\n"
        for ngram in section:
            score, backoff = ngrams[ngram]
            text += f"{score}\t{' '.join(ngram)}" + (f"\t{backoff}\n" if backoff else "\n")
    return text + "\n\\end\\\n"


def literal_score(ngrams, ngram):
    if ngram in ngrams or len(ngram) == 1:
        return ngrams.get(ngram, (-100, 0))[0]
    return ngrams.get(ngram[:-1], (0, 0))[1] + literal_score(ngrams, ngram[1:])


@dataclass
class Pair:
    target: tuple
    links: list
    scores: list | None  # None for an unknown word
    orientations: list | None
    count: int = 1


class RandomSystem:
    """From p, q, r and s to a, b, c, d and e, written to `folder`. The word x is unknown."""

    def __init__(self, folder, seed):
        self.rng = rng = random.Random(seed)
        self.ngrams = random_ngrams(rng, 3, pruned=False)
        self.table = {}
        for length in (1, 2, 3):
            for source in product("pqrs", repeat=length):
                if length == 1 or rng.random() < 0.4:
                    targets = {tuple(rng.choices("abcdez", k=rng.randint(1, 3))) for _ in range(3)}
                    self.table[source] = [self._pair(source, target) for target in sorted(targets)]
        pairs = [(source, pair) for source, own in self.table.items() for pair in own]
        rng.shuffle(pairs)
        table, reordering = "", ""
        for source, pair in pairs:
            links = [f"{i}-{j}" for i, j in pair.links]
            table += _line(source, pair.target, pair.scores, links, [9, 9, pair.count])
            reordering += _line(source, pair.target, pair.orientations) if pair.orientations else ""
        write(folder / "table", table)
        write(folder / "reordering", reordering)
        write(folder / "lm", arpa_text(self.ngrams, 3))
        self.path = write(folder / "moses.ini", CONFIG)

    def _pair(self, source, target):
        rng = self.rng
        cells = product(range(len(source)), range(len(target)))
        numbers = [round(rng.uniform(0.01, 1), 4) for _ in range(8)]
        orientations = numbers[2:] if rng.random() < 0.9 else None
        links = [cell for cell in cells if rng.random() < 0.5]
        return Pair(target, links, numbers[:2], orientations, rng.randint(1, 3))

    def sentence(self, length):
        return self.rng.choices("ppqqrrssx", k=length)

    def lm_score(self, target, whole):
        words = [word if (word,) in self.ngrams else "<unk>" for word in target]
        words = ["<s>", *words, "</s>"] if whole else words
        scores = [literal_score(self.ngrams, tuple(words[: i + 1])) for i in range(len(words))]
        return math.log(10) * sum(scores[whole:])

    def pairs(self, source, weights, table_limit, min_count):
        def estimate(pair):
            scores = {
                "TM": [math.log(p) for p in pair.scores],
                "WordPenalty0": [-len(pair.target)],
                "LM": [self.lm_score(pair.target, whole=False)],
            }
            return -weighted(scores, weights)

        known = [pair for pair in self.table.get(source, []) if pair.count >= min_count]
        unknown = [Pair(source, [(0, 0)], None, None)] if len(source) == 1 else []
        return sorted(known, key=estimate)[:table_limit] or unknown

    def derivations(self, words, weights, limit, table_limit=20, min_count=0):
        """Each as (score, features, steps), best first. A step is a source range and a pair."""
        found = []
        for spans in _orderings(frozenset(range(len(words))), 0, limit if limit >= 0 else math.inf):
            sources = [tuple(words[i] for i in span) for span in spans]
            choices = [self.pairs(source, weights, table_limit, min_count) for source in sources]
            for pairs in product(*choices):
                steps = list(zip(spans, pairs, strict=True))
                features = self.features(steps)
                found.append((weighted(features, weights), features, steps))
        return sorted(found, key=lambda derivation: -derivation[0])

    def features(self, steps):
        pairs = [pair for _, pair in steps]
        reordering, distortion = [0] * 6, 0
        for (before, previous), (span, pair) in pairwise([(range(0), None), *steps]):
            distortion -= abs(span.start - before.stop)
            turn = 0 if span.start == before.stop else 1 if span.stop == before.start else 2
            for owner, column in ((pair, turn), (previous, 3 + turn)):
                if owner and owner.orientations:
                    reordering[column] += math.log(owner.orientations[column])
        return {
            "UnknownWordPenalty0": [-100 * sum(not pair.scores for pair in pairs)],
            "WordPenalty0": [-len(text_of(steps))],
            "PhrasePenalty0": [len(steps)],
            "TM": [sum(math.log(p.scores[i]) for p in pairs if p.scores) for i in (0, 1)],
            "LR": reordering,
            "Distortion0": [distortion],
            "LM": [self.lm_score(text_of(steps), whole=True)],
        }


def text_of(steps):
    return [word for _, pair in steps for word in pair.target]


def links_of(steps):
    links, written = [], 0
    for span, pair in steps:
        links += [(span.start + i, written + j) for i, j in pair.links]
        written += len(pair.target)
    return sorted(links)


def weighted(features, weights):
    return sum(
        score * weight
        for name, scores in features.items()
        for score, weight in zip(scores, weights[name], strict=True)
    )


def _orderings(left, last_end, limit):
    """Moses' rule: a jump is within the limit, and so is the jump back to the first gap."""
    if not left:
        yield []
    for begin in left:
        for end in range(begin + 1, begin + 4):
            reachable = abs(begin - last_end) <= limit
            returnable = begin == min(left) or end - min(left) <= limit
            if left >= set(range(begin, end)) and reachable and returnable:
                for rest in _orderings(left - set(range(begin, end)), end, limit):
                    yield [range(begin, end), *rest]


def _line(*fields):
    return " ||| ".join(" ".join(map(str, field)) for field in fields) + "\n"
