import gzip
import re

from support import refusal, run


def test_the_demo_reorders_and_translates(demo):
    shown = demo.shown
    assert "model-labelled" in shown
    tau = {name: float(value) for name, value in re.findall(r"(\w+) +FRS \S+  tau (\S+)", shown)}
    assert min(tau["btg"], tau["dep"]) > 95 > 80 > tau["unchanged"]
    bleu = {name: float(value) for name, value in re.findall(r"(\w+) +BLEU +(\S+)", shown)}
    assert min(bleu["plugin"], bleu["preordered"]) > bleu["baseline"] + 5


def test_the_demo_takes_a_gzipped_corpus_without_trees(sample, tmp_path):
    for path in sample.iterdir():
        if path.suffix != ".conllu":
            (tmp_path / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    shown = run("demo", "--corpus", tmp_path, "--sentences", 50).stdout
    assert "Training on 50 sentences" in shown
    assert shown.count("BLEU") == 3


def test_a_folder_that_is_no_corpus_is_refused(tmp_path):
    assert "the train set is incomplete" in refusal("demo", "--corpus", tmp_path)
