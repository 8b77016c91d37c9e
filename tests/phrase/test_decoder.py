"""The search against a decoder that tries everything."""

import gzip
from itertools import pairwise, permutations

import numpy as np
import pytest

from phrase.oracle import CONFIG, RandomSystem, links_of, text_of, weighted
from support import write
from wordorder import InputError, LimitError, Sentence
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.moses_ini import MosesConfig

UNPRUNED = {"stack": 0, "cube-pruning-pop-limit": 10**6, "beam-threshold": 0}


def near(values):
    return pytest.approx(values, abs=2e-3)


def unpruned(system, **options):
    return PhraseDecoder(MosesConfig.read(system.path).with_options({**UNPRUNED, **options}))


def identity(translation):
    spans = tuple((source, len(target)) for source, target in translation.segments)
    return spans, tuple(translation.tokens)


@pytest.fixture
def system(tmp_path):
    return RandomSystem(tmp_path, 0)


@pytest.mark.parametrize("algorithm", [0, 1])
@pytest.mark.parametrize("limit", [0, 2, 3, -1])
def test_every_derivation_is_found_in_order_with_its_scores(tmp_path, algorithm, limit):
    system = RandomSystem(tmp_path, 10 * algorithm + limit)
    decoder = unpruned(system, **{"search-algorithm": algorithm, "dl": limit})
    for length in (1, 2, 3, 4):
        words = system.sentence(length)
        expected = system.derivations(words, decoder.config.weights, limit)
        found = decoder.nbest(words, 10**6, distinct=False)
        assert [each.score for each in found] == near([score for score, _, _ in expected])
        by_identity = {identity(each): each for each in found}
        for _, features, steps in expected[::7]:
            each = by_identity[tuple((s, len(p.target)) for s, p in steps), tuple(text_of(steps))]
            assert each.links == links_of(steps)
            assert each.features == {name: near(scores) for name, scores in features.items()}


@pytest.mark.parametrize("seed", range(4))
def test_a_distinct_list_holds_the_best_derivation_of_each_text(tmp_path, seed):
    system = RandomSystem(tmp_path, seed)
    decoder, words = unpruned(system, **{"search-algorithm": seed % 2}), system.sentence(4)
    best = {}
    for score, _, steps in system.derivations(words, decoder.config.weights, 6):
        best.setdefault(tuple(text_of(steps)), score)
    found = decoder.nbest(words, 10**6)
    assert [each.score for each in found] == near(list(best.values()))
    assert {tuple(each.tokens): each.score for each in found} == near(best)


def test_new_weights_change_what_the_table_limit_keeps_without_reading_again(system, tmp_path):
    write(system.path, CONFIG.replace("path=table", "path=table table-limit=1"))
    decoder = unpruned(system)
    (tmp_path / "table").unlink()
    texts = set()
    for weights in ({}, {"TM": [-2, 0]}, {"WordPenalty0": [-9]}, {"LM": [-1]}):
        changed = decoder.with_weights(weights)
        expected = system.derivations(["p", "q"], changed.config.weights, 6, table_limit=1)
        found = changed.nbest(["p", "q"], 100, distinct=False)
        assert [each.score for each in found] == near([score for score, _, _ in expected])
        texts.add(frozenset(tuple(each.tokens) for each in found))
    assert len(texts) > 1


def test_another_configuration_reads_a_file_that_has_changed(system, tmp_path):
    decoder = PhraseDecoder(system.path)
    write(tmp_path / "table", "p ||| new ||| 1 1\n")
    assert decoder.with_config(decoder.config).translate(["p"]).tokens == ["new"]
    assert decoder.translate(["p"]).tokens != ["new"]


@pytest.mark.parametrize("algorithm", [0, 1])
@pytest.mark.parametrize("limit", [0, 1, 3, -1])
def test_the_narrowest_search_still_translates_each_word_once(system, algorithm, limit):
    options = {"search-algorithm": algorithm, "dl": limit, "s": 1, "cbp": 1}
    decoder = unpruned(system, **options).with_weights({"Distortion0": [-1]})
    for length in (5, 17, 70, 200):
        best = decoder.translate(system.sentence(length))
        assert sorted(i for source, _ in best.segments for i in source) == list(range(length))
        assert best.score == pytest.approx(weighted(best.features, decoder.config.weights), 1e-4)


def test_candidates_are_the_distinct_lists_whatever_the_threads(system):
    decoder = PhraseDecoder(system.path)
    sentences = [system.sentence(n % 6) for n in range(100)]
    listed = list(decoder.candidates(sentences, 5, threads=3))
    for words, candidates in zip(sentences, listed, strict=True):
        found = decoder.nbest(words, 5)
        assert candidates.texts == [" ".join(each.tokens) for each in found]
        rows = [[x for name in decoder.config.weights for x in t.features[name]] for t in found]
        assert np.array_equal(candidates.features, np.array(rows, np.float32))
    assert list(decoder.translate_all(sentences, threads=2)) == [c.texts[0].split() for c in listed]


@pytest.mark.parametrize(("direction", "kept"), [("backward", slice(3)), ("forward", slice(3, 6))])
def test_one_direction_of_reordering_scores_as_its_half(system, tmp_path, direction, kept):
    lines = [line.rsplit(" ||| ", 1) for line in (tmp_path / "reordering").read_text().splitlines()]
    half = "".join(f"{pair} ||| {' '.join(scores.split()[kept])}\n" for pair, scores in lines)
    write(tmp_path / "half.gz", gzip.compress(half.encode()))
    both = unpruned(system)
    line = f"LexicalReordering name=H type=msd-{direction}-fe path=half"
    one = both.with_config(both.config.without_feature("LR").with_feature(line, [0.1, 0.2, 0.3]))
    whole = {identity(t): t.features["LR"][kept] for t in both.nbest([*"pqr"], 999, distinct=False)}
    found = one.nbest([*"pqr"], 999, distinct=False)
    assert {identity(t): t.features["H"] for t in found} == whole


def test_two_language_models_keep_their_own_states(system, tmp_path):
    (tmp_path / "other").mkdir()
    other, words = RandomSystem(tmp_path / "other", 5), [*"pqr"]
    config = unpruned(system).config.with_feature("KENLM path=other/lm", [0.7])
    expected = [
        score + 0.7 * other.lm_score(text_of(steps), whole=True)
        for score, _, steps in system.derivations(words, config.weights, 6)
    ]
    found = PhraseDecoder(config).nbest(words, 999, distinct=False)
    assert [each.score for each in found] == near(sorted(expected, reverse=True))


def structure_score(matrix, steps):
    visits = [0]
    for span, pair in steps:
        first = {i: min(j for k, j in pair.links if k == i) for i, _ in pair.links}
        order = sorted(first, key=lambda i: (first[i], i)) or range(len(span))
        visits += [span.start + i + 1 for i in order]
    return sum(matrix[i][j - 1] for i, j in pairwise(visits))


def with_matrix(system, folder, words):
    matrix = [[round(system.rng.uniform(-3, 3), 2) for _ in words] for _ in range(len(words) + 1)]
    rows = "".join(" ".join(map(str, row)) + "\n" for row in matrix)
    write(folder / "edges", f"{len(words)}\t{' '.join(words)}\n{rows}")
    line = "ReorderingStructure name=RS path=edges unaligned=skip"
    return matrix, unpruned(system).config.with_feature(line, [0.5])


@pytest.mark.parametrize("algorithm", [0, 1])
def test_the_structure_feature_steers_the_search(tmp_path, algorithm):
    folder = tmp_path / "a folder é"
    folder.mkdir()
    system, words = RandomSystem(folder, algorithm), [*"pqrs"]
    matrix, config = with_matrix(system, folder, words)
    decoder = PhraseDecoder(config.with_options({"search-algorithm": algorithm}))
    expected = [
        score + 0.5 * structure_score(matrix, steps)
        for score, _, steps in system.derivations(words, config.weights, 6)
    ]
    found = decoder.nbest(Sentence(words, tags=["X"] * 4), 10**6, distinct=False)
    assert [each.score for each in found] == near(sorted(expected, reverse=True))
    assert [weighted(each.features, config.weights) for each in found] == near(
        [each.score for each in found]
    )
    with pytest.raises(InputError, match="sentence 3: RS: "):
        list(decoder.translate_all([words, [], words[::-1]]))


def test_the_features_need_a_table_with_links(system, tmp_path):
    _, config = with_matrix(system, tmp_path, ["p"])
    write(tmp_path / "table", "p ||| a ||| 1 1\n")
    with pytest.raises(InputError, match=r"moses.ini:7: the phrase table has no word links.* RS"):
        PhraseDecoder(config)


def test_escaped_and_plain_spellings_match_and_unknown_words_are_copied(system, tmp_path):
    write(
        tmp_path / "table", "&#91; &amp; ||| &#124; ||| 1 1\n< ||| less ||| 1 1\ngone |||  ||| 1 1"
    )
    decoder = unpruned(system, dl=0)
    for words in (["[", "&", "&lt;"], ["&#91;", "&amp;", "<", "gone"]):
        assert decoder.translate(words).tokens == ["&#124;", "less"]
    for words in permutations(["#", "[]", "|", "\u3000"], 2):
        assert decoder.translate(words).tokens == list(words)


def test_the_longest_sentence_is_translated_and_a_longer_one_refused(system):
    decoder = unpruned(system, **{"search-algorithm": 1, "cbp": 10})
    assert len(decoder.nbest(system.sentence(1000), 3)) == 3
    with pytest.raises(LimitError, match="1001 words"):
        decoder.translate(["p"] * 1001)


def test_forgetting_remembered_phrases_changes_nothing(system):
    decoder = unpruned(system, dl=0)
    before = decoder.nbest([*"pqrs"], 20)
    list(decoder.translate_all([["x"] * 100] * 1400))
    assert decoder.nbest([*"sr"], 5) == unpruned(system, dl=0).nbest([*"sr"], 5)
    assert decoder.nbest([*"pqrs"], 20) == before
