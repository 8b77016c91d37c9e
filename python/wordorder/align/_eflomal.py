"""Running eflomal's program on a bitext whose source has been put in another order.

The program is run directly, since eflomal's Python wrapper gives no progress, and its reader would
split tokens at U+00A0 and U+3000 and so shift the links.
"""

from __future__ import annotations

import math
import subprocess
from collections import deque
from dataclasses import dataclass, replace
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wordorder._native import bytes_of, call, lib, new_arena, new_buffer
from wordorder._progress import Progress
from wordorder.align._bitext import LINK_BASE, Bitext, Integers, LinkSet, Side
from wordorder.errors import WordOrderError
from wordorder.formats.alignments import _LinkReader, read_alignments

# A pair that was linked only once may be a mistake, which a prior would repeat.
_MIN_PRIOR_COUNT = 2
# This bounds the memory of eflomal's priors, however large the corpus is.
_MAX_PRIORS = 2_000_000


@dataclass(frozen=True)
class Effort:
    """`iterations` is relative to eflomal's default, which falls as the corpus grows."""

    iterations: float
    samplers: int

    def schedule(self, sentences: int) -> tuple[int, int, int]:
        """The iterations of IBM model 1, of the HMM, and of the HMM with fertility."""
        last = max(2, round(self.iterations * 5000 / math.sqrt(sentences)))
        return max(2, last // 4), max(2, last // 4), last


class Priors:
    """How often each pair of words was linked in the text that is already aligned."""

    def __init__(self) -> None:
        self._pairs = np.zeros(0, np.int64)
        self._counts: NDArray[Any] = np.zeros(0)

    def __len__(self) -> int:
        return len(self._pairs)

    def add(self, text: Bitext, links: LinkSet) -> None:
        source, target = text.linked_tokens(links)
        linked = text.source.words[source] << 32 | text.target.words[target]
        pairs, places = np.unique(np.concatenate([self._pairs, linked]), return_inverse=True)
        counts = np.bincount(places, np.concatenate([self._counts, np.ones(len(linked))]))
        kept = np.argsort(-counts, kind="stable")[:_MAX_PRIORS]
        kept = kept[counts[kept] >= _MIN_PRIOR_COUNT]
        self._pairs, self._counts = pairs[kept], counts[kept]

    def write(self, text: Bitext, path: Path) -> None:
        """eflomal keeps number 0 for the null word, so here the words count from 1."""
        sizes = text.source.vocabulary_size + 1, text.target.vocabulary_size + 1
        rows = np.column_stack(
            [(self._pairs >> 32) + 1, (self._pairs & 0xFFFFFFFF) + 1, self._counts]
        )
        header = f"{sizes[0]} {sizes[1]} {len(self)} 0 0 0 0"
        np.savetxt(path, rows, fmt="%d", header=header, comments="")


class Eflomal:
    def __init__(self, progress: Progress) -> None:
        package = find_spec("eflomal")
        if package is None or package.origin is None:
            raise WordOrderError(
                "aligning words needs eflomal, which is not installed; "
                "install wordorder's extra 'align', or give links with --align"
            )
        self._program = Path(package.origin).parent / "bin" / "eflomal"
        self._progress = progress

    def align(
        self,
        text: Bitext,
        order: Integers,
        effort: Effort,
        stage: str,
        *,
        grow: bool = False,
        priors: Priors | None = None,
    ) -> LinkSet:
        """Links in the original positions. `order` lists the source's tokens in their new order."""
        with TemporaryDirectory(prefix="wordorder-") as name:
            folder = Path(name)
            _write_side(replace(text.source, words=text.source.words[order]), folder / "source")
            _write_side(text.target, folder / "target")
            flags = ["-s", "source", "-t", "target", "-f", "forward", "-r", "reverse"]
            if priors:
                priors.write(text, folder / "priors")
                flags += ["-p", "priors"]
            flags += ["-m", "3", "-n", str(effort.samplers)]
            self._run(flags, effort.schedule(len(text)), folder, stage)
            # Links grow toward their neighbours, so this comes before the positions are restored.
            links = symmetrize(text, folder / "forward", folder / "reverse", grow=grow)
        moved, target = np.divmod(links, LINK_BASE)
        return np.sort(order[moved] * LINK_BASE + target)

    def _run(self, flags: list[str], schedule: tuple[int, ...], folder: Path, stage: str) -> None:
        for model, iterations in enumerate(schedule, 1):
            flags = [*flags, f"-{model}", str(iterations)]
        last_lines: deque[str] = deque(maxlen=1)
        # Each of the two directions prints a line when it has finished a model.
        finished, steps = 0, 2 * len(schedule)
        self._progress.report(stage, finished, steps)
        with subprocess.Popen(
            [self._program, *flags], cwd=folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as process:
            try:
                for line in process.stderr or ():
                    last_lines.append(line.decode(errors="replace").strip())
                    finished += line.startswith(b"Done")
                    self._progress.report(stage, finished, steps)
            except BaseException:
                process.kill()
                raise
        self._progress.close()
        if process.returncode:
            raise WordOrderError(
                f"eflomal failed with status {process.returncode} ({''.join(last_lines)}); "
                "check that there is free memory, and space in TMPDIR"
            )


def _write_side(side: Side, path: Path) -> None:
    spellings = [str(number) for number in range(side.vocabulary_size)]
    with path.open("w", encoding="ascii") as file:
        print(len(side.starts) - 1, side.vocabulary_size, file=file)
        for start, end in pairwise(side.starts.tolist()):
            words = [spellings[word] for word in side.words[start:end].tolist()]
            print(len(words), " ".join(words), file=file)


def symmetrize(text: Bitext, forward: Path, reverse: Path, *, grow: bool) -> LinkSet:
    """The intersection of two files of links, or with `grow` their grow-diag-final-and."""
    corpora = [corpus.pointer for corpus in text.corpora]
    found, arena, ends = new_buffer(), new_arena(), [0]
    with (
        _LinkReader(read_alignments(forward)) as first,
        _LinkReader(read_alignments(reverse)) as second,
    ):
        for index in text.indices:
            call(
                lib.wo_symmetrize,
                *corpora,
                index,
                first.pointer,
                second.pointer,
                grow,
                arena,
                found,
            )
            ends.append(found.size)
    pairs = np.frombuffer(bytes_of(found), np.int32).reshape(-1, 2)
    counts = np.diff(ends) // (2 * pairs.itemsize)
    tokens = np.repeat(text.source.starts[:-1], counts) + pairs[:, 0]
    return np.asarray(tokens * LINK_BASE + pairs[:, 1], np.int64)
