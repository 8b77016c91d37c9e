"""What public calls do with a path in place of a file, and with a value of the wrong kind."""

import inspect
import io
import pickle
from collections.abc import Iterator

import pytest

import wordorder
from support import ROOT, write
from wordorder import BtgPreorderer, InputError, Sentence, load, read_sentences

RELEASED = ROOT / "tests/released/v1"
INPUT = RELEASED / "input.conllu"
WORDS, LINKS = ["he", "ate", "rice"], [(0, 0), (1, 2), (2, 1)]


class Stranger:
    """Of no kind that any parameter takes."""


@pytest.fixture(scope="module")
def dep():
    return load(RELEASED / "dep.wo")


def public_calls():
    for name in wordorder.__all__:
        value = getattr(wordorder, name)
        if inspect.isfunction(value):
            yield name, value
        elif not issubclass(value, Exception) and value is not wordorder.Decoder:
            for member, found in inspect.getmembers(value, inspect.isroutine):
                if member[0] != "_" and hasattr(found, "__code__"):
                    yield f"{name}.{member}", found


def test_every_public_call_checks_the_kinds_of_its_arguments():
    unchecked = [
        name
        for name, call in public_calls()
        if set(inspect.signature(call).parameters) - {"self"} and not hasattr(call, "__wrapped__")
    ]
    assert unchecked == []


@pytest.mark.parametrize(
    ("call", "wanted"),
    [
        (lambda m: m.preorder(None), "a list of tokens"),
        (lambda m: m.preorder(b"he ate"), "a list of tokens"),
        (lambda m: m.preorder([1, 2]), "Unicode strings"),
        (lambda m: m.preorder([WORDS]), "Unicode strings"),
        (lambda m: m.preorder(Sentence(["a"], heads=["0"])), "whole numbers"),
        (lambda m: Sentence(WORDS, tags="NVN"), "a list with"),
        (lambda m: wordorder.draw_lattices([m]), "a Lattice"),
        (lambda m: m.nbest(WORDS, "3"), "a whole number"),
        (lambda m: m.nbest(WORDS, 2.5), "a whole number"),
        (lambda m: m.preorder(WORDS, node_limit="9"), "a number"),
        (lambda m: m.preorder_all(7), "lists of tokens, or the path"),
        (lambda m: m.preorder_all("he ate rice"), "lists of tokens, or the path"),
        (lambda m: m.write_preordered(INPUT, io.StringIO()), "a binary file"),
        (lambda m: m.write_preordered(INPUT, io.BytesIO(), cluster="tcp://a:1"), "a Cluster"),
        (lambda m: m.save(io.BytesIO()), "a path"),
        (lambda m: load(3), "a path"),
        (lambda m: read_sentences(Stranger()), "a path"),
        (lambda m: read_sentences(INPUT, encoding=8), "a string"),
        (lambda m: wordorder.read_alignments(INPUT, one_based=Stranger()), "True or False"),
        (lambda m: BtgPreorderer.train([WORDS], ["0-0 1-2"]), "pairs of positions"),
        (lambda m: BtgPreorderer.train([WORDS], LINKS[:1]), "pairs of positions"),
        (lambda m: BtgPreorderer.train([WORDS], [LINKS], dev=[WORDS]), "a pair of sentences"),
        (lambda m: BtgPreorderer.train([WORDS], [LINKS], progress="no"), "True or False"),
        (lambda m: wordorder.score_orders([LINKS], [["a"]]), "positions"),
        (lambda m: wordorder.score_orders([LINKS], [[0, 1.5, 2]]), "a whole number"),
        (lambda m: wordorder.score_orders([LINKS], ["021"]), "a list"),
        (lambda m: wordorder.write_restored([WORDS], [3], io.BytesIO()), "a list"),
        (lambda m: wordorder.score_orders(["0-0"]), "pairs of positions"),
        (lambda m: wordorder.reordering_distances(["0-0"]), "pairs of positions"),
        (lambda m: wordorder.score_edges(m, [WORDS], [LINKS]), "an EdgeScorer"),
        (lambda m: wordorder.FlexDecoder(m), "a FlexModel"),
        (lambda m: wordorder.FlexDecoder(RELEASED / "flex.wo", weights={"LM": 1}), "a list"),
        (lambda m: wordorder.best_path("matrix"), "rows of n scores"),
        (lambda m: wordorder.Lattice(WORDS), "Symbol"),
    ],
)
def test_a_value_of_the_wrong_kind_is_told_the_right_one(dep, call, wanted):
    with pytest.raises(InputError, match=f"; give .*{wanted}"):
        result = call(dep)
        if isinstance(result, Iterator) or hasattr(result, "path"):
            list(result)


@pytest.mark.parametrize("spelt", [str, lambda path: path])
def test_a_path_works_where_a_file_is_meant(dep, tmp_path, spelt):
    source = spelt(write(tmp_path / "source", "he ate rice\n"))
    links = spelt(write(tmp_path / "links", "0-0 1-2 2-1\n"))
    model = BtgPreorderer.train(source, links, dev=(source, links), passes=20)
    model.write_preordered(source, spelt(tmp_path / "order"), output="order")
    assert (tmp_path / "order").read_text() == "0 2 1\n"
    assert wordorder.score_orders(links, spelt(tmp_path / "order")).tau == 100
    assert wordorder.score_translations(source, source)[0].chrf == 100
    assert wordorder.score_edges(spelt(RELEASED / "edges.wo"), spelt(INPUT), [[]] * 3).edges

    with pytest.raises(InputError, match="is also an input"):
        wordorder.write_sentences(source, source)
    with pytest.raises(InputError, match="needs tags"):
        dep.write_preordered(source, spelt(tmp_path / "order"))
    assert (tmp_path / "order").read_text() == "0 2 1\n"


def test_a_text_file_takes_utf8_after_what_it_holds(tmp_path):
    with (tmp_path / "out").open("w", encoding="utf-8") as file:
        file.write("first\n")
        wordorder.write_sentences([["café"]], file)
    assert (tmp_path / "out").read_text(encoding="utf-8") == "first\ncafé\n"


def test_links_pickle():
    pytest.importorskip("eflomal")
    links = wordorder.align_words([WORDS, [], WORDS], [WORDS, WORDS, WORDS[::-1]])
    assert pickle.loads(pickle.dumps(links)) == links


def test_positions_index_a_document_with_space_tokens():
    document = pytest.importorskip("spacy").blank("en")(" he  ate rice")
    model = BtgPreorderer.train([WORDS], [LINKS], passes=20)
    for found in model.preorder(document), *model.preorder_all([document]):
        assert [document[i].text for i in found] == found.tokens == ["he", "rice", "ate"]
        assert [token.text for token in found.apply(document)] == found.tokens
        assert wordorder.restore(found.tokens, found) == WORDS
    assert model.preorder(document, keep_spans=[(3, 5)]).tokens == WORDS
    assert list(wordorder.reordering_structure(document, [(1, 0), (3, 2), (4, 1)])) == [1, 4, 3]
