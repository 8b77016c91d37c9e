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
        "#~sent_id~=~7\n#~joined_orig~=~3+1\n"
        "0.1 first _ X _ _ _ _ 1:x _\n"
        "1 New~York _ PROPN _ _ 0 root 0:root|2:obl:de _\n"
        "1.1 gap _ X _ _ _ _ 1:conj _\n"
        "2-3 du _ _ _ _ _ _ _ _\n"
        "2 de de ADP IN _ 1 case 1:case _\n"
        "3 le le DET DT Def=Yes 1 det 1:det|1.1:det Gloss=the\n"
    )


def test_a_parted_multiword_token_is_dropped(tmp_path):
    [sentence] = read_sentences(write(tmp_path / "in", tabbed(ROWS)))
    [parsed] = conllu.parse(reordered(sentence, [1, 2, 0]))
    assert [word["form"] for word in parsed] == ["first", "le", "New York", "gap", "de"]


SPACED = """\
#~text~=~We~can't~pay,~sorry.
1 We _ PRON _ _ 4 nsubj _ CxnElt=4:Ask.Who,6:Tell#2.Who
2-3 can't _ _ _ _ _ _ _ _
2 ca _ AUX _ _ 4 aux _ _
3 n't _ PART _ _ 4 advmod _ Note=4
4 pay _ VERB _ _ 0 root _ Cxn=Ask|SpaceAfter=No|Translit=pei
4.1 pay _ VERB _ _ _ _ 4:conj CopyOf=4
5 , _ PUNCT _ _ 4 punct _ _
6 sorry _ ADJ _ _ 4 parataxis _ SpaceAfter=No
7 . _ PUNCT _ _ 4 punct _ SpaceAfter=No
"""


def test_the_text_the_spacing_and_ids_in_misc_follow_the_order(tmp_path):
    [sentence] = read_sentences(write(tmp_path / "in", tabbed(SPACED)))
    assert reordered(sentence, [3, 0, 2, 1, 4, 5, 6]) == tabbed(
        "#~text~=~pay~We~n't~ca~,~sorry.\n"
        "#~text_orig~=~We~can't~pay,~sorry.\n"
        "#~joined_orig~=~1+5\n"
        "#~token_orig~=~4+3~can't~_~_~_~_~_~_~_~_\n"
        "1 pay _ VERB _ _ 0 root _ Cxn=Ask|Translit=pei\n"
        "1.1 pay _ VERB _ _ _ _ 1:conj CopyOf=1\n"
        "2 We _ PRON _ _ 1 nsubj _ CxnElt=1:Ask.Who,6:Tell#2.Who\n"
        "3 n't _ PART _ _ 1 advmod _ Note=4\n"
        "4 ca _ AUX _ _ 1 aux _ _\n"
        "5 , _ PUNCT _ _ 1 punct _ _\n"
        "6 sorry _ ADJ _ _ 1 parataxis _ SpaceAfter=No\n"
        "7 . _ PUNCT _ _ 1 punct _ SpaceAfter=No\n"
    )


def spelt(parsed):
    """The text that a sentence's tokens make, as UD's validator works it out."""
    text, covered = "", 0
    for token in parsed:
        first, mark, last = token["id"] if isinstance(token["id"], tuple) else (token["id"], "", 0)
        if mark != "." and first > covered:
            text += token["form"] + " " * ("SpaceAfter" not in (token["misc"] or {}))
            covered = last
    return text.rstrip()


def test_any_two_orders_spell_their_text_and_can_be_undone(tmp_path):
    random = Random(2)
    for _ in range(100):
        text, positions = tabbed(SPACED), list(range(7))
        for order in (random.sample(range(7), 7), random.sample(range(7), 7), None):
            order = order or [positions.index(word) for word in range(7)]
            [sentence] = read_sentences(write(tmp_path / "in", text))
            text, positions = reordered(sentence, order), [positions[at] for at in order]
            [parsed] = conllu.parse(text)
            assert parsed.metadata["text"] == spelt(parsed)
        assert text == tabbed(SPACED)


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
