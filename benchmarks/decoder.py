"""The phrase-based decoder against Moses and Moses2: the same scores, and its time and memory."""

from __future__ import annotations

import gzip
from pathlib import Path

import numpy as np

from benchmarks.harness import (
    WORDORDER,
    Command,
    argument_parser,
    excerpt,
    measure,
    print_table,
    side_by_side,
)
from wordorder import compile_system, read_sentences, score_translations

DETAILS = ["-include-segmentation-in-n-best", "-print-alignment-info-in-n-best"]
# N-best lists hold six significant digits.
ROUNDING = 2e-5
# For each sentence, each derivation's feature values followed by its total; the best first.
Lists = list[dict[tuple[str, ...], list[float]]]


def read_lists(path: Path) -> Lists:
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lists: dict[str, dict[tuple[str, ...], list[float]]] = {}
    for line in data.decode().splitlines():
        number, text, features, total, *details = line.split(" |||")
        values = [float(item) for item in (features + total).split() if not item.endswith("=")]
        lists.setdefault(number, {})[(text, *details)] = values
    return list(lists.values())


def agreement(ours: Lists, theirs: Lists) -> list[str]:
    """The cells of a row: best scores that are no lower, shared derivations, largest difference."""
    no_lower, differences = 0, []
    for our, their in zip(ours, theirs, strict=True):
        our_best, their_best = (next(iter(entries.values()))[-1] for entries in (our, their))
        no_lower += our_best >= their_best - ROUNDING * abs(their_best)
        differences += [
            max(abs(a - b) for a, b in zip(our[derivation], their[derivation], strict=True))
            for derivation in our.keys() & their.keys()
        ]
    shared = f"{len(differences):,} of {sum(map(len, theirs)):,}"
    return [f"{no_lower:,} of {len(theirs):,}", shared, f"{max(differences):.4f}"]


def compare_scores(system: Path, work: Path) -> None:
    nbest = work / "ours.nbest"
    flags = ["-f", system / "moses.ini", "-n-best-list", nbest, 10, *DETAILS]
    measure([*WORDORDER, "translate", *flags], stdin=system / "input.en")
    print_table(
        "Against Moses' stored 10-best lists",
        ["best score at least Moses'", "shared derivations", "largest difference in a value"],
        [agreement(read_lists(nbest), read_lists(system / "nbest.gz"))],
    )


def compare_costs(moses: Path, system: Path, test: Path, work: Path, runs: int) -> None:
    def row(task: str, sentences: int | None, flags: Command) -> list[object]:
        source = excerpt(test, work / "test.en", sentences)
        common = ["-f", "moses.ini", "-threads", 1, *flags]
        commands = [[moses, *common], [*WORDORDER, "translate", *common]]
        theirs, ours = side_by_side(commands, runs, stdin=source, cwd=system)
        times = [theirs.cpu, ours.cpu, f"{ours.cpu / theirs.cpu:.3f}"]
        return [task, *times, round(theirs.megabytes), round(ours.megabytes)]

    tasks: list[tuple[str, int | None, Command]] = [
        ("3,000 sentences", None, []),
        ("loading alone", 0, []),
        (
            "500, with 100-best distinct lists",
            500,
            ["-n-best-list", work / "list", 100, "distinct"],
        ),
        ("200, by stack search", 200, ["-search-algorithm", 0]),
    ]
    print_table(
        "On tanaka's test set, with one thread and loading included",
        ["task", "Moses, CPU s", "wordorder, CPU s", "ratio", "Moses, MB", "wordorder, MB"],
        (row(*task) for task in tasks),
    )


def compare_decoding(moses2: Path, system: Path, test: Path, work: Path, runs: int) -> None:
    """Each decoder's time to load is that of a run with no sentences, in the same round."""
    source = excerpt(test.with_suffix(".en.gz"), work / "test.en")
    reference = list(read_sentences(test.with_suffix(".ja.gz")))
    compiled = compile_system(system / "moses.ini", work / "compiled")
    decoders: dict[str, Command] = {
        "Moses2": [moses2, "-f", "moses.ini", "-threads", 1],
        "wordorder, text": [*WORDORDER, "translate", "-f", "moses.ini"],
        "wordorder, compiled": [*WORDORDER, "translate", "-f", compiled],
    }
    outputs = [work / f"output-{number}" for number in range(len(decoders))]

    def times(command: Command, output: Path) -> tuple[float, float]:
        loading = measure(command, cwd=system).cpu
        return loading, measure(command, source, output, system).cpu - loading

    rounds = np.array([[*map(times, decoders.values(), outputs)] for _ in range(runs)])
    ratios = np.median(rounds[:, :1, 1] / rounds[:, :, 1], axis=0)
    scores = score_translations(reference, *map(read_sentences, outputs))
    print_table(
        "On tanaka's test set, with one thread",
        ["decoder", "loading, CPU s", "decoding, CPU s", "speed over Moses2's", "BLEU"],
        (
            [name, *(f"{value:.2f}" for value in (*seconds, ratio, score.bleu))]
            for name, seconds, ratio, score in zip(
                decoders, np.median(rounds, axis=0), ratios, scores, strict=True
            )
        ),
    )


def main() -> None:
    parser = argument_parser(__doc__, "moses")
    parser.add_argument("--moses", type=Path, help="Moses' binary, to compare whole runs")
    parser.add_argument("--moses2", type=Path, help="Moses2's binary, to compare decoding")
    parser.add_argument("--runs", type=int, default=3, help="of each command, for a median")
    options = parser.parse_args()
    data, work = options.data.resolve(), options.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    compare_scores(data / "moses", work)
    if options.moses:
        test = data / "corpora/tanaka/test.en.gz"
        compare_costs(options.moses.resolve(), data / "moses", test, work, options.runs)
    if options.moses2:
        test = data / "corpora/tanaka/test"
        compare_decoding(options.moses2.resolve(), data / "moses", test, work, options.runs)


if __name__ == "__main__":
    main()
