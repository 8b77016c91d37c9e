"""The BTG preorderer's accuracy, and its speed beside the program of the paper's author."""

from __future__ import annotations

import json
import sys
from dataclasses import dataclass
from pathlib import Path

from benchmarks.btg_peer import Peer
from benchmarks.harness import (
    WORDORDER,
    Command,
    Cost,
    argument_parser,
    excerpt,
    measure,
    print_table,
    side_by_side,
)

# The peer takes over an hour on the whole of kyoto.
SHORT = 10_000
LONG_SENTENCE = 500
SYSTEMS = {"pa": ("--method", "pa"), "crf, plain text": ("--use", "words"), "crf": ()}
_TIME_LOADING = """
import sys, time, wordorder.reorder.btg
start = time.process_time()
wordorder.load(sys.argv[1])
print(time.process_time() - start)
"""


@dataclass(frozen=True)
class Task:
    """One direction of one corpus, trained on its first `sentences`."""

    corpus: Path
    work: Path
    sentences: int | None = None
    language: str = "en"

    def __str__(self) -> str:
        size = f", {self.sentences:,}" if self.sentences else ""
        return f"{self.corpus.name}{size}{'' if self.language == 'en' else ', into English'}"

    def path(self, name: str) -> Path:
        return self.work / f"{self.corpus.name}-{self.language}-{self.sentences or 'all'}" / name

    def source(self, part: str) -> Path:
        name = f"{part}.{self.language}.conllu"
        count = self.sentences if part == "train" else None
        if not self.path(name).exists():
            excerpt(self.corpus / f"{name}.gz", self.path(name), count)
        return self.path(name)

    def link_flags(self, links: Path) -> Command:
        order = "source-target" if self.language == "en" else "target-source"
        return "--align", links, "--align-order", order

    def model(self, system: str) -> Path:
        return self.path(f"{system}.wo")

    def training(self, system: str) -> Command:
        links = excerpt(self.corpus / "train.align.gz", self.path("train.align"), self.sentences)
        data = "--source", self.source("train"), *self.link_flags(links)
        return [*WORDORDER, "train", "btg", *data, *SYSTEMS[system], "-o", self.model(system)]

    def preordering(self, system: str, source: Path) -> Command:
        return [*WORDORDER, "preorder", self.model(system), source, "--output", "order"]

    def scores(self, part: str, orders: Path | None) -> str:
        flags = self.link_flags(self.corpus / f"{part}.align.gz")
        given = ("--order", orders) if orders else ()
        measure([*WORDORDER, "eval", "order", "--json", *flags, *given], stdout=self.path("scores"))
        scores = json.loads(self.path("scores").read_text())
        return " / ".join(f"{scores[key]:.1f}" for key in ("frs", "tau", "crossing"))


def accuracy(task: Task, part: str, systems: list[str], peer: Peer | None) -> list[str]:
    orders = task.path("orders")
    cells = {"unchanged": task.scores(part, None)}
    if peer:
        measure(peer.command(peer.annotate(task.source(part), task.path("annotated")), orders))
        cells["peer"] = task.scores(part, orders)
    for system in systems:
        measure(task.preordering(system, task.source(part)), stdout=orders)
        cells[system] = task.scores(part, orders)
    name = str(task) if part == "test" else f"{task}, {part}"
    return [name, *(cells.get(column, "") for column in ("unchanged", "peer", *SYSTEMS))]


def train_and_score(corpora: Path, work: Path, binaries: Path | None) -> None:
    atis, short = Task(corpora / "atis", work), Task(corpora / "kyoto", work, SHORT)
    whole = Task(corpora / "kyoto", work)
    others = [Task(corpora / "tanaka", work, None, language) for language in ("en", "ja")]
    rows, costs = [], []
    for task in atis, *others, Task(corpora / "multi30k", work), short, whole:
        systems = [system for system in SYSTEMS if (task, system) != (whole, "pa")]
        trained = {system: measure(task.training(system)) for system in systems}
        peer = None
        if binaries and task in (atis, short):
            peer = Peer.trained(binaries, task.corpus, work, task.sentences)
            trained = {"peer": peer.training_cost, **trained}
        kyoto = task in (short, whole)
        rows += [accuracy(task, part, systems, peer) for part in ("test", "gold-dev")[: 1 + kyoto]]
        for system, cost in trained.items() if kyoto else ():
            ratio = peer.training_cost.cpu / cost.cpu if peer else ""
            costs.append([task, system, cost.cpu, ratio, round(cost.megabytes)])
    print_table("FRS / tau / crossing", ["corpus", "unchanged", "peer", *SYSTEMS], rows)
    print_table("Training", ["corpus", "system", "seconds", "times the peer", "peak MB"], costs)


def trained(task: Task, system: str) -> Task:
    if not task.model(system).exists():
        measure(task.training(system))
    return task


def long_sentence(task: Task) -> Path:
    """Words of the test set, with each the head of the one before it."""
    lines = task.source("test").read_text(encoding="utf-8").split("\n")
    words = [line.split("\t") for line in lines if line][:LONG_SENTENCE]
    with task.path("long.conllu").open("w", encoding="utf-8") as file:
        for number, word in enumerate(words, 1):
            head = (number + 1) % (LONG_SENTENCE + 1)
            print(number, *word[1:6], head, *word[7:], sep="\t", file=file)
    return task.path("long.conllu")


def loading_time(model: Path) -> float:
    shown = model.with_suffix(".seconds")
    measure([sys.executable, "-c", _TIME_LOADING, model], stdout=shown)
    return float(shown.read_text())


def compare_speed(kyoto: Path, work: Path, binaries: Path) -> None:
    short, whole = Task(kyoto, work, SHORT), Task(kyoto, work)
    tasks = {system: trained(short if system == "pa" else whole, system) for system in SYSTEMS}
    peer = Peer.trained(binaries, kyoto, work, SHORT)
    test, corpus, long = whole.source("test"), whole.source("train"), long_sentence(whole)
    test_size, corpus_size = (path.read_bytes().count(b"\n\n") for path in (test, corpus))

    def ours(source: Path) -> list[Command]:
        return [task.preordering(system, source) for system, task in tasks.items()]

    annotated, orders = peer.annotate(test, work / "test.annot"), work / "test.order"
    starting = peer.command(Path("/dev/null"), orders)
    peers, start, *on_test = side_by_side([peer.command(annotated, orders), starting, *ours(test)])
    peer_rate = test_size / (peers.cpu - start.cpu)

    def row(system: str, small: Cost, large: Cost, longest: Cost) -> list[object]:
        rate = corpus_size / large.cpu
        return [
            system,
            f"{small.cpu:.2f} ({peers.cpu / small.cpu:.0f}×)",
            f"{rate:,.0f} ({rate / peer_rate:.0f}×)",
            f"{small.megabytes:.0f} / {large.megabytes:.0f}",
            f"{loading_time(tasks[system].model(system)):.3f}",
            f"{longest.cpu:.2f}",
        ]

    rows = map(row, tasks, on_test, map(measure, ours(corpus)), side_by_side(ours(long)))
    header = [
        "system",
        f"{test_size:,} sentences, s",
        f"{corpus_size:,} sentences, a second",
        "peak MB for each",
        "loading, s",
        f"{LONG_SENTENCE} words, s",
    ]
    first = ["peer", f"{peers.cpu:.2f}", f"{peer_rate:.0f}", f"{peers.megabytes:.0f}"]
    print_table("Preordering", header, [[*first, f"{start.cpu:.3f}", ""], *rows])


def compare_threads(kyoto: Path, work: Path) -> None:
    """By the clock, so this needs two idle cores."""
    task = Task(kyoto, work, SHORT)
    corpus = excerpt(kyoto / "train.en.conllu.gz", work / "threads.conllu", 50_000)
    commands = {
        "training crf": task.training("crf"),
        "preordering, crf": task.preordering("crf", corpus),
        "preordering, pa": trained(task, "pa").preordering("pa", corpus),
    }
    rows = []
    for name, command in commands.items():
        one, two = (measure([*command, "--threads", threads]).wall for threads in (1, 2))
        rows.append([name, one, two, f"{one / two:.2f}"])
    print_table("Threads", ["job", "one thread, s", "two threads, s", "ratio"], rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--peer", type=Path, help="the folder of the peer's binaries")
    parser.add_argument("--only", choices=["accuracy", "speed", "threads"])
    arguments = parser.parse_args()
    if arguments.only == "speed" and not arguments.peer:
        parser.error("speed is measured beside the peer; give --peer")
    corpora, work = arguments.data / "corpora", arguments.work
    if arguments.only in (None, "accuracy"):
        train_and_score(corpora, work, arguments.peer)
    if arguments.only in (None, "speed") and arguments.peer:
        compare_speed(corpora / "kyoto", work, arguments.peer)
    if arguments.only in (None, "threads"):
        compare_threads(corpora / "kyoto", work)


if __name__ == "__main__":
    main()
