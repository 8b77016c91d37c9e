"""What tests share: running the command line, and finding data that is not in the repository."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import DATA_VARIABLE, PREPARED_NOTE, SHARED

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "wordorder"]
# The edge scores in Table 1 of "Reordering by Parsing".
TABLE_1 = (ROOT / "tests/c/table1.edges").read_text()

needs_moses = pytest.mark.skipif(
    not os.environ.get("MOSES_BIN"), reason="set MOSES_BIN to a Moses built with the plugin"
)
needs_moses2 = pytest.mark.skipif(
    not os.environ.get("MOSES2_BIN"), reason="set MOSES2_BIN to a Moses2 built with the plugin"
)


def needs_shared(*names, original_links=False):
    """Skip without these paths of the data folder.

    A test that pins a figure more tightly than the aligner repeats it asks for `original_links`.
    """
    for path in (SHARED / name for name in names):
        if not path.exists():
            advice = f"set {DATA_VARIABLE} to the data that docs/benchmarks/README.md describes"
            return pytest.mark.skip(reason=f"{path} is absent; {advice}")
    realigned = original_links and any((SHARED / name / PREPARED_NOTE).exists() for name in names)
    return pytest.mark.skipif(realigned, reason="the figure holds only for the original links")


def run(*arguments, stdin="", status=0, **options):
    """Run `wordorder`, check its exit status, and return the process with its output as text."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=data, capture_output=True, **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def refusal(*arguments, **options):
    """The message with which `wordorder` refuses bad input."""
    return run(*arguments, status=2, **options).stderr


def write(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path
