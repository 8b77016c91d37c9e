"""The renumbering of CoNLL-U, under orders that the test chooses."""

from random import Random

import conllu

from random_input import random_heads
from support import write
from wordorder import Sentence, read_sentences
from wordorder._native import bytes_of, lib, new_arena, new_buffer
from wordorder.formats._batch import Batch

ROWS = """\
#~sent_id~=~7
0.1 first _ X _ _ _ _ 3:x _
1-2 du _ _ _ _ _ _ _ SpaceAfter=No
1 de de ADP IN _ 3 case 3:case _
2 le le DET DT Def=Yes 3 det 3:det|3.1:det Gloss=the
3 New~York _ PROPN _ _ 0 root 0:root|1:obl:de _
3.1 gap _ X _ _ _ _ 3:conj _
"""


def reordered(sentence, order):
    text, batch = new_buffer(), Batch.of([sentence])
    lib.wo_put_sentence(text, batch.pointer.records, order, lib.WO_AS_CONLLU, new_arena())
    return bytes_of(text).decode()


def tabbed(rows):
    return rows.replace(" ", "\t").replace("~", " ")


def test_every_column_comment_and_extra_line_follows_its_word(tmp_path):
    [sentence] = read_sentences(write(tmp_path / "in", tabbed(ROWS)))
    assert reordered(sentence, [0, 1, 2]) == tabbed(ROWS)
    assert reordered(sentence, [2, 0, 1]) == tabbed(
        "#~sent_id~=~7\n"
        "0.1 first _ X _ _ _ _ 1:x _\n"
        "1 New~York _ PROPN _ _ 0 root 0:root|2:obl:de _\n"
        "1.1 gap _ X _ _ _ _ 1:conj _\n"
        "2-3 du _ _ _ _ _ _ _ SpaceAfter=No\n"
        "2 de de ADP IN _ 1 case 1:case _\n"
        "3 le le DET DT Def=Yes 1 det 1:det|1.1:det Gloss=the\n"
    )


def test_a_parted_multiword_token_is_dropped(tmp_path):
    [sentence] = read_sentences(write(tmp_path / "in", tabbed(ROWS)))
    [parsed] = conllu.parse(reordered(sentence, [1, 2, 0]))
    assert [word["form"] for word in parsed] == ["first", "le", "New York", "gap", "de"]


def test_any_order_keeps_the_tree(tmp_path):
    random = Random(1)
    for length in range(1, 25):
        heads, order = random_heads(random, length), random.sample(range(length), length)
        built = Sentence([str(word) for word in range(1, length + 1)], heads=heads)
        [read] = read_sentences(write(tmp_path / "in", reordered(built, list(range(length)))))
        assert reordered(read, order) == reordered(built, order)
        [parsed] = conllu.parse(reordered(read, order))
        old_ids = [0, *(int(word["form"]) for word in parsed)]
        assert [old_ids[word["head"]] for word in parsed] == [heads[word] for word in order]
