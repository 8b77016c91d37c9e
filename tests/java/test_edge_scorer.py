"""Java parsers plugged in by name. Each JVM is in a process of its own, since one cannot stop."""

import os
import signal
import subprocess
import sys

import pytest

from support import COMMAND, ROOT, refusal, run, write
from wordorder import best_path, read_matrices

TREES = "he|PRON|_|2:nsubj ate|VERB|_|0:root 𠮷é|NOUN|_|2:obj\n\nyes|INTJ|_|0:root\n"
ODD_SCORER = """
public class Odd implements org.wordorder.EdgeScorer {
    private final String fault;
    public Odd(String fault) { this.fault = fault; }
    public float[][] score(java.util.List<org.wordorder.Sentence> batch) throws Exception {
        System.out.println("chatter " + batch.size() + " " + batch.get(0).words[0].length());
        if (fault.equals("exit")) System.exit(0);
        if (fault.equals("hang")) Thread.sleep(600_000);
        if (fault.equals("greed")) return new float[1000][1 << 24];
        float[][] matrices = new float[batch.size()][fault.equals("shape") ? 3 : 2];
        if (fault.equals("nan")) matrices[0][0] = Float.NaN;
        return matrices;
    }
}
"""


@pytest.fixture(scope="module")
def classes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("java é")
    sources = ROOT / "examples/java/HeadFinalScorer.java", write(folder / "Odd.java", ODD_SCORER)
    interface = run("config", "--java").stdout.strip()
    subprocess.run(["javac", "-cp", interface, "-d", folder, *sources], check=True)
    return folder


def odd(fault, classes):
    return ["edges", fault, "--scorer", "Odd", "--classpath", str(classes), "--heap", "64m"]


def test_the_example_scorer_gives_its_matrices(classes, tmp_path):
    command = "edges", "none", "--scorer", "HeadFinalScorer", "--classpath", classes
    printed = run(*command, "--threads", 2, stdin=TREES * 200).stdout
    orders = [
        [tokens[word] for word in best_path(matrix)]
        for tokens, matrix in read_matrices(write(tmp_path / "edges", printed))
    ]
    assert orders == [["he", "𠮷é", "ate"], [], ["yes"]] * 200
    assert "the input needs trees" in refusal(*command, stdin="plain text\n")


def test_sentences_cross_in_batches_and_chatter_stays_off_the_output(classes):
    done = run(*odd("none", classes), stdin="𠮷é\n" * 3)
    assert done.stdout == "1\t𠮷é\n0\n0\n" * 3
    assert done.stderr == "chatter 3 3\n"


@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("shape", 2, "must hold 2 scores"),
        ("nan", 2, "standard input:1: the edge from 0 to 1 has no finite score"),
        ("greed", 2, "--heap"),
        ("exit", 1, "System.exit"),
    ],
)
def test_a_parsers_fault_is_reported(classes, fault, status, message):
    assert message in run(*odd(fault, classes), stdin="a\n", status=status).stderr


def test_ctrl_c_stops_a_parser_that_is_inside_java(classes, tmp_path):
    command = [*COMMAND, *odd("hang", classes), write(tmp_path / "input", "a\n")]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        assert process.stderr.readline().startswith(b"chatter")
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == -signal.SIGINT


def test_what_is_missing_is_named(classes, tmp_path):
    scorer = "edges", "none", "--scorer", "Absent"
    assert "ClassNotFoundException" in refusal(*scorer, stdin="a\n")
    assert "no such jar" in refusal(*scorer, "--classpath", tmp_path / "x.jar", stdin="a\n")
    assert "such as 512m" in refusal(*scorer, "--heap", "1", stdin="a\n")


def test_no_jvm_gets_a_clear_message():
    program = (
        "import jpype, wordorder.cli.main as cli\n"
        "jpype._jvmfinder.LinuxJVMFinder._locations = ()\n"
        "jpype._jvmfinder.LinuxJVMFinder._get_from_bin = lambda self: None\n"
        "jpype._jvmfinder.JVMFinder._get_from_known_locations = lambda self: None\n"
        "cli.main()"
    )
    command = [sys.executable, "-c", program, "edges", "none", "--scorer", "Any"]
    environment = {name: value for name, value in os.environ.items() if name != "JAVA_HOME"}
    done = subprocess.run(command, input=b"a\n", capture_output=True, env=environment)
    assert done.returncode == 2
    assert b"no JVM was found" in done.stderr


def test_a_forked_child_is_told_why_it_has_no_jvm(classes):
    program = (
        "import os, sys, wordorder\n"
        "scorer = wordorder.JavaEdgeScorer('Odd', classpath=sys.argv[1])\n"
        "scorer.edges(['a'])\n"
        "if os.fork(): os.wait(); sys.exit()\n"
        "try: scorer.edges(['a'])\n"
        "except wordorder.JavaError as error: print(error, flush=True)\n"
        "os._exit(0)"
    )
    assert b"fork" in subprocess.check_output([sys.executable, "-c", program, classes], timeout=60)
