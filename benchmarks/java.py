"""Preordering from Java beside the same calls from C, and its memory over a million sentences."""

from __future__ import annotations

import statistics
import subprocess
from pathlib import Path

from benchmarks.harness import WORDORDER, argument_parser, excerpt, measure, print_table
from wordorder import c_flags, java_classpath, read_sentences

SOURCES = Path(__file__).parent / "java_speed"
# A corpus, a kind of model, what it may read, and the passes that take a second or so.
CASES = [
    ("tanaka", "btg", "words", 30),
    ("tanaka", "dep", "tree", 60),
    ("kyoto", "btg", "tree", 5),
    ("kyoto", "dep", "tree", 15),
]


def numbers(*command: object) -> list[float]:
    return list(map(float, subprocess.check_output(list(map(str, command))).split()))


def prepare(corpus: Path, work: Path, kind: str, use: str) -> tuple[Path, Path]:
    """Train a model on 5,000 pairs, and write the test set as the two programs read it."""
    model, sentences = work / f"{corpus.name}-{kind}.wo", work / f"{corpus.name}.tsv"
    if not model.exists():
        source = excerpt(corpus / "train.en.conllu.gz", work / "train.conllu", 5000)
        links = excerpt(corpus / "train.align.gz", work / "train.align", 5000)
        options = ["--source", source, "--align", links, *(["--use", use] if kind == "btg" else [])]
        measure([*WORDORDER, "train", kind, *options, "-o", model])
    with sentences.open("w") as file:
        for s in read_sentences(corpus / "test.en.conllu.gz"):
            words = zip(s.tokens, s.tags or (), s.relations or (), s.heads or (), strict=True)
            print(*(field for word in words for field in word), sep="\t", file=file)
    return model, sentences


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--skip-memory", action="store_true")
    arguments = parser.parse_args()
    work = arguments.work.absolute()
    work.mkdir(parents=True, exist_ok=True)
    measure(["cc", "-O2", SOURCES / "speed.c", *c_flags(), "-o", work / "speed"])
    measure(["javac", "-cp", java_classpath(), "-d", work, SOURCES / "Speed.java"])
    # With the whole heap resident from the start, any growth is outside it.
    heap = "-Xms64m", "-Xmx64m", "-XX:+AlwaysPreTouch"
    java = ["java", *heap, "-cp", f"{java_classpath()}:{work}", "Speed"]

    rows, files = [], []
    for corpus, kind, use, passes in CASES:
        files.append(prepare(arguments.data / "corpora" / corpus, work, kind, use))
        runs = [
            numbers(work / "speed", *files[-1], passes) + numbers(*java, *files[-1], passes)
            for _ in range(arguments.runs)
        ]
        share = statistics.median(in_c / in_java for in_c, in_java in runs)
        medians = map(statistics.median, zip(*runs, strict=True))
        rows.append([f"{kind} on {corpus}, from {use}", *medians, f"{share:.0%}"])
    print_table(
        "Preordering", ["model", "C, µs a sentence", "Java", "Java's share of C's speed"], rows
    )
    if not arguments.skip_memory:
        counts = [f"{quarter * 250_000:,}" for quarter in range(1, 5)]
        print_table("Resident MB after", counts, [numbers(*java, *files[0], "memory")])


if __name__ == "__main__":
    main()
