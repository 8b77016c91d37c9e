import pytest

from support import refusal, run, write
from wordorder import BtgPreorderer, load, read_sentences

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
