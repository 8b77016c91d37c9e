"""What a model records of its training, and how that shapes and checks its input."""

import io
import json
import logging
import math
import random
import struct
import sys
import zlib
from dataclasses import replace

import pytest

import wordorder
from support import ROOT, run, write
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    EdgeModel,
    FlexDecoder,
    FlexModel,
    InputError,
    Sentence,
    load,
    read_sentences,
)
from wordorder._native import lib, new_arena, string_of

RELEASED = ROOT / "tests/released/v1"
# Each has its UPOS, XPOS, heads, relations and links. Only the tags tell the two apart for a model.
CLAUSE = "PRON VERB NOUN", "PRP VBD NN", [2, 0, 2], "nsubj root obj", [(0, 0), (1, 2), (2, 1)]
PHRASE = "DET ADJ NOUN", "DT JJ NN", [3, 3, 0], "det amod root", [(0, 0), (1, 1), (2, 2)]
SHAPES = [CLAUSE, PHRASE] * 20
LINKS = [shape[-1] for shape in SHAPES]


def treebank(path, *, upos=True, xpos=True):
    rows = []
    for number, (universal, own, heads, relations, _) in enumerate(SHAPES):
        columns = zip(universal.split(), own.split(), heads, relations.split(), strict=True)
        for i, (first, second, head, relation) in enumerate(columns, 1):
            tags = first if upos else "_", second if xpos else "_"
            word = f"w{(number // 2 + i) % 5}"
            rows.append("\t".join(map(str, [i, word, "_", *tags, "_", head, relation, "_", "_"])))
        rows.append("")
    return read_sentences(write(path, "\n".join(rows) + "\n"))


def outputs(model, sentences):
    """By the calls for one sentence, for a stream and for a file."""
    file = io.BytesIO()
    if isinstance(model, FlexModel):
        decoder = FlexDecoder(model)
        decoder.write_translations(sentences, file, nbest=1)
        results = [*map(decoder.translate, sentences), *decoder.translate_all(sentences)]
    elif isinstance(model, EdgeModel):
        model.write_edges(sentences, file)
        results = [m.tolist() for m in [*map(model.edges, sentences), *model.edges_all(sentences)]]
    else:
        model.write_preordered(sentences, file, output="json")
        results = [*map(model.preorder, sentences), *model.preorder_all(sentences)]
    return results, file.getvalue()


def train(kind, sentences, **options):
    sides = [sentences] * (2 if kind is FlexModel else 1)
    return kind.train(*sides, LINKS, **options)


def warnings(caplog):
    return [each.getMessage() for each in caplog.records if each.levelno == logging.WARNING]


@pytest.mark.parametrize("kind", [BtgPreorderer, DependencyPreorderer, EdgeModel, FlexModel])
def test_a_model_reads_the_column_that_it_was_trained_on(kind, tmp_path, caplog):
    both, upos = treebank(tmp_path / "both"), treebank(tmp_path / "upos", xpos=False)
    for model in train(kind, upos), train(kind, both, tags="upos"):
        assert model.info["tag_column"] == "upos"
        caplog.clear()
        assert outputs(model, both) == outputs(model, upos)
        assert warnings(caplog) == []

    model = train(kind, both)
    assert (model.info["tag_column"], model.info["tags"][0]) == ("xpos", "NN")
    caplog.clear()
    outputs(model, upos)
    assert len(warnings(caplog)) == 3
    assert all("% of the input's tags are unknown" in each for each in warnings(caplog))


def test_universal_tags_from_elsewhere_are_found_in_a_treebank(tmp_path):
    tagged = [Sentence(s.tokens, s.tags) for s in treebank(tmp_path / "upos", xpos=False)]
    model = train(BtgPreorderer, tagged)
    orders = model.preorder_all(treebank(tmp_path / "both"))
    assert [list(order) for order in orders] == [[0, 2, 1], [0, 1, 2]] * 20


def test_a_system_gives_its_models_their_column(tmp_path, caplog):
    both = treebank(tmp_path / "both")
    upos, xpos = (train(BtgPreorderer, both, tags=tags, use="tags") for tags in ("upos", "xpos"))
    wordorder.build_system(tmp_path / "one", both, both, LINKS, preorderer=upos, rounds=0)
    assert [each for each in warnings(caplog) if "unknown" in each] == []
    assert "|NOUN" in (tmp_path / "one/work/given.source").read_text()
    with pytest.raises(InputError, match="the same --tags"):
        wordorder.build_system(tmp_path / "two", both, both, LINKS, preorderer=upos, structure=xpos)


def test_an_empty_column_cannot_be_chosen(tmp_path):
    with pytest.raises(InputError, match="nothing in their UPOS column"):
        train(EdgeModel, treebank(tmp_path / "xpos", upos=False), tags="upos")


def test_lowercasing_agrees_with_pythons():
    arena = new_arena()
    # Letters from after Unicode 13 are known to some versions of Python and not to others.
    known = [*range(1, 0x2C2F), *range(0x2C60, 0xA7C0), *range(0x10400, 0x10500), sys.maxunicode]
    for word in [*(chr(code) for code in known if code != 0x1C89), "ΟΔΟΣ", "ΣΑΣ.", "İz", "ȺȺ"]:
        encoded = word.encode()
        assert string_of(lib.wo_lowercase(encoded, arena)) == word.lower()


@pytest.fixture(scope="module")
def parsed(sample):
    return list(read_sentences(sample / "test.en.conllu"))


@pytest.mark.parametrize("kind", [BtgPreorderer, DependencyPreorderer, EdgeModel])
def test_a_model_of_lowercased_text_folds_case_and_keeps_it(kind, trained, parsed):
    model = load(trained(kind))
    assert model.info["lowercased"]
    for sentence in parsed[:10]:
        loud = replace(sentence, tokens=[token.upper() for token in sentence.tokens])
        if kind is EdgeModel:
            assert (model.edges(loud) == model.edges(sentence)).all()
            continue
        found, expected = model.preorder(loud), model.preorder(sentence)
        assert (list(found), found.score) == (list(expected), expected.score)
        assert (found.tokens, found.tree) == (
            [loud.tokens[i] for i in found],
            expected.tree.upper(),
        )


def test_a_flex_model_folds_the_words_that_it_knows_and_copies_the_others(tmp_path):
    sentences = list(treebank(tmp_path / "both"))
    decoder = FlexDecoder(train(FlexModel, sentences))
    known = decoder.translate(replace(sentences[0], tokens=["W1", "W2", "Oslo"]))
    plain = decoder.translate(replace(sentences[0], tokens=["w1", "w2", "oslo"]))
    assert "Oslo" in known.tokens
    assert [word.replace("Oslo", "oslo") for word in known.tokens] == list(plain.tokens)
    assert known.score == plain.score


def test_only_a_lowercased_text_folds_and_its_placeholders_do_not():
    def scores(words):
        model = EdgeModel.train(
            [[word, "x", "y"] for word in words], [CLAUSE[-1]] * len(words), hold_back=False
        )
        return lambda word: model.edges([word, "x", "y"]).tolist()

    many = [f"word{number}" for number in range(200)]
    lowercased, cased = scores([*many, "NUM"]), scores(["été", "Bill", "bill"])
    assert lowercased("Word7") == lowercased("word7")
    assert lowercased("NUM") != lowercased("num")
    assert cased("Été") != cased("été")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda s: s, None),
        (
            lambda s: replace(s, tokens=[w if i % 2 else "zebra" for i, w in enumerate(s.tokens)]),
            None,
        ),
        (
            lambda s: replace(s, tokens=[f"ж{word}" for word in s.tokens]),
            "words are rare or unknown",
        ),
        (lambda s: replace(s, tags=[tag.lower() for tag in s.tags]), "tags are unknown"),
        (
            lambda s: replace(
                s, relations=[{"obj": "dobj", "case": "prep"}.get(r, r) for r in s.relations]
            ),
            "relations are unknown to the model, such as ",
        ),
    ],
)
def test_a_run_warns_once_of_input_unlike_the_training_text(
    trained, parsed, caplog, change, warning
):
    model = load(trained(DependencyPreorderer))
    caplog.clear()
    model.write_preordered([change(sentence) for sentence in parsed] * 10, io.BytesIO())
    assert [warning in each for each in warnings(caplog)] == ([True] if warning else [])


def test_a_bad_part_is_noticed_late_in_a_long_run(trained, parsed, caplog):
    model = load(trained(DependencyPreorderer))
    bad = [replace(sentence, tags=["?"] * len(sentence)) for sentence in parsed]
    caplog.clear()
    model.write_preordered(parsed * 60 + bad * 30, io.BytesIO())
    assert len(warnings(caplog)) == 1


@pytest.mark.parametrize(
    ("line", "warns"),
    [
        ("He ate rice.", True),
        ("well, he ate rice", True),
        ("彼はご飯を食べた。", True),
        ("Mr. Li ate 3,000 meals in the U.S.", False),
        ("he ate rice ... ?!", False),
        ("彼 は 食べ た 。", False),
    ],
)
def test_untokenised_text_is_noticed(trained, caplog, line, warns):
    model = load(trained(BtgPreorderer, "train.en"))
    caplog.clear()
    model.preorder(line.split())
    assert ["looks untokenised" in each for each in warnings(caplog)] == [True] * warns


@pytest.mark.parametrize("kind", [BtgPreorderer, DependencyPreorderer, EdgeModel, FlexModel])
def test_every_trainer_says_when_its_model_is_of_no_use(kind, tmp_path, caplog):
    sides = [list(treebank(tmp_path / "both")) * 2] * (2 if kind is FlexModel else 1)
    kind.train(*sides, LINKS * 2)
    assert warnings(caplog) == []
    kind.train(*sides, [PHRASE[-1]] * 80)
    (warning,) = warnings(caplog)
    assert "barely reorders" in warning or "does not beat the unchanged order" in warning


def test_held_back_sentences_show_up_a_model_that_learnt_by_heart(caplog):
    chance = random.Random(1)
    sentences = [[f"w{number}.{i}" for i in range(6)] for number in range(150)]
    swaps = [chance.randrange(5) for _ in sentences]
    links = [[(i, i + (i == at) - (i == at + 1)) for i in range(6)] for at in swaps]
    model = BtgPreorderer.train(sentences, links, method="pa", class_count=2)
    assert model.info["held_back"]["sentences"] == 30
    assert "the unchanged order" in warnings(caplog)[0]


def test_a_large_corpus_holds_back_a_few_sentences(caplog):
    caplog.set_level(logging.INFO)
    data = [["he", "ate", "rice"]] * 2600, [CLAUSE[-1]] * 2600
    info = BtgPreorderer.train(*data, passes=1).info
    assert "2550 of 2550 sentences kept" in caplog.text
    assert (info["held_back"]["sentences"], info["held_back"]["tau"]) == (50, 100)
    assert "held_back" not in BtgPreorderer.train(*data, passes=1, hold_back=False).info
    assert "2600 of 2600 sentences kept" in caplog.text


def test_info_shows_the_record_or_what_an_older_model_has(trained, sample):
    path, sentences = trained(BtgPreorderer), list(read_sentences(sample / "train.en.conllu"))
    info = json.loads(run("info", path, "--json").stdout)
    assert info == load(path).info
    assert (info["kind"], info["needs"]) == ("btg", ["tags", "tree"])
    assert (info["version"], info["options"]["method"]) == (wordorder.__version__, "crf")
    assert (info["sentences"], info["words"]) == (len(sentences), sum(map(len, sentences)))
    assert set(info["relations"]) == {name for each in sentences for name in each.relations}
    assert info["held_back"]["tau"] > info["held_back"]["unchanged_tau"]
    older = run("info", RELEASED / "dep.wo").stdout
    assert "words tags tree" in older
    assert "not recorded" in older


def test_the_record_depends_on_neither_threads_nor_paths(tmp_path):
    for name, threads in ("one", 1), ("two", 2):
        train(BtgPreorderer, treebank(tmp_path / name), threads=threads).save(
            tmp_path / f"{name}.wo"
        )
    assert (tmp_path / "one.wo").read_bytes() == (tmp_path / "two.wo").read_bytes()


def test_tags_cannot_change_a_model_that_needs_only_a_tree(tmp_path):
    tagged = list(treebank(tmp_path / "both"))
    bare = [replace(sentence, tags=None) for sentence in tagged]
    model = train(BtgPreorderer, bare)
    assert model.needs == {"tree"}
    assert outputs(model, tagged) == outputs(model, bare)


@pytest.mark.parametrize("weight", [math.nan, math.inf, -3e38])
def test_an_edges_model_with_an_unusable_weight_is_refused(weight, tmp_path):
    data = bytearray((RELEASED / "edges.wo").read_bytes())
    struct.pack_into("<f", data, 4096, weight)
    struct.pack_into("<I", data, 12, zlib.crc32(data[16:]))
    with pytest.raises(InputError, match="unsound"):
        load(write(tmp_path / "edges.wo", bytes(data)))
