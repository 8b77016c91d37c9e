"""What a scorer may expect of its JVM, whoever started that."""

import subprocess
import sys

import pytest

from support import refusal, run, write
from wordorder import java_classpath

SCORER = """
import java.nio.file.*;
import java.util.*;
import java.util.concurrent.*;
import org.wordorder.*;

public class Pooled implements EdgeScorer {
    private final ExecutorService pool = Executors.newFixedThreadPool(2);
    private final String mode;
    private final float value = read(Thread.currentThread().getContextClassLoader());

    static class Broken { static final int X = Integer.parseInt("not a number"); }

    public Pooled(String mode) {
        this.mode = mode;
        if (mode.equals("static")) System.out.println(Broken.X);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook ran")));
    }

    static float read(ClassLoader loader) {
        return new Scanner(loader.getResourceAsStream("value.txt")).nextInt();
    }

    public float[][] score(List<Sentence> batch) throws Exception {
        float again = read(Thread.currentThread().getContextClassLoader());
        return pool.submit(() -> {
            if (mode.equals("cause")) Files.readString(Path.of("lexicon.txt"));
            if (mode.equals("exit")) System.exit(0);
            if (mode.equals("system")) {
                read(ClassLoader.getSystemClassLoader());
                if (!System.getProperty("java.class.path").contains("one é")) return null;
            }
            float pooled = read(Thread.currentThread().getContextClassLoader());
            return new float[][] {{value + again + pooled, 0}};
        }).get();
    }
}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It holds the scorer's classes, and two folders that each give it another resource."""
    folder = tmp_path_factory.mktemp("environment")
    source = write(folder / "Pooled.java", SCORER)
    javac = ["javac", "-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-cp", java_classpath()]
    subprocess.run([*javac, "-d", folder / "classes", source], check=True)
    for name, value in (("one é", "1"), ("two", "2")):
        (folder / name).mkdir()
        write(folder / name / "value.txt", value)
    return folder


def edges(mode):
    return "edges", mode, "--scorer", "Pooled", "--classpath", "classes:one é"


def python(program, folder):
    start = "import jpype, wordorder\n"
    start += "def score(*classpath):\n"
    start += (
        "    print(wordorder.JavaEdgeScorer('Pooled', classpath=classpath).edges(['a'])[0, 0])\n"
    )
    command = [sys.executable, "-c", start + program]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)


def test_a_scorer_finds_its_resources_and_its_pool_does_not_hold_the_process(folder):
    done = run(*edges("system"), stdin="a\n", cwd=folder, timeout=60)
    assert (done.stdout, done.stderr) == ("1\ta\n3\n0\n", "hook ran\n")


def test_each_class_path_is_its_own(folder):
    done = python("score('classes', 'one é'); score('classes', 'two'); exit(7)", folder)
    assert (done.stdout, done.returncode) == ("3.0\n6.0\n", 7)


def test_the_programs_own_jvm_may_lack_our_classes(folder):
    done = python("jpype.startJVM(classpath=['classes', 'two']); score()", folder)
    assert (done.stdout, done.stderr, done.returncode) == ("6.0\n", "hook ran\n", 0)


def test_a_jvm_that_was_shut_down_needs_a_new_process(folder):
    done = python("jpype.startJVM(); jpype.shutdownJVM(); score('classes')", folder)
    assert "JavaError: this process's JVM has been shut down" in done.stderr


@pytest.mark.parametrize(
    ("mode", "message"),
    [
        ("static", 'NumberFormatException: For input string: "not a number" at Pooled$Broken'),
        ("cause", "ExecutionException, caused by java.nio.file.NoSuchFileException: lexicon.txt"),
    ],
)
def test_an_error_shows_its_causes(folder, mode, message):
    assert message in refusal(*edges(mode), stdin="a\n", cwd=folder, timeout=60)


def test_an_exit_on_the_scorers_own_thread_is_no_success(folder):
    assert "System.exit" in run(*edges("exit"), stdin="a\n", cwd=folder, status=1).stderr
