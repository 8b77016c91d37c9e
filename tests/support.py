"""What tests share: running the command line, and finding data that is not in the repository."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
COMMAND = [sys.executable, "-m", "wordorder"]
# The edge scores in Table 1 of "Reordering by Parsing".
TABLE_1 = (ROOT / "tests/c/table1.edges").read_text()

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the real corpora and Moses outputs (../shared) are absent"
)
needs_moses = pytest.mark.skipif(
    not os.environ.get("MOSES_BIN"), reason="set MOSES_BIN to a Moses built with the plugin"
)
needs_moses2 = pytest.mark.skipif(
    not os.environ.get("MOSES2_BIN"), reason="set MOSES2_BIN to a Moses2 built with the plugin"
)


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
