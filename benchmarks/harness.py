"""What the benchmarks share: timing whole processes, and printing tables."""

from __future__ import annotations

import argparse
import gzip
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

# The data folder, of the benchmarks and of the tests.
DATA_VARIABLE = "WORDORDER_DATA"
SHARED = Path(os.getenv(DATA_VARIABLE) or Path(__file__).resolve().parents[2] / "shared").resolve()
# A corpus that `prepare` made has this file. Its links are not quite those behind the figures.
PREPARED_NOTE = "prepared.txt"
WORDORDER = [sys.executable, "-m", "wordorder"]
Command = Sequence[object]

# A child's peak memory starts at its parent's, so a small process stands between the two.
_TIMER = """
import os, sys, time
start = time.perf_counter()
_, status, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
wall = time.perf_counter() - start
print("", used.ru_utime + used.ru_stime, wall, used.ru_maxrss / 1024, file=sys.stderr)
sys.exit(status != 0)
"""


@dataclass(frozen=True)
class Cost:
    cpu: float
    wall: float
    megabytes: float


def _data_folder(needs: Sequence[str], name: str) -> Path:
    if not Path(name).is_dir():
        raise argparse.ArgumentTypeError(
            f"{name} is no folder; make the data with python -m benchmarks.prepare"
        )
    for part in needs:
        if not Path(name, part).exists():
            raise argparse.ArgumentTypeError(f"{name} lacks {part}; see docs/benchmarks/README.md")
    return Path(name).resolve()


def argument_parser(description: str | None, *needs: str) -> argparse.ArgumentParser:
    """`needs` are the parts of the data folder that `prepare` cannot make."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--data",
        type=partial(_data_folder, needs),
        default=str(SHARED),
        help=f"holds corpora/, treebanks/ and moses/; else ${DATA_VARIABLE} or ../shared",
    )
    parser.add_argument("--work", type=Path, required=True, help="a folder for models and outputs")
    return parser


def measure(
    command: Command, stdin: Path | None = None, stdout: Path | None = None, cwd: Path | None = None
) -> Cost:
    """Run a command once. Times are in seconds, and memory is the peak resident size."""
    with (
        Path(stdin or os.devnull).open("rb") as source,
        Path(stdout or os.devnull).open("wb") as sink,
        tempfile.TemporaryFile() as log,
    ):
        words = [str(word) for word in command]
        timed = [sys.executable, "-IS", "-c", _TIMER, *words]
        done = subprocess.run(timed, stdin=source, stdout=sink, stderr=log, cwd=cwd)
        log.seek(0)
        messages = log.read().decode(errors="replace")
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{messages[-2000:]}")
    return Cost(*map(float, messages.split()[-3:]))


def side_by_side(
    commands: Sequence[Command], runs: int = 3, stdin: Path | None = None, cwd: Path | None = None
) -> list[Cost]:
    """Each command's median cost. They run in turn, so that a noisy machine slows all alike."""
    rounds = [[measure(command, stdin, cwd=cwd) for command in commands] for _ in range(runs)]
    return [
        Cost(
            statistics.median(cost.cpu for cost in costs),
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.megabytes for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]


def excerpt(source: Path, copy: Path, sentences: int | None = None, repeats: int = 1) -> Path:
    """Write a plain copy of a gzipped corpus file: its first `sentences`, `repeats` times over."""
    end = b"\n\n" if ".conllu" in source.name else b"\n"
    units = gzip.decompress(source.read_bytes()).split(end)[:-1]
    text = b"".join(unit + end for unit in islice(units, sentences))
    copy.parent.mkdir(parents=True, exist_ok=True)
    with copy.open("wb") as file:
        file.writelines([text] * repeats)
    return copy


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, as the docs hold it. Floats get one decimal; format others yourself."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = (f"{cell:,.1f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
