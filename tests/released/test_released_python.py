"""Pickles and imports written against the first release must work in every later one.

That release pickled `v1/objects.pickle.xz`: an object of each class that it could pickle, by class
name, made from the demo's model-labelled sample. `v1/modules` lists where its public names were.
"""

import lzma
import pickle
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import pytest

import wordorder

FOLDER = Path(__file__).parent / "v1"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(lzma.decompress((FOLDER / "objects.pickle.xz").read_bytes()))


def test_every_public_name_is_still_at_its_path():
    for line in (FOLDER / "modules").read_text().splitlines():
        module, *names = line.split()
        for name in names:
            assert getattr(import_module(module), name) is getattr(wordorder, name), line


def test_every_pickle_opens_as_its_class_with_all_its_fields(stored):
    assert len(stored) == 29
    for name, value in stored.items():
        assert type(value).__name__ == name
        assert repr(value)
        if is_dataclass(value):
            assert [each.name for each in fields(value) if not hasattr(value, each.name)] == []


def test_pickled_models_give_what_they_gave(stored):
    sentence, dep = stored["Sentence"], stored["DependencyPreorderer"]
    assert " ".join(sentence.tokens) == "did this girl call the kind farmer yesterday ?"
    best, then = dep.preorder(sentence), stored["Preordering"]
    assert (list(best), best.tokens, best.tree) == (list(then), then.tokens, then.tree)
    assert best.score == pytest.approx(then.score, abs=1e-4)
    assert str(dep.explain(sentence)) == str(stored["Explanation"])
    assert list(stored["BtgPreorderer"].preorder(sentence)) == [1, 2, 4, 5, 6, 7, 3, 0, 8]
    path = wordorder.best_path(stored["EdgeModel"].edges(sentence))
    assert list(path) == [1, 2, 7, 4, 5, 6, 3, 0, 8]
    assert stored["FlexDecoder"].beam == 10
    assert stored["FlexDecoder"].translate(sentence).tree == stored["TreeTranslation"].tree


def test_pickled_results_and_settings_keep_their_values(stored, tmp_path):
    assert stored["Cluster"] == wordorder.Cluster("tcp://localhost:8786", "shards", 50)
    assert stored["Tuning"].bleu == pytest.approx(70.169, abs=1e-3)
    assert str(stored["OrderScores"]).startswith("FRS 32.07  tau 54.45")
    assert " ".join(stored["Translation"].tokens) == stored["Candidates"].texts[0]
    forced = stored["ForcedCorpus"]
    assert len(list(forced.sentences)) == len(list(forced.alignments)) == 2
    stored["MosesConfig"].write(tmp_path / "moses.ini")
    weights = wordorder.MosesConfig.read(tmp_path / "moses.ini").weights
    assert weights == {"WordPenalty0": (-1,), "Distortion0": (0.3,)}
