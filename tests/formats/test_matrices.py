from itertools import pairwise, permutations

import numpy as np
import pytest

from support import TABLE_1, write
from wordorder import InputError, best_path, read_matrices


def path_score(matrix, order):
    return sum(matrix[i + 1, j] for i, j in pairwise([-1, *order]))


def test_the_papers_table_has_its_best_path(tmp_path):
    [(tokens, matrix)] = read_matrices(write(tmp_path / "edges", TABLE_1))
    assert tokens == ["here", "he", "comes", "."]
    assert best_path(matrix).tolist() == [0, 2, 1, 3]
    assert path_score(matrix, [0, 2, 1, 3]) == pytest.approx(3.67)


def test_the_best_path_of_a_short_sentence_is_exact():
    random = np.random.default_rng(1)
    for length in [0, 1, 2, 3, 4, 5, 6] * 5:
        matrix = random.normal(size=(length + 1, length))
        best = max(permutations(range(length)), key=lambda order: path_score(matrix, order))
        assert tuple(best_path(matrix)) == best


def test_a_clear_path_through_a_long_sentence_is_found():
    order = [*range(30, 40), *range(10, 30), *range(10)]
    matrix = np.zeros((41, 40))
    matrix[np.array([-1, *order[:-1]]) + 1, order] = 1
    assert best_path(matrix).tolist() == order


def test_the_diagonal_and_empty_sentences_are_not_in_the_way(tmp_path):
    path = write(tmp_path / "edges", "0\t\n\n1\ta\n-1.5e-1\nnan\n")
    assert [matrix.tolist() for _, matrix in read_matrices(path)] == [
        [[]],
        [[pytest.approx(-0.15)], [0]],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE_1.replace("0.50", "nan"), "edges:3: 'nan' is not a finite number"),
        (TABLE_1.replace("0.50", "1e99"), "edges:3: '1e99' is not a finite number"),
        (TABLE_1.replace("0.50 ", ""), "edges:3: the row has 3 numbers"),
        (TABLE_1.replace("0.50", "1 1"), "edges:3: the row has 5 numbers"),
        (TABLE_1.replace("here ", ""), "edges:1: the line promises 4 tokens"),
        (TABLE_1 + "1 2 3 4\n", "edges:7: expected a matrix's first line"),
        (TABLE_1.rsplit("0.23")[0], "edges:5: the file ends after 4 of a matrix's 5 rows"),
    ],
)
def test_a_bad_matrix_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        list(read_matrices(write(tmp_path / "edges", text)))
