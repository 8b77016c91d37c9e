"""The Java library as Maven builds it. Its own tests are in plugin/java/src/test."""

import lzma
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, run, write
from wordorder import BtgPreorderer, java_adapter_classpath, load, read_sentences

QUICK_START = "-XX:TieredStopAtLevel=1"
RELEASED = ROOT / "tests/released/v1"
# Reads the columns of each sentence from standard input, and prints each model's results.
PROGRAM = """
import java.nio.file.Path;
import java.util.*;
import org.wordorder.*;

public class Apply {
    public static void main(String[] paths) throws Exception {
        String[][] lines = new String(System.in.readAllBytes(), "UTF-8").lines()
            .map(line -> line.split(" ")).toArray(String[][]::new);
        for (String path : paths) try (Model model = Model.load(Path.of(path))) {
            System.out.println(model.kind() + " " + model.tagColumn().orElse("none"));
            for (int i = 0; i < lines.length; i += 4) {
                int[] heads = Arrays.stream(lines[i + 3]).mapToInt(Integer::parseInt).toArray();
                Sentence sentence = new Sentence(lines[i], lines[i + 1], lines[i + 2], heads);
                System.out.println(Set.of("btg", "dep").contains(model.kind())
                    ? Arrays.toString(model.preorder(sentence))
                    : Arrays.toString(model.edges(sentence)));
            }
        }
    }
}
"""


def test_maven_builds_a_jar_that_needs_nothing_else(tmp_path):
    if not shutil.which("mvn") or not (ROOT / "build/release/libwordorder_jni.so").exists():
        pytest.skip("this needs Maven, and `make build`")
    maven = ["mvn", "-B", "-Dexec.skip", "-f", ROOT / "plugin", "package"]
    environment = {**os.environ, "MAVEN_OPTS": f"{QUICK_START} {os.environ.get('MAVEN_OPTS', '')}"}
    built = subprocess.run(maven, env=environment, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout
    assert re.search(r"Tests run: [1-9]\d*, Failures: 0", built.stdout)
    assert not re.search(r"WARNING.*(\.java|JNI|native method)", built.stdout + built.stderr)
    assert (ROOT / "plugin/joshua/target/wordorder-joshua.jar").is_file()

    jar = shutil.copy(ROOT / "plugin/java/target/wordorder.jar", tmp_path)
    model, text = ROOT / "moses_ini_examples/data/btg.wo", "he ate the 𠮷é .\n\nyes\n"
    java = [shutil.which("java"), QUICK_START, f"-Djava.io.tmpdir={tmp_path}", "-cp", jar]
    example = [*java, ROOT / "examples/java/PreorderLines.java", model]
    printed = subprocess.check_output(example, input=text.encode(), env={})
    assert printed.decode() == run("preorder", model, stdin=text).stdout
    assert [left.name for left in tmp_path.iterdir()] == ["wordorder.jar"]


def test_every_kind_of_model_gives_what_it_gives_in_python(jars, trained, tmp_path):
    mstparser = lzma.decompress((RELEASED / "mstparser.wo.xz").read_bytes())
    paths = [trained(BtgPreorderer), RELEASED / "dep.wo", RELEASED / "edges.wo"]
    paths.append(write(tmp_path / "mst.wo", mstparser))
    sentences = list(read_sentences(ROOT / "moses_ini_examples/data/input.factors"))
    # The first model folds case, and warns of tags that it has never seen.
    loud = [
        type(s)([w.upper() for w in s.tokens], ["?"] * len(s), None, s.heads, s.relations)
        for s in sentences
    ]
    sentences = loud * 3 + sentences
    columns = [c for s in sentences for c in (s.tokens, s.tags, s.relations, s.heads)]
    classpath = os.pathsep.join(map(str, java_adapter_classpath("mstparser")))
    command = [
        "java",
        QUICK_START,
        "-cp",
        classpath,
        write(tmp_path / "Apply.java", PROGRAM),
        *paths,
    ]
    text = "".join(" ".join(map(str, column)) + "\n" for column in columns)
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert done.stderr.count("tags are unknown to the model") == 1

    factors = "".join(
        " ".join(f"{w}|{t}|_|{h}:{r}" for w, t, r, h in zip(*columns[i : i + 4], strict=True))
        + "\n"
        for i in range(0, len(columns), 4)
    )
    lines = iter(done.stdout.splitlines())
    for path in paths:
        kind, tag_column = next(lines).split()
        assert (tag_column == "none") == (path != paths[0])
        results = [np.array(next(lines).strip("[]").split(","), float) for _ in sentences]
        if kind in ("btg", "dep"):
            orders = [list(load(path).preorder(sentence).order) for sentence in sentences]
            assert [result.tolist() for result in results] == orders
        else:
            matrices = re.sub(r".*\t.*\n", "", run("edges", path, stdin=factors).stdout)
            np.testing.assert_allclose(
                np.concatenate(results), np.array(matrices.split(), float), atol=1e-3
            )


def test_our_declarations_of_jni_are_the_jdks(tmp_path):
    ours = ROOT / "plugin/java/src/main/c/jni_subset.h"
    include = Path(shutil.which("javac")).resolve().parent.parent / "include"
    functions = re.findall(r"\(\*(\w+)\)\(", ours.read_text())
    sizes = ["JNI_ABORT", *(f"sizeof(j{name})" for name in ("boolean", "size", "long"))]
    facts = [*sizes, *(f"offsetof(struct JNINativeInterface_, {name})" for name in functions)]
    body = "".join(f'printf("%d ", (int){fact});' for fact in facts)
    source = write(
        tmp_path / "facts.c", f"#include <stddef.h>\n#include <stdio.h>\nint main() {{{body}}}"
    )
    printed = []
    for header in (ours, include / "jni.h"):
        platform = next(include.glob("*/jni_md.h")).parent
        subprocess.run(["cc", "-include", header, "-I", platform, source], cwd=tmp_path, check=True)
        printed.append(subprocess.check_output([tmp_path / "a.out"]))
    assert len(functions) > 10
    assert printed[0] == printed[1]
