import os
from io import BytesIO

import pytest

from support import refusal, run, write
from wordorder import (
    BtgPreorderer,
    DependencyPreorderer,
    InputError,
    annotate,
    load,
    read_sentences,
    restore,
    write_sentences,
)
from wordorder.core.annotation import AnnotatedFile

spacy = pytest.importorskip("spacy")


def as_document(nlp, sentence):
    return spacy.tokens.Doc(
        nlp.vocab,
        sentence.tokens,
        tags=sentence.tags,
        heads=[head - 1 if head else word for word, head in enumerate(sentence.heads)],
        deps=["ROOT" if relation == "root" else relation for relation in sentence.relations],
    )


@pytest.fixture(scope="module")
def pipeline(sample, tmp_path_factory):
    """A real tagger and parser, trained just enough on the sample."""
    spacy.util.fix_random_seed(1)
    nlp = spacy.blank("en")
    nlp.add_pipe("tagger")
    nlp.add_pipe("parser", config={"min_action_freq": 1})
    examples = [
        spacy.training.Example(nlp.make_doc(" ".join(s.tokens)), as_document(nlp, s))
        for s in read_sentences(sample / "dev.en.conllu")
    ]
    nlp.initialize(lambda: examples)
    for batch in spacy.util.minibatch(examples * 2, 5):
        nlp.update(batch)
    nlp.to_disk(folder := tmp_path_factory.mktemp("spacy"))
    return folder


def test_documents_and_spans_are_sentences(sample, trained):
    model, nlp = load(trained(BtgPreorderer)), spacy.blank("en")
    first, second, *_ = read_sentences(sample / "test.en.conllu")
    joined = spacy.tokens.Doc.from_docs([as_document(nlp, first), as_document(nlp, second)])
    for sentence, given in [(first, as_document(nlp, first)), (second, joined[len(first) :])]:
        ours, theirs = model.preorder(sentence), model.preorder(given)
        assert (ours.tokens, ours.score) == (theirs.tokens, theirs.score)


def test_raw_text_is_tagged_and_parsed_line_for_line(pipeline, trained, tmp_path):
    trees = run(
        "annotate", "--spacy", pipeline, stdin="he  ate the rice.\n\nwe saw the boy.\n"
    ).stdout
    sentences = list(read_sentences(write(tmp_path / "trees", trees)))
    assert [" ".join(s.tokens) for s in sentences] == ["he ate the rice .", "", "we saw the boy ."]
    assert sentences[0].tags == ["PRON", "VERB", "DET", "NOUN", "PUNCT"]
    assert run("preorder", trained(BtgPreorderer), stdin=trees).stdout.count("\n") == 3


def test_given_tokens_are_kept(pipeline):
    trees = run("annotate", "--spacy", pipeline, "--tokenized", stdin="don't \u3000 go.\n").stdout
    assert run("convert", stdin=trees).stdout == "don't \u3000 go.\n"


def test_an_unknown_model_is_refused():
    assert "spaCy has no such model" in refusal("annotate", "--spacy", "absent_model")


def test_a_pipeline_that_cannot_load_is_refused():
    with pytest.raises(InputError, match=r"^blank:zz: spaCy cannot load this pipeline: [^\n]*$"):
        annotate([], "blank:zz")


def test_lines_lose_their_endings_and_one_string_is_refused():
    (sentence,) = annotate(["He\tate .\r\n"], "blank:en", tokenized=True)
    assert sentence.tokens == ["He", "ate", "."]
    with pytest.raises(InputError, match="lines"):
        annotate("He ate", "blank:en")


def test_a_line_is_annotated_while_its_pipe_is_still_open():
    reader, writer = os.pipe()
    os.write(writer, b"He ate.\n")
    sentences = iter(AnnotatedFile(f"/dev/fd/{reader}", "text", nlp=spacy.blank("en")))
    assert next(sentences).tokens == ["He", "ate", "."]
    os.close(writer)
    os.close(reader)


def test_a_document_keeps_its_upos_lemmas_and_entities(trained):
    words = ["he", " ", "ate", "the", "rice", "."]
    document = spacy.tokens.Doc(
        spacy.blank("en").vocab,
        words,
        pos=["PRON", "SPACE", "VERB", "DET", "NOUN", "PUNCT"],
        tags=["PRP", "_SP", "VBD", "DT", "NN", "."],
        lemmas=["he", " ", "eat", "the", "rice", "."],
        ents=["O", "O", "B-ACT", "I-ACT", "I-ACT", "O"],
    )
    write_sentences([document], text := BytesIO(), output="conllu")
    assert b"2\tate\teat\tVERB\tVBD\t_\t_\t_\t_\tNER=B-ACT\n" in text.getvalue()
    model = load(trained(BtgPreorderer, "train.en"))
    best = model.preorder(document)
    assert list(best) != [0, 2, 3, 4, 5]
    assert restore(best.apply(words), best) == ["he", "ate", "the", "rice", "."]
    for spans in (True, document.ents):
        assert list(model.preorder(document, keep_spans=spans)) == [0, 2, 3, 4, 5]


def test_a_model_suggests_its_pipeline_but_does_not_load_it(pipeline, sample, tmp_path):
    model, text = tmp_path / "m.wo", write(tmp_path / "raw", "we saw the boy.\n")
    data = "--source", sample / "dev.en", "--align", sample / "dev.align"
    run("train", "btg", *data, "--target", sample / "dev.ja", "--spacy", pipeline, "-o", model)
    assert load(model).needs == {"tags", "tree"}
    with pytest.raises(InputError, match=f"give --spacy {pipeline}, as in training"):
        load(model).write_preordered(read_sentences(text), BytesIO())


def test_a_pipeline_gives_labelled_columns_their_trees(pipeline, sample, tmp_path):
    model = DependencyPreorderer.from_treebank(read_sentences(sample / "train.ja.conllu"))
    path = write(tmp_path / "ner", "we O\nsaw O\nthe B-X\nboy I-X\n. O\n")
    with pytest.raises(InputError, match=r"ner:1: the sentence has no tags or tree.*--spacy"):
        model.write_preordered(read_sentences(path, format="columns"), BytesIO())
    parsed = AnnotatedFile(path, "columns", nlp=spacy.load(pipeline))
    model.write_preordered(parsed, text := BytesIO(), keep_spans=True)
    assert text.getvalue() == b"we O\nthe B-X\nboy I-X\nsaw O\n. O\n"
