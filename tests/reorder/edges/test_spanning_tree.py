from itertools import product

import numpy as np
import pytest

from reorder.edges.trees import spanning_tree
from support import SHARED, needs_shared
from wordorder import read_alignments, read_matrices, read_sentences
from wordorder._native import call, ffi, lib
from wordorder.formats._batching import batches


def is_tree(heads):
    nodes = range(1, len(heads) + 1)
    for _ in heads:
        nodes = [node and heads[node - 1] for node in nodes]
    return not any(nodes)


def test_the_tree_is_the_best_of_all_trees():
    random = np.random.default_rng(1)
    for length in range(1, 7):
        trees = np.array([t for t in product(range(length + 1), repeat=length) if is_tree(t)])
        for trial in range(200):
            # Whole numbers make ties, and a poor root makes nested cycles.
            matrix = random.normal(size=(length + 1, length)).round(trial % 3).astype(np.float32)
            matrix[0] -= trial % 4
            heads, words = spanning_tree(matrix), np.arange(length)
            assert is_tree(heads)
            best = matrix[trees, words].sum(axis=1).max()
            assert matrix[heads, words].sum() == pytest.approx(best, abs=1e-4)


def test_a_long_sentence_gets_a_tree():
    matrix = np.random.default_rng(1).normal(size=(301, 300)).astype(np.float32)
    matrix[0] -= 100
    heads = spanning_tree(matrix)
    assert is_tree(heads)
    assert heads.count(0) == 1


@needs_shared("corpora/tanaka", "moses", original_links=True)
def test_mstparsers_matrices_have_their_known_attachment_scores():
    corpus, totals = SHARED / "corpora/tanaka", ffi.new("wo_edges_attachment_totals *")
    matrices = read_matrices(SHARED / "moses/test.edges.gz")
    sentences = read_sentences(corpus / "test.en.conllu.gz")
    for batch in batches(sentences, read_alignments(corpus / "test.gdfa.gz")):
        scores = np.concatenate([next(matrices)[1].ravel() for _ in range(len(batch))])
        call(
            lib.wo_edges_count_attachments,
            batch.pointer,
            ffi.from_buffer("float[]", scores),
            totals,
        )
    assert totals.correct / totals.edges == pytest.approx(0.575, abs=0.002)
    assert totals.non_monotone / totals.edges == pytest.approx(1 - 0.508, abs=0.001)
