"""What the plugin's features add to the time and the BLEU of real Moses and Moses2, on tanaka.

A whole run's time varies by more than a feature costs. So a decoder is loaded once for each
configuration, and the processes translate the same few sentences in turn, many times over. Each
gets the same share of the machine's slow spells, and loading is never timed.
"""

from __future__ import annotations

import subprocess
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.harness import WORDORDER, argument_parser, excerpt, measure, print_table
from wordorder import MosesConfig, score_translations

TURN = 25  # sentences
RESTARTS = 3  # since where a process lies in memory can favour it throughout
START_WEIGHT = 0.08


class RunningDecoder:
    def __init__(self, process: subprocess.Popen[bytes]) -> None:
        self._process = process
        self.translate([b"\n"])  # Its answer shows that loading is over.

    def cpu_seconds(self) -> float:
        # This is how Linux numbers a process's CPU clock.
        return time.clock_gettime(~self._process.pid << 3 | 2)

    def translate(self, lines: Sequence[bytes]) -> list[bytes]:
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(b"".join(lines))
        self._process.stdin.flush()
        output = [self._process.stdout.readline() for _ in lines]
        if not output[-1]:
            raise SystemExit(f"{self._process.args!r} stopped; run it alone to see why")
        return output


def take_turns(
    commands: Sequence[Sequence[str | Path]], lines: Sequence[bytes]
) -> tuple[list[list[float]], list[list[bytes]]]:
    """For each command: its CPU time in each turn, and its translations."""
    seconds: list[list[float]] = [[] for _ in commands]
    outputs: list[list[bytes]] = [[] for _ in commands]
    order, random = list(range(len(commands))), Random(1)
    for part in np.array_split(np.arange(0, len(lines), TURN), RESTARTS):
        with ExitStack() as running:
            pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
            processes = [
                running.enter_context(subprocess.Popen(c, stdin=pipe, stdout=pipe, stderr=quiet))
                for c in commands
            ]
            decoders = [RunningDecoder(process) for process in processes]
            for start in part:
                before = [decoder.cpu_seconds() for decoder in decoders]
                random.shuffle(order)
                for i in order:
                    outputs[i] += decoders[i].translate(lines[start : start + TURN])
                for i, decoder in enumerate(decoders):
                    seconds[i].append(decoder.cpu_seconds() - before[i])
            # Left to end by themselves, they would spend seconds freeing their tables.
            for process in processes:
                process.kill()
    return seconds, outputs


def instructions(command: Sequence[str | Path], lines: Sequence[bytes], counts: Path) -> int:
    """Callgrind's count for translating the lines. It does not count while the decoder loads."""
    options = ["--tool=callgrind", "--instr-atstart=no", f"--callgrind-out-file={counts}"]
    pipe, quiet = subprocess.PIPE, subprocess.DEVNULL
    watched = ["valgrind", *options, *command]
    with subprocess.Popen(watched, stdin=pipe, stdout=pipe, stderr=quiet) as process:
        decoder, switch = RunningDecoder(process), ["vgdb", f"--pid={process.pid}"]
        subprocess.run([*switch, "instrumentation", "on"], check=True, capture_output=True)
        decoder.translate(lines)
        subprocess.run([*switch, "dump"], check=True, capture_output=True)
        process.kill()
    return int(Path(f"{counts}.1").read_text().rpartition("totals:")[2])


def ratio(seconds: Sequence[float], plain: Sequence[float]) -> str:
    """Of the totals, with a 95% interval from resampling the turns."""
    picks = np.random.default_rng(1).integers(len(plain), size=(2000, len(plain)))
    ratios = np.array(seconds)[picks].sum(axis=1) / np.array(plain)[picks].sum(axis=1)
    low, high = np.percentile(ratios, [2.5, 97.5])
    return f"{sum(seconds) / sum(plain):.3f} ({low:.3f} to {high:.3f})"


def configurations(data: Path, work: Path, rounds: int) -> dict[str, Path]:
    """Moses' own system, alone and with each feature, all tuned alike. Files are kept for reuse."""
    corpus, model, matrices = data / "corpora/tanaka", work / "btg.wo", work / "edges.gz"
    if not model.exists():
        files = ["--source", corpus / "train.en.gz", "--align", corpus / "train.align.gz"]
        measure([*WORDORDER, "train", "btg", *files, "-o", model])
    sets = ((data / f"moses/{name}.edges.gz").read_bytes() for name in ("test", "dev"))
    matrices.write_bytes(b"".join(sets))
    plain = MosesConfig.read(data / "moses/moses.ini").with_options({"verbose": 0})
    lines = {
        "ReorderingStructure": f"ReorderingStructure name=RS0 path={matrices}",
        "Preorder": f"Preorder name=PO0 model={model}",
    }
    starts = {name: plain.with_feature(line, [START_WEIGHT]) for name, line in lines.items()}
    paths = {}
    for name, start in {"none": plain, **starts}.items():
        paths[name] = tuned = work / f"{name}-{rounds}.ini"
        if not tuned.exists():
            start.write(untuned := work / f"{name}-0.ini", absolute=True)
            dev = ["--source", corpus / "dev.en.gz", "--reference", corpus / "dev.ja.gz"]
            if rounds:
                measure([*WORDORDER, "tune", "-f", untuned, *dev, "--rounds", rounds, "-o", tuned])
    return paths


def main() -> None:
    parser = argument_parser(__doc__, "moses")
    parser.add_argument("decoders", type=Path, nargs="+", help="Moses or Moses2, with the plugin")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--rounds", type=int, default=6, help="of tuning; 0 keeps Moses' weights")
    parser.add_argument("--sentences", type=int, default=3000)
    parser.add_argument("--instructions", action="store_true", help="count them, with valgrind")
    arguments = parser.parse_args()
    data, work = arguments.data.absolute(), arguments.work.absolute()
    source, reference = (
        excerpt(data / f"corpora/tanaka/test.{side}.gz", work / side, arguments.sentences)
        .read_bytes()
        .splitlines(keepends=True)
        for side in ("en", "ja")
    )
    configs = configurations(data, work, arguments.rounds)
    for decoder in arguments.decoders:
        flags = ["-threads", str(arguments.threads), "-f"]
        commands = [[decoder, *flags, config] for config in configs.values()]
        if arguments.instructions:
            counts = [instructions(command, source, work / "counts") for command in commands]
            print_table(
                f"{decoder.name}, {len(source)} sentences",
                ["feature", "millions of instructions", "ratio"],
                [
                    [n, c / 1e6, f"{c / counts[0]:.3f}"]
                    for n, c in zip(configs, counts, strict=True)
                ],
            )
            continue
        names = [*configs, "none again, as a control"]
        seconds, outputs = take_turns([*commands, commands[0]], source)
        texts = ([line.decode().split() for line in lines] for lines in (reference, *outputs))
        scores = score_translations(*texts)
        print_table(
            f"{decoder.name}, {len(source)} sentences, {arguments.threads} thread(s)",
            ["feature", "CPU s", "ratio", "scores"],
            [
                [name, sum(own), ratio(own, seconds[0]), score]
                for name, own, score in zip(names, seconds, scores, strict=True)
            ],
        )


if __name__ == "__main__":
    main()
