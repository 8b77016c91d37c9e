"""Corpus runs on a Dask cluster of local processes."""

import io
import os
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import run, write
from wordorder import (
    BtgPreorderer,
    Cluster,
    InputError,
    JavaEdgeScorer,
    WordOrderError,
    java_classpath,
    load,
    read_sentences,
)

distributed = pytest.importorskip("distributed")

CONSTANT_SCORER = """
import java.nio.file.*;
public class Constant implements org.wordorder.EdgeScorer {
    private final float value;
    public Constant(String path) throws Exception {
        value = FACTOR * Float.parseFloat(Files.readString(Path.of(path)));
    }
    public float[][] score(java.util.List<org.wordorder.Sentence> batch) {
        return new float[][] {{value, 0}};
    }
}
"""


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def model(trained):
    return load(trained(BtgPreorderer))


class Output(io.BytesIO):
    """Calls `action` when the third shard is written."""

    def __init__(self, action):
        super().__init__()
        self.action, self.writes = action, 0

    def write(self, data):
        self.writes += 1
        if self.writes == 3:
            self.action()
        return super().write(data)


def preordered(model, source, file=None, **options):
    file = file or io.BytesIO()
    model.write_preordered(read_sentences(source), file, output="conllu", **options)
    return file.getvalue()


def test_a_killed_worker_changes_nothing(client, model, sample):
    source, pids = sample / "train.en.conllu", client.run(os.getpid)
    output = Output(lambda: os.kill(min(pids.values()), signal.SIGKILL))
    cluster = Cluster(client.scheduler.address, shard_size=20)
    assert preordered(model, source, output, cluster=cluster) == preordered(model, source)
    client.wait_for_workers(2)
    assert min(pids.values()) not in client.run(os.getpid).values()


def test_a_run_resumes_from_its_finished_shards(client, model, sample, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    source, folder = sample / "test.en.conllu", tmp_path / "shards"
    cluster = Cluster(client.scheduler.address, folder, shard_size=10)
    with pytest.raises(KeyboardInterrupt):
        preordered(model, source, Output(interrupt), cluster=cluster)
    cut, *whole = folder.iterdir()
    write(cut, cut.read_bytes()[:-5])
    inodes = [path.stat().st_ino for path in whole]
    assert preordered(model, source, cluster=cluster) == preordered(model, source)
    assert [path.stat().st_ino for path in whole] == inodes
    assert (len(whole), len(list(folder.iterdir()))) == (2, 10)

    other = sample / "dev.en.conllu"
    assert preordered(model, other, cluster=cluster) == preordered(model, other)


def test_a_workers_error_names_the_line(client, model, sample):
    with pytest.raises(InputError, match=r"test\.en:1: the model needs"):
        preordered(model, sample / "test.en", cluster=Cluster(client.scheduler.address))


def test_the_commands_take_a_scheduler(client, trained, sample, tmp_path):
    inputs = trained(BtgPreorderer), sample / "test.en.conllu"
    remote = "--scheduler", client.scheduler.address, "--shard-size", 30
    assert run("edges", *inputs, *remote).stdout == run("edges", *inputs).stdout
    command = "preorder", *inputs, "--align", sample / "test.align", "--align-output"
    assert run(*command, tmp_path / "a", *remote).stdout == run(*command, tmp_path / "b").stdout
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


def test_a_run_says_that_it_waits_for_workers_and_how_to_resume(model, sample, tmp_path, caplog):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=0, **local) as empty,
        ThreadPoolExecutor(1) as pool,
    ):
        cluster = Cluster(empty.scheduler_address, tmp_path / "done")
        running = pool.submit(preordered, model, sample / "test.en.conllu", cluster=cluster)
        while "waiting" not in caplog.text and not running.done():
            time.sleep(0.02)
        empty.close()
        with pytest.raises(WordOrderError, match=r"scheduler is gone.*resumes from .*done"):
            running.result()
    assert caplog.text.count("has no workers, so the run is waiting") == 1


@pytest.mark.skipif(not shutil.which("javac"), reason="no JDK is installed")
def test_no_shard_outlives_a_java_scorers_model_or_classes(client, tmp_path):
    def compile_with(factor):
        source = write(tmp_path / "Constant.java", CONSTANT_SCORER.replace("FACTOR", factor))
        subprocess.run(["javac", "-cp", java_classpath(), "-d", classes, source], check=True)

    def score(value):
        scorer = JavaEdgeScorer("Constant", write(tmp_path / "model", value), classpath=classes)
        file = io.BytesIO()
        scorer.write_edges([["a"]], file, cluster=Cluster(client.scheduler.address, tmp_path / "s"))
        return float(file.getvalue().splitlines()[1])

    classes = tmp_path / "classes"
    compile_with("1")
    assert [score("1"), score("2"), score("1")] == [1, 2, 1]
    compile_with("5")
    assert score("1") == 5
    assert len(list((tmp_path / "s").iterdir())) == 3
