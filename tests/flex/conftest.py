from random import Random
from types import SimpleNamespace

import pytest

from flex.oracle import Statistics, agreeing_bitext
from support import run
from wordorder.flex.model import FlexModel


@pytest.fixture(scope="session")
def agreeing(tmp_path_factory):
    """A model of one-word rules, with its literal statistics and its language model's file."""
    bitext, arpa = agreeing_bitext(Random(1), 150), tmp_path_factory.mktemp("lm") / "lm.arpa"
    model = FlexModel.train(*bitext, rule_size=1, lm_order=3, lm_output=arpa)
    return SimpleNamespace(model=model, statistics=Statistics(bitext), arpa=arpa)


@pytest.fixture(scope="session")
def training_flags(sample):
    files = {"source": "en.conllu", "target": "ja.conllu", "align": "align"}
    return [f"--{flag}={sample}/train.{name}" for flag, name in files.items()]


@pytest.fixture(scope="session")
def flex(training_flags, tmp_path_factory):
    """A model of the demo's corpus, with its file and its language model's."""
    folder = tmp_path_factory.mktemp("flex")
    path, arpa = folder / "flex.wo", folder / "lm.arpa"
    run("train", "flex", *training_flags, "-o", path, "--lm-output", arpa)
    return SimpleNamespace(model=FlexModel.load(path), path=path, arpa=arpa)
