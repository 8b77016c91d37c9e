import gzip
import math
import random
from collections import Counter, defaultdict
from itertools import product

import pytest

from support import SHARED, needs_shared
from wordorder import InputError, read_alignments, read_sentences
from wordorder._progress import Progress
from wordorder.formats._corpus import read_bitext, read_corpus
from wordorder.phrase import extraction
from wordorder.phrase.extraction import Extraction, write_phrase_tables

QUIET = Progress(False)


def extract(folder, source, target, links, wanted=None, **options):
    paths = folder / "phrases", folder / "reordering"
    bitext = read_bitext(source, target, links, QUIET)
    wanted = wanted and read_corpus(wanted, None, QUIET)
    write_phrase_tables(bitext, paths, Extraction(**options), wanted, QUIET)
    return [path.read_bytes() for path in paths]


def entries(table):
    rows = (line.split(" ||| ") for line in table.decode().split("\n")[:-1])
    return {(row[0], row[1]): row[2:] for row in rows}


def numbers(field):
    return [float(number) for number in field.split()]


def random_bitext(seed, size=150):
    rng = random.Random(seed)
    source, target, links = [], [], []
    for _ in range(size):
        source.append(rng.choices(["a", "a!", "ab", "~", "é"], k=rng.randint(0, 6)))
        target.append(rng.choices(["x", "x\x01", "y", "語"], k=rng.randint(0, 6)))
        cells = product(range(len(source[-1])), range(len(target[-1])))
        links.append([cell for cell in cells if rng.random() < 0.2])
    return source, target, links


def literal_occurrences(source, target, links, longest):
    """Every pair of spans that holds a link and cuts none, with its links and orientations."""
    corners = {*links, (-1, -1), (len(source), len(target))}

    def spans(words):
        return [(i, j) for i in range(len(words)) for j in range(i + 1, len(words) + 1)]

    def orientation(monotone, swap):
        return {(True, False): 0, (False, True): 1}.get((monotone in corners, swap in corners), 2)

    for (a, b), (c, d) in product(spans(source), spans(target)):
        inside = [(i - a, j - c) for i, j in links if a <= i < b and c <= j < d]
        cut = any((a <= i < b) != (c <= j < d) for i, j in links)
        if inside and not cut and max(b - a, d - c) <= longest:
            turns = orientation((a - 1, c - 1), (b, c - 1)), 3 + orientation((b, d), (a - 1, d))
            yield (" ".join(source[a:b]), " ".join(target[c:d])), tuple(inside), turns


def literal_lexical_weight(source, target, links):
    """A function that gives a phrase pair's weight of its first side given its second."""
    counts = Counter()
    for f, e, pairs in zip(source, target, links, strict=True):
        if f and e:
            counts.update((f[i], e[j]) for i, j in pairs)
            counts.update((f[i], None) for i in set(range(len(f))) - {i for i, _ in pairs})
            counts.update((None, e[j]) for j in set(range(len(e))) - {j for _, j in pairs})

    def w(f, e):
        return counts[f, e] / sum(count for (_, other), count in counts.items() if other == e)

    def weight(f, e, pairs):
        partners = [[e[j] for k, j in pairs if k == i] or [None] for i in range(len(f))]
        return math.prod(sum(w(f[i], x) for x in xs) / len(xs) for i, xs in enumerate(partners))

    return weight


def good_turing(counts):
    seen, factors = Counter(counts), [0.01]
    for c in range(1, 9):
        factors.append(
            max(factors[-1], min(1, (c + 1) / c * (seen[c + 1] + 0.1) / (seen[c] + 0.1)))
        )
    return lambda count: count * (factors[count] if count < 9 else 1)


def flipped(links):
    return [(j, i) for i, j in links]


@pytest.mark.parametrize(("seed", "longest"), [(1, 1), (2, 3), (3, 7)])
def test_tables_follow_the_definitions(tmp_path, seed, longest):
    source, target, links = bitext = random_bitext(seed)
    tables = extract(tmp_path, *bitext, max_length=longest, max_translations=0)
    phrases, reordering = map(entries, tables)
    linkings, turns = defaultdict(Counter), defaultdict(Counter)
    for sentence in zip(*bitext, strict=True):
        for pair, inside, orientations in literal_occurrences(*sentence, longest):
            linkings[pair][inside] += 1
            turns[pair].update(orientations)
    counts = {pair: found.total() for pair, found in linkings.items()}
    discounted = good_turing(counts.values())
    inverse = literal_lexical_weight(source, target, links)
    direct = literal_lexical_weight(target, source, map(flipped, links))

    assert phrases.keys() == reordering.keys() == counts.keys()
    for (f, e), count in counts.items():
        scores, written_links, written_counts = phrases[f, e]
        inside = tuple(tuple(map(int, link.split("-"))) for link in written_links.split())
        assert linkings[f, e][inside] == max(linkings[f, e].values())
        of_f = sum(n for (other, _), n in counts.items() if other == f)
        of_e = sum(n for (_, other), n in counts.items() if other == e)
        assert numbers(written_counts) == [of_e, of_f, count]
        expected = [
            discounted(count) / of_e,
            inverse(f.split(), e.split(), inside),
            discounted(count) / of_f,
            direct(e.split(), f.split(), flipped(inside)),
        ]
        assert numbers(scores) == pytest.approx(expected, rel=1e-5)
        smoothed = [(turns[f, e][k] + 0.5) / (count + 1.5) for k in range(6)]
        assert numbers(reordering[f, e][0]) == pytest.approx(smoothed, rel=1e-5)
    for table in tables:
        assert table.splitlines() == sorted(table.splitlines())


def test_pruning_and_filtering_only_leave_lines_out(tmp_path):
    bitext = random_bitext(4)
    whole = entries(extract(tmp_path, *bitext, max_translations=0)[0])
    count = {pair: numbers(fields[2])[2] for pair, fields in whole.items()}

    def kept(**options):
        phrases, reordering = map(entries, extract(tmp_path, *bitext, **options))
        assert phrases == {pair: whole[pair] for pair in reordering}
        return set(phrases)

    assert kept(max_translations=0, min_count=2) == {
        pair for pair in whole if count[pair] > 1 or " " not in pair[0]
    }
    assert kept(max_translations=0, wanted=[["a", "ab"], ["~"]]) == {
        pair for pair in whole if pair[0] in ("a", "ab", "a ab", "~")
    }
    best = kept(max_translations=2)
    for f in {f for f, _ in whole}:
        counts = [sorted(count[p] for p in pairs if p[0] == f) for pairs in (best, whole)]
        assert counts[0] == counts[1][-2:]


def test_both_spellings_are_one_escaped_word(tmp_path):
    phrases, _ = extract(tmp_path, [["|"], ["&#124;"]], [["[&]"], ["[&amp;]"]], [[(0, 0)]] * 2)
    assert phrases.startswith(b"&#124; ||| &#91;&amp;&#93; ||| ")
    assert phrases.endswith(b" ||| 0-0 ||| 2 2 2\n") and phrases.count(b"\n") == 1


def test_a_bitext_without_links_is_refused(tmp_path):
    with pytest.raises(InputError, match="no phrase pair"):
        extract(tmp_path, [["a"]], [["x"]], [[]])


@needs_shared("corpora/tanaka", "moses", original_links=True)
def test_tables_agree_with_those_of_moses_scripts(tmp_path):
    tanaka, moses = SHARED / "corpora/tanaka", SHARED / "moses"
    sides = (read_sentences(tanaka / f"train.{language}.gz") for language in ("en", "ja"))
    links, wanted = read_alignments(tanaka / "train.gdfa.gz"), read_sentences(moses / "input.en")
    phrases, reordering = map(entries, extract(tmp_path, *sides, links, wanted, max_translations=0))
    their_phrases, their_reordering = (
        entries(gzip.decompress((moses / f"{name}-table.gz").read_bytes()))
        for name in ("phrase", "reordering")
    )
    sources = {f for f, _ in phrases}
    pairs = [pair for pair in their_phrases if pair[0] in sources]

    def close(ours, theirs):
        both = zip(numbers(ours), numbers(theirs), strict=True)
        return [math.isclose(*values, rel_tol=0.01) for values in both]

    agreement = [close(phrases[pair][0], their_phrases[pair][0]) for pair in pairs]
    assert len(pairs) > 10_000
    assert all(phrases[pair][2] == their_phrases[pair][2] for pair in pairs)
    assert all(all(close(reordering[pair][0], their_reordering[pair][0])) for pair in pairs)
    assert all(scores[0] and scores[2] for scores in agreement)
    # Lexical weights differ where two sets of links are equally common.
    assert sum(map(all, agreement)) > 0.98 * len(pairs)


def test_spilling_to_disk_changes_nothing(tmp_path, monkeypatch):
    bitext = random_bitext(1, size=4000)
    in_memory = extract(tmp_path, *bitext)
    monkeypatch.setattr(extraction, "_OCCURRENCE_BYTES", 1)
    assert extract(tmp_path, *bitext) == in_memory
    # A file that takes no writes shows that the run above used its own.
    monkeypatch.setattr(extraction, "TemporaryFile", lambda dir: (dir / "phrases").open("rb"))
    with pytest.raises(InputError, match="cannot keep a temporary file"):
        extract(tmp_path, *bitext)
