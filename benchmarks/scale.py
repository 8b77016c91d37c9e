"""Time and memory against the size of the corpus. Name parts to run only those."""

from __future__ import annotations

import gzip
import os
import subprocess
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import WORDORDER, Command, argument_parser, excerpt, measure, print_table

BLOCK = 40_000
SHARED_WORDS = 100


@dataclass(frozen=True)
class Run:
    corpora: Path
    work: Path
    copies: list[int]
    sentences: int | None
    repeats: list[int]

    def grown(self, name: str, copies: int) -> Path:
        """Copies of a corpus file. Each has words of its own, but for the commonest."""
        path = excerpt(self.corpora / f"{name}.gz", self.work / Path(name).name, self.sentences)
        lines = path.read_text(encoding="utf-8").split("\n")
        if name.endswith(".conllu"):
            text = "\n".join(_marked_trees(lines))
        else:
            text = "\n".join(lines if name.endswith(("align", "gdfa")) else _marked_text(lines))
        with path.open("w", encoding="utf-8") as file:
            file.writelines(
                text.replace("\0", f"_{copy}" if copy else "") for copy in range(copies)
            )
        return path

    def system(self, copies: int) -> Path:
        return self.work / f"system-{copies}"


def _marker(words: Counter[str]) -> Callable[[str], str]:
    common = {"", *dict(words.most_common(SHARED_WORDS))}
    return lambda word: word if word in common else f"{word}\0"


def _marked_text(lines: list[str]) -> list[str]:
    mark = _marker(Counter(" ".join(lines).split(" ")))
    return [" ".join(map(mark, line.split(" "))) for line in lines]


def _marked_trees(lines: list[str]) -> list[str]:
    rows = [line.split("\t", 2) for line in lines if not line.startswith("#")]
    mark = _marker(Counter(row[1] for row in rows if row[1:]))
    return ["\t".join([row[0], mark(row[1]), row[2]]) if row[1:] else "" for row in rows]


def count_lines(path: Path) -> int:
    with path.open("rb") as file:
        return sum(1 for _ in file)


def megabytes_of(*paths: Path) -> str:
    return f"{sum(path.stat().st_size for path in paths) / 2**20:,.0f}"


def streams(run: Run) -> None:
    source, links = run.work / "source.conllu", run.work / "links"
    data = ["--source", source, "--align", links]

    def write_corpus(repeats: int) -> None:
        excerpt(run.corpora / "tanaka/train.en.conllu.gz", source, BLOCK, repeats)
        excerpt(run.corpora / "tanaka/train.align.gz", links, BLOCK, repeats)

    write_corpus(1)
    for kind in ("btg", "dep", "edges"):
        measure([*WORDORDER, "train", kind, *data, "-o", run.work / f"{kind}.wo"])
    once = ["--passes", 1, "-o", run.work / "large.wo"]
    jobs: dict[str, Command] = {
        "preorder, btg": ["preorder", run.work / "btg.wo", source],
        "preorder, dep": ["preorder", run.work / "dep.wo", source],
        "edges": ["edges", run.work / "edges.wo", source],
        "structure": ["structure", *data],
        "train btg, one pass": ["train", "btg", *data, *once],
        "train edges, one pass": ["train", "edges", *data, *once],
    }
    header, rows = ["command"], {name: [name] for name in jobs}
    for repeats in run.repeats:
        write_corpus(repeats)
        header += [f"{repeats * BLOCK:,}: µs a sentence", "MB"]
        for name, job in jobs.items():
            cost = measure([*WORDORDER, *job])
            rows[name] += [f"{1e6 * cost.cpu / (repeats * BLOCK):.0f}", f"{cost.megabytes:.0f}"]
    print_table("One thread, from CoNLL-U", header, rows.values())


def training(run: Run, kind: str, files: dict[str, str]) -> None:
    def row(copies: int) -> list[object]:
        paths = {flag: run.grown(name, copies) for flag, name in files.items()}
        model = run.work / f"large-{kind}.wo"
        flags = [item for pair in paths.items() for item in pair]
        cost = measure([*WORDORDER, "train", kind, *flags, "-o", model])
        pairs = count_lines(paths["--align"])
        return [f"{pairs:,}", cost.cpu, f"{cost.megabytes:,.0f}", megabytes_of(model)]

    header = ["pairs", "CPU s", "peak MB", "model, MB"]
    print_table(f"train {kind}, on tanaka", header, map(row, run.copies))


def dep(run: Run) -> None:
    training(run, "dep", {"--source": "tanaka/train.en.conllu", "--align": "tanaka/train.align"})


def flex(run: Run) -> None:
    sides = {"--source": "tanaka/train.en.conllu", "--target": "tanaka/train.ja.conllu"}
    training(run, "flex", {**sides, "--align": "tanaka/train.gdfa"})


def system(run: Run) -> None:
    def row(copies: int) -> list[object]:
        source, target, links = (
            run.grown(f"kyoto/train.{x}", copies) for x in ("en", "ja", "gdfa")
        )
        dev = run.corpora / "kyoto/dev"
        flags = ["--source", source, "--target", target, "--align", links, "--rounds", 1]
        flags += ["--dev-source", f"{dev}.en.gz", "--dev-target", f"{dev}.ja.gz"]
        folder = run.system(copies)
        if folder.exists():
            raise SystemExit(f"{folder} would be resumed, not built; remove it")
        cost = measure([*WORDORDER, "system", *flags, "-o", folder])
        with gzip.open(folder / "lm.arpa.gz", "rt", encoding="utf-8") as arpa:
            counts = [int(x.split("=")[1]) for x in arpa.readlines(200) if x.startswith("ngram ")]
        sizes = [f"{count:,}" for count in (count_lines(links), counts[0], sum(counts))]
        compiled = megabytes_of(*folder.glob("compiled/*.bin"))
        return [*sizes, cost.cpu, f"{cost.megabytes:,.0f}", compiled]

    header = ["pairs", "target vocabulary", "n-grams", "CPU s", "peak MB", "compiled, MB"]
    print_table("system, on kyoto, with one round of tuning", header, map(row, run.copies))


def private_megabytes(command: Command, source: Path) -> float:
    """What no other process could share, once the last line has been translated."""
    with (
        subprocess.Popen(
            [*map(str, command)], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        ) as decoder,
        source.open("rb") as lines,
    ):
        assert decoder.stdin and decoder.stdout
        for line in lines:
            os.write(decoder.stdin.fileno(), line)
            decoder.stdout.readline()
        status = Path(f"/proc/{decoder.pid}/status").read_text()
    return int(status.partition("RssAnon:")[2].split()[0]) / 1024


def translate(run: Run) -> None:
    """Uses what the part `system` built. Only the first size is also loaded as text."""
    test = excerpt(run.corpora / "kyoto/test.en.gz", run.work / "test.en")
    first = excerpt(run.corpora / "kyoto/test.en.gz", run.work / "first.en", 1)

    def row(copies: int, form: str) -> list[object]:
        config = run.system(copies) / ("moses.ini" if form == "text" else "compiled/moses.ini")
        command = [*WORDORDER, "translate", "-v", 0, "-f", config]
        whole, start = measure(command, test), measure(command, first)
        private = private_megabytes(command, test)
        pairs = count_lines(run.system(copies) / "work/given.links")
        memory = f"{private:,.0f}", f"{whole.megabytes:,.0f}"
        return [f"{pairs:,}", form, f"{start.cpu:.2f}", whole.cpu, *memory]

    systems = [(run.copies[0], "text"), *((copies, "compiled") for copies in run.copies)]
    header = ["pairs", "files", "first sentence, CPU s", "all, CPU s", "private MB", "peak MB"]
    print_table("translate, on kyoto's test set", header, (row(*each) for each in systems))


PARTS = {part.__name__: part for part in (streams, system, translate, dep, flex)}


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=[*PARTS])
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 10], help="of a corpus")
    parser.add_argument("--sentences", type=int, help="in each copy; else all")
    parser.add_argument("--repeats", type=int, nargs="+", default=[2, 25], help="for the streams")
    given = parser.parse_args()
    run = Run(given.data / "corpora", given.work, given.copies, given.sentences, given.repeats)
    for part in given.parts:
        PARTS[part](run)


if __name__ == "__main__":
    main()
