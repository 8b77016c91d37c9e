"""The deepest sentences on threads with small stacks. A failure here is a crash."""

import os
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import ROOT
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    EdgeModel,
    FlexDecoder,
    FlexModel,
    MosesConfig,
    PhraseDecoder,
    Sentence,
    load,
    read_alignments,
    read_sentences,
    write_chart_grammar,
    write_view,
)

PROMISED_BYTES = 128 << 10
# Half as much is enough for most jobs, and shows up even a small frame for each word.
STACK_BYTES = max(PROMISED_BYTES // 2, os.sysconf("SC_THREAD_STACK_MIN"))
MODELS = ROOT / "tests/released"
LENGTH = 1000


def sentence(words, heads, relation="dep"):
    return Sentence(words, ["NN"] * LENGTH, heads=heads, relations=[relation] * LENGTH)


CHAIN = sentence(["rice"] * LENGTH, range(LENGTH))
BRACKETS = sentence(
    ["("] * 499 + ["the", "rice"] + [")"] * 499, [501] * 500 + [0] + [501] * 499, "punct"
)


def on_small_stack(job, stack_bytes=STACK_BYTES):
    """The job's result. The threads that Python starts for it get the same stack."""
    usual = threading.stack_size(stack_bytes)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(job).result()
    finally:
        threading.stack_size(usual)


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("v1/btg-crf.wo", CHAIN),
        ("v1/btg-pa.wo", CHAIN),
        ("v1/dep.wo", CHAIN),
        ("v2/treebank.wo.xz", BRACKETS),
    ],
)
def test_preordering(name, source):
    model = load(MODELS / name)
    found = on_small_stack(lambda: model.preorder(source))
    assert sorted(found) == list(range(LENGTH))
    assert len(found.tree.split()) == LENGTH


def test_explaining_and_drawing(tmp_path):
    model = load(MODELS / "v1/dep.wo")
    assert on_small_stack(lambda: str(model.explain(CHAIN))) == str(model.explain(CHAIN))
    on_small_stack(lambda: write_view(tmp_path / "page", model, [CHAIN]))
    assert (tmp_path / "page").read_text(encoding="utf-8").count("<bdi>rice</bdi>") == LENGTH


def test_translating_a_tree():
    decoder = FlexDecoder(load(MODELS / "v1/flex.wo"), beam=3)
    found = on_small_stack(lambda: decoder.nbest(CHAIN, 3))
    assert [each.tree for each in found] == [each.tree for each in decoder.nbest(CHAIN, 3)]
    assert len(found[0].tokens) >= LENGTH


def test_exporting_a_grammar(tmp_path):
    decoder = FlexDecoder(load(MODELS / "v1/flex.wo"), rule_limit=2)

    def grammar(name):
        write_chart_grammar(decoder, [CHAIN], tmp_path / name, cap=1)
        return (tmp_path / name / "grammar.txt").read_bytes()

    assert on_small_stack(lambda: grammar("small"), PROMISED_BYTES) == grammar("usual")


def test_translating_by_phrases_with_the_structure_feature():
    config = MosesConfig.read(ROOT / "moses_ini_examples/structure-model.ini")
    decoder = PhraseDecoder(config.with_options({"stack": 3}))
    source = sentence(["he", "ate", "the", "rice", "."] * (LENGTH // 5), range(LENGTH))
    assert len(on_small_stack(lambda: decoder.nbest(source, 3))) == 3


@pytest.mark.parametrize(
    ("model_class", "options"),
    [
        (BtgPreorderer, {"method": "crf", "passes": 1, "hold_back": False}),
        (BtgPreorderer, {"method": "pa", "passes": 1, "beam": 1, "hold_back": False}),
        (DependencyPreorderer, {}),
        (EdgeModel, {"passes": 1, "hold_back": False}),
        (FlexModel, {}),
    ],
)
def test_training(sample, model_class, options):
    sides = [list(read_sentences(sample / "dev.en.conllu"))]
    links = list(read_alignments(sample / "dev.align"))
    if model_class is FlexModel:
        sides.append(list(read_sentences(sample / "dev.ja.conllu")))
    # crf has the largest frames, whatever the sentence, and takes seconds over so long a one.
    if options.get("method") != "crf":
        sides = [[CHAIN, *side] for side in sides]
        links.insert(0, [(i, i) for i in range(LENGTH)])

    def train():
        return pickle.dumps(model_class.train(*sides, links, **options))

    assert on_small_stack(train, PROMISED_BYTES) == train()
