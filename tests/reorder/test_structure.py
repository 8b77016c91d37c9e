from random import Random

import pytest

from random_input import random_heads, random_links
from support import run, write
from wordorder import Sentence, reordering_structure


def distances_up(heads, word, neighbour):
    def ancestors(node):
        return [node, *ancestors(heads[node - 1])] if node else [0]

    own, other = ancestors(word + 1), ancestors(neighbour + 1)
    common = next(node for node in own if node in other)
    return own.index(common), other.index(common)


def literal_structure(length, heads, links):
    first = {i: min(j for k, j in links if k == i) for i, _ in links}
    before, after, run_of_words, last_aligned = {}, {}, [], None
    for word in range(length):
        if word not in first:
            run_of_words.append(word)
            continue
        going_left = []
        while run_of_words and last_aligned is not None and heads:
            w = run_of_words[0]
            if not distances_up(heads, w, w - 1) < distances_up(heads, w, w + 1):
                break
            going_left.append(run_of_words.pop(0))
        after[last_aligned], before[word] = going_left, run_of_words
        run_of_words, last_aligned = [], word
    after[last_aligned] = run_of_words
    aligned = sorted(first, key=lambda word: (first[word], word))
    return [w for word in aligned for w in [*before[word], word, *after[word]]] or run_of_words


def test_structures_follow_the_definition():
    random = Random(1)
    for _ in range(1500):
        length = random.randint(0, 12)
        heads = random_heads(random, length) if random.random() < 0.8 else None
        links = random_links(random, length)
        found = reordering_structure(Sentence(["w"] * length, heads=heads), links)
        assert found.tolist() == literal_structure(length, heads, links)


@pytest.mark.parametrize(
    ("heads", "expected"), [([2, 4, 4, 0, 4], [2, 3, 0, 1, 4]), ([2, 4, 2, 0, 4], [3, 0, 1, 2, 4])]
)
def test_an_unaligned_word_joins_its_closer_neighbour(heads, expected):
    sentence = Sentence(["Musharraf", "'s", "Last", "Act", "?"], heads=heads)
    assert reordering_structure(sentence, [(0, 1), (1, 2), (3, 0), (4, 3)]).tolist() == expected


def test_the_command_writes_orders_or_a_parsers_input(tmp_path):
    source = write(tmp_path / "source", "here|RB he|PRP comes|VBZ\n\n")
    files = "--source", source, "--align", write(tmp_path / "links", "0-0 1-2 2-1\n\n")
    assert run("structure", *files).stdout == "0 2 1\n\n"
    assert run("structure", *files, "--output", "conllu").stdout == (
        "1\there\t_\tRB\tRB\t_\t0\tnext\t_\t_\n"
        "2\the\t_\tPRP\tPRP\t_\t3\tnext\t_\t_\n"
        "3\tcomes\t_\tVBZ\tVBZ\t_\t1\tnext\t_\t_\n\n"
        "# text =\n\n"
    )
