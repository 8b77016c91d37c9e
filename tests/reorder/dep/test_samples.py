"""What the learner is given: labelled pairs of siblings, and their features."""

import math
from collections import Counter
from itertools import combinations
from random import Random

import pytest

from random_input import random_heads, random_links
from wordorder import Sentence
from wordorder._native import bytes_of, call, ffi, lib, new_arena, new_buffer
from wordorder._progress import Progress
from wordorder.core.classes import training_classes
from wordorder.formats._corpus import read_corpus
from wordorder.reorder.dep._regression import Features, Learner
from wordorder.reorder.dep._templates import GROUPS, choose_templates

ALL_TEMPLATES = choose_templates(GROUPS, tagged=True)


def random_corpus(size):
    random, sentences = Random(1), []
    for length in random.choices(range(12), k=size):
        tokens, tags, relations = (
            random.choices(kinds, k=length) for kinds in ("uvwx", "NV", "so")
        )
        sentences.append(Sentence(tokens, tags, None, random_heads(random, length), relations))
    return sentences, [random_links(random, len(sentence)) for sentence in sentences]


def learner(sentences, links, templates=ALL_TEMPLATES, classes=None, vocabulary=2, **changed):
    bars = Progress(False)
    corpus = read_corpus(sentences, links, bars)
    classes = training_classes(classes, corpus, 2, bars, encoding=None, threads=1)
    features = Features(corpus, templates, classes, vocabulary)
    settings = {"weighted": False, "min_count": 1, "max_pairs": 10**6, "cost": 1, "seed": 1}
    return Learner(corpus, features, progress=bars, **settings | changed)


def prepared(learner, index):
    """A `wo_dep_sentence *`, and what must outlive it."""
    arena, record, sentence = new_arena(), ffi.new("wo_record *"), ffi.new("wo_dep_sentence *")
    assert lib.wo_corpus_get(learner.corpus.pointer, index, arena, record)
    source = ffi.addressof(record, "sentence")
    assert lib.wo_dep_prepare(learner.features.pointer, source, arena, sentence)
    return sentence, (arena, record)


def pairs_of(sentence):
    """Each pair as C takes it, by its node's number and its children's."""
    return {
        (n, a, b): [sentence.tree.nodes + n, a, b]
        for n in range(sentence.tree.count)
        for a, b in combinations(range(sentence.tree.nodes[n].count), 2)
    }


def feature_names(sentence, pair):
    for template in sentence.features.templates[0 : sentence.features.template_count]:
        text = new_buffer()
        lib.wo_dep_put_feature(text, sentence, pair, template)
        yield bytes_of(text).decode()


def drawn(learner, held_back=()):
    samples = learner._draw_samples(list(held_back))
    return {(s.sentence, s.node, s.a, s.b): s.weight for s in samples.items[0 : samples.count]}


def crossing_score(links, first, second):
    a, b = ([j for i, j in links if node.begin <= i < node.end] for node in (first, second))
    return sum(i > j for i in a for j in b)


def test_pairs_are_labelled_by_crossing_score_and_ties_are_dropped():
    sentences, alignments = random_corpus(200)
    plain, stakes = learner(sentences, alignments), {}
    for index, links in enumerate(alignments):
        if index % 10 and links:
            sentence, _owners = prepared(plain, index)
            for name, (node, *children) in pairs_of(sentence).items():
                a, b = (node.children[child] for child in children)
                if stake := crossing_score(links, a, b) - crossing_score(links, b, a):
                    stakes[(index, *name)] = stake / len(links)
    held_back = range(0, 200, 10)
    assert len(stakes) > 500
    assert drawn(plain, held_back) == {pair: math.copysign(1, s) for pair, s in stakes.items()}
    assert drawn(learner(sentences, alignments, weighted=True), held_back) == pytest.approx(
        {pair: math.copysign(abs(s) ** 0.5, s) for pair, s in stakes.items()}
    )


def test_a_node_of_more_than_sixteen_children_gives_no_samples():
    def samples(length):
        flat = Sentence(["w"] * length, heads=[0] + [1] * (length - 1))
        return drawn(learner([flat], [[(i, i) for i in range(length)]]))

    assert (len(samples(16)), len(samples(17))) == (120, 0)


def test_sampling_keeps_to_the_limit_and_keeps_the_total_weight():
    corpus = random_corpus(3000)
    full, thinned = (drawn(learner(*corpus, weighted=True, max_pairs=n)) for n in (10**6, 2000))
    assert len(full) > 4 * len(thinned)
    assert 1990 < len(thinned) <= 2000
    assert [pair[0] for pair in thinned] == sorted(pair[0] for pair in thinned)
    assert all(weight / full[pair] >= 1 for pair, weight in thinned.items())
    totals = [sum(map(abs, samples.values())) for samples in (full, thinned)]
    assert totals[1] == pytest.approx(totals[0], rel=0.07)


def test_the_atoms_of_a_pair():
    source = Sentence(
        ["so", "the", "cat", "often", "sat", "on", "the", "mat", "."],
        tags=["RB", "DT", "NN", "RB", "VBD", "IN", "DT", "NN", "."],
        heads=[5, 3, 5, 5, 0, 5, 8, 6, 5],
        relations=["adv", "det", "subj", "adv", "root", "prep", "det", "pobj", "punct"],
    )
    expected = """
        a.label=subj b.label=prep a.tag=NN b.tag=IN a.form=cat a.word=<1> a.class=<1> b.word=<0>
        a.left.word=the a.left.class=<2> a.right.form=cat b.left.form=on b.right.word=<1>
        a.distance=-2 b.distance=1 a.side=-1 b.side=1 a.size=2 b.size=2 gap.size=2
        gap.left.form=often gap.right.form=sat head.label=root head.tag=VBD
        a.inner.form=the b.inner.form=mat a.before.form=so b.after.form=.
        a.previous.label=adv a.next.form=often b.previous.label=head b.next.label=punct
    """.split()  # noqa: SIM905
    templates = [(atom.split("=")[0],) for atom in expected]
    built = learner([source], [[]], templates, {"cat": "n", "mat": "n", "the": "d"}, vocabulary=1)
    sentence, _owners = prepared(built, 0)
    assert list(feature_names(sentence, [sentence.tree.root, 1, 4])) == expected
    first_two = set(feature_names(sentence, [sentence.tree.root, 0, 1]))
    assert {"gap.left.form=<none>", "a.before.form=<none>", "a.inner.form=<none>"} <= first_two


def test_the_matrix_has_a_column_for_each_feature_that_is_frequent_enough():
    built = learner(*random_corpus(60))
    samples, rows = built._draw_samples([]), []
    for sample in samples.items[0 : samples.count]:
        sentence, _owners = prepared(built, sample.sentence)
        rows.append(
            list(feature_names(sentence, pairs_of(sentence)[sample.node, sample.a, sample.b]))
        )
    counts = Counter(name for row in rows for name in row)
    columns = {name: n for n, name in enumerate(name for name in counts if counts[name] >= 5)}

    matrix = ffi.gc(ffi.new("wo_dep_matrix *"), lib.wo_dep_matrix_free)
    inputs = built.corpus.pointer, built.features.pointer, samples
    call(lib.wo_dep_build_matrix, *inputs, 5, ffi.NULL, matrix)
    assert 100 < matrix.column_count == len(columns) < len(counts)
    for n, row in enumerate(rows):
        stored = matrix.columns[matrix.row_starts[n] : matrix.row_starts[n + 1]]
        assert list(stored) == [columns[name] for name in row if name in columns]


def test_each_group_adds_templates_of_known_atoms():
    assert all(lib.wo_dep_find_atom(atom.encode()) for each in ALL_TEMPLATES for atom in each)
    for group in GROUPS:
        assert len(choose_templates([group], tagged=True)) > 1
        assert choose_templates(set(GROUPS) - {group}, tagged=True) != ALL_TEMPLATES
    assert choose_templates(["l"], tagged=True) == [
        (),
        ("a.label",),
        ("b.label",),
        ("a.label", "b.label"),
    ]
