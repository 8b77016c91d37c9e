"""Each way of installing, into a clean environment outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from plugin.moses_tree import write_moses_tree
from support import ROOT, write

pytestmark = pytest.mark.skipif(
    not os.environ.get("TEST_PACKAGES"), reason="takes minutes; run `make test-packages`"
)


def check(*command, cwd, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def without_java(folder):
    """An environment with every program but Java's. What is built in it must still serve Java."""
    for directory in map(Path, os.get_exec_path()):
        for name in {program.name for program in directory.glob("*")} - {"java", "javac", "mvn"}:
            if (found := shutil.which(name)) and not (folder / name).is_symlink():
                (folder / name).symlink_to(found)
    return {**os.environ, "PATH": str(folder), "JAVA_HOME": ""}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    environment = without_java(tmp_path_factory.mktemp("bin"))
    check("make", "wheel", f"DIST={dist}", cwd=ROOT, env=environment)
    check(sys.executable, "-m", "build", "--sdist", "--outdir", dist, ROOT, cwd=dist)
    [wheel], [sdist] = dist.glob("*-abi3-manylinux*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_an_installed_package_does_every_job(sources, source, tmp_path):
    def wordorder(*arguments, **variables):
        # With a cache of its own, each install must compile the Java that it carries.
        environment = {**os.environ, "WORDORDER_CACHE": str(tmp_path / "cache"), **variables}
        return check(tmp_path / "env/bin/wordorder", *arguments, cwd=tmp_path, env=environment)

    check(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    # The wheel must install and run the demo with no compiler, nor any other program.
    tools = {"PATH": str(tmp_path / "env/bin")} if source == "wheel" else {}
    install = tmp_path / "env/bin/pip", "install", "--no-compile", sources[source]
    check(*install, cwd=tmp_path, env={**os.environ, **tools})
    assert list(tmp_path.glob("env/lib/*/site-packages/wordorder/py.typed"))
    assert "BLEU" in wordorder("demo", "--keep", ".", **tools)

    data = "--source", "dev.en", "--align", "dev.align"
    wordorder("train", "edges", *data, "--engine", "mstparser", "--passes", "1", "-o", "mst.wo")
    assert wordorder("edges", "mst.wo", write(tmp_path / "one", "he ate\n")).startswith("2\the ate")

    model = ROOT / "moses_ini_examples/data/btg.wo"
    text = model.with_name("input.en")
    example = ROOT / "examples/java/PreorderLines.java"
    java = "java", "-cp", wordorder("config", "--java").strip(), example, model
    assert check(*java, cwd=tmp_path, input=text.read_text()) == wordorder("preorder", model, text)
    java = "java", "-cp", wordorder("config", "--joshua").strip()
    joshua = "org.apache.joshua.decoder.JoshuaDecoder", "-output-format", "%f"
    config = ROOT / "examples/joshua.config"
    scores = check(*java, *joshua, "-c", config, cwd=tmp_path, input=text.read_text())
    assert scores.count("RS0=-") == scores.count("PO0=") == 6

    wordorder("moses", "install", write_moses_tree(tmp_path / "tree"))
    assert (tmp_path / "tree/moses/FF/wordorder/libwordorder.a").is_file()
    check("cc", ROOT / "examples/feature.c", *wordorder("config").split(), cwd=tmp_path)
    line = f"ReorderingStructure path={ROOT}/tests/c/table1.edges"
    assert check("./a.out", line, cwd=tmp_path) == "3.67\n"
