"""Each way of installing, into a clean environment outside the checkout."""

import os
import subprocess
import sys

import pytest

from plugin.moses_tree import write_moses_tree
from support import ROOT, write

pytestmark = pytest.mark.skipif(
    not os.environ.get("TEST_PACKAGES"), reason="takes minutes; run `make test-packages`"
)


def check(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    check(sys.executable, "-m", "build", "--outdir", dist, ROOT, cwd=dist)
    [wheel], [sdist] = dist.glob("*.whl"), dist.glob("*.tar.gz")
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{ROOT.as_uri()}"}


@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_an_installed_package_does_every_job(sources, source, tmp_path):
    def wordorder(*arguments):
        return check(tmp_path / "env/bin/wordorder", *arguments, cwd=tmp_path)

    check(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    check(tmp_path / "env/bin/pip", "install", "--no-compile", sources[source], cwd=tmp_path)
    assert list(tmp_path.glob("env/lib/*/site-packages/wordorder/py.typed"))
    assert "BLEU" in wordorder("demo", "--keep", ".")

    data = "--source", "dev.en", "--align", "dev.align"
    wordorder("train", "edges", *data, "--engine", "mstparser", "--passes", "1", "-o", "mst.wo")
    assert wordorder("edges", "mst.wo", write(tmp_path / "one", "he ate\n")).startswith("2\the ate")

    wordorder("moses", "install", write_moses_tree(tmp_path / "tree"))
    assert (tmp_path / "tree/moses/FF/wordorder/libwordorder.a").is_file()
    check("cc", ROOT / "examples/feature.c", *wordorder("config").split(), cwd=tmp_path)
    line = f"ReorderingStructure path={ROOT}/tests/c/table1.edges"
    assert check("./a.out", line, cwd=tmp_path) == "3.67\n"
