from types import SimpleNamespace

import pytest

from support import run
from wordorder import read_alignments, read_sentences
from wordorder.demo.sample import write_sample


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    """The demo's corpus folder."""
    return write_sample(tmp_path_factory.mktemp("sample"))


@pytest.fixture(scope="session")
def trained(sample, tmp_path_factory):
    """Gives the file of a model trained on the sample, training each only once."""
    folder = tmp_path_factory.mktemp("models")

    def model_file(model_class, source="train.en.conllu"):
        path = folder / f"{model_class.__name__}-{source}.wo"
        if not path.exists():
            links = read_alignments(sample / "train.align")
            model_class.train(read_sentences(sample / source), links).save(path)
        return path

    return model_file


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """What `wordorder demo --keep` printed, and the folder that it left."""
    folder = tmp_path_factory.mktemp("demo")
    return SimpleNamespace(folder=folder, shown=run("demo", "--keep", folder).stdout)
