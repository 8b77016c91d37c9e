"""A feature's model reads the decoder's input as it read its training text, or says so."""

import re

from support import ROOT, run, write
from wordorder import MosesConfig, PhraseDecoder, read_sentences

EXAMPLE = ROOT / "moses_ini_examples/preorder.ini"


def with_model(path):
    plain = MosesConfig.read(EXAMPLE).without_feature("PO0")
    return PhraseDecoder(plain.with_feature(f"Preorder name=PO0 model={path}", [1]))


def with_tags(text, upos, xpos):
    """CoNLL-U with the two columns made from each word's XPOS."""
    return re.sub(r"(?m)^(\d+\t[^\t]*\t[^\t]*\t)[^\t]*\t([^\t]*)", rf"\1{upos}\t{xpos}", text)


def test_a_model_of_upos_gets_that_column_and_other_tags_get_a_warning(sample, tmp_path, caplog):
    def sentences(name, upos, xpos):
        text = with_tags((sample / f"{name}.en.conllu").read_text(), upos, xpos)
        return write(tmp_path / "sentences", text)

    def scores(upos, xpos):
        first = list(read_sentences(sentences("test", upos, xpos)))[:8]
        return [decoder.translate(sentence).features for sentence in first]

    files = "--source", sentences("train", r"U\2", "_"), "--align", sample / "train.align"
    run("train", "dep", *files, "-o", tmp_path / "dep.wo")
    decoder = with_model(tmp_path / "dep.wo")
    assert scores(r"U\2", "other") == scores(r"U\2", "_")
    assert caplog.messages == []
    scores("other", "_")
    (warning,) = caplog.messages
    assert re.match(r"PO0: \d+% of the input's tags are unknown to the model", warning)
