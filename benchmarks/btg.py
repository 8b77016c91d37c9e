"""The BTG preorderer's accuracy, and its speed beside its peers and an earlier build."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.btg_peer import HieraParser, Peer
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
# HieraParser is slower still to train, so it gets only this many sentences.
TINY = 500
# Speed is measured with models of the first sentences of kyoto, on its last ones.
FIRST, LAST = 25_000, 50_000
LONG_SENTENCE = 500
SYSTEMS = {"pa": ("--method", "pa"), "crf, plain text": ("--use", "words"), "crf": ()}


@dataclass(frozen=True)
class Task:
    """One direction of one corpus, trained on its first `sentences`."""

    corpus: Path
    work: Path
    sentences: int | None = None
    language: str = "en"
    program: Path | None = None  # the `wordorder` command of another build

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
        return self.path(f"{system}{', other build' if self.program else ''}.wo")

    def _run(self, *arguments: object) -> Command:
        return [*([self.program] if self.program else WORDORDER), *arguments]

    def training(self, system: str) -> Command:
        links = excerpt(self.corpus / "train.align.gz", self.path("train.align"), self.sentences)
        data = "--source", self.source("train"), *self.link_flags(links)
        return self._run("train", "btg", *data, *SYSTEMS[system], "-o", self.model(system))

    def preordering(self, system: str, source: Path) -> Command:
        return self._run("preorder", self.model(system), source, "--output", "order")

    def scores(self, part: str | Path, orders: Path | None) -> str:
        """`part` names a part of the corpus, or is a file of links."""
        flags = self.link_flags(
            part if isinstance(part, Path) else self.corpus / f"{part}.align.gz"
        )
        given = ("--order", orders) if orders else ()
        measure([*WORDORDER, "eval", "order", "--json", *flags, *given], stdout=self.path("scores"))
        scores = json.loads(self.path("scores").read_text())
        return " / ".join(f"{scores[key]:.1f}" for key in ("frs", "tau", "crossing"))


def accuracy(task: Task, part: str, systems: list[str], peer: Peer | None) -> list[str]:
    orders = task.path("orders")
    cells = {"unchanged": task.scores(part, None)}
    if peer:
        peer.preorder(peer.annotate(task.source(part), task.path("annotated")), orders)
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
    rows = []
    for task in atis, *others, Task(corpora / "multi30k", work), short, whole:
        systems = [system for system in SYSTEMS if (task, system) != (whole, "pa")]
        for system in systems:
            measure(task.training(system))
        peer = None
        if binaries and task in (atis, short):
            peer = Peer.trained(binaries, task.corpus, work, task.sentences)
        parts = [p for p in ("test", "gold-dev") if (task.corpus / f"{p}.align.gz").exists()]
        rows += [accuracy(task, part, systems, peer) for part in parts]
    print_table("FRS / tau / crossing", ["corpus", "unchanged", "peer", *SYSTEMS], rows)


def long_sentence(task: Task) -> Path:
    """Words of the test set, with each the head of the one before it."""
    lines = task.source("test").read_text(encoding="utf-8").split("\n")
    words = [line.split("\t") for line in lines if line][:LONG_SENTENCE]
    with task.path("long.conllu").open("w", encoding="utf-8") as file:
        for number, word in enumerate(words, 1):
            head = (number + 1) % (LONG_SENTENCE + 1)
            print(number, *word[1:6], head, *word[7:], sep="\t", file=file)
    return task.path("long.conllu")


def last_sentences(task: Task, name: str) -> Path:
    """Write the end of a training file, which a model of its start has not seen."""
    path = excerpt(task.corpus / f"{name}.gz", task.path(f"last-{name}"))
    end = b"\n\n" if name.endswith(".conllu") else b"\n"
    path.write_bytes(end.join(path.read_bytes().split(end)[-LAST - 1 :]))
    return path


def compare_peers(kyoto: Path, work: Path, peers: list[Peer]) -> None:
    """All learn from the same sentences, tags and classes, and preorder the same test set."""
    task = Task(kyoto, work, TINY)
    test, orders = task.source("test"), task.path("orders")
    results: dict[str, tuple[Cost, Cost, str]] = {}
    for peer in peers:
        cost = peer.preorder(peer.annotate(test, task.path("annotated")), orders)
        results[peer.name] = peer.training_cost, cost, task.scores("test", orders)
    fastest_training = min(training.cpu for training, _, _ in results.values())
    fastest = min(cost.cpu for _, cost, _ in results.values())
    for method in ("pa", "crf"):
        name = f"{method}, as the peers"
        flags = *peers[0].our_training(), "--method", method, "-o", task.model(name)
        training = measure([*WORDORDER, "train", "btg", *flags])
        cost = measure(task.preordering(name, test), stdout=orders)
        results[method] = training, cost, task.scores("test", orders)
    rows = [
        [
            name,
            f"{training.cpu:.2f} ({fastest_training / training.cpu:.1f}×)",
            f"{cost.cpu:.2f} ({fastest / cost.cpu:.1f}×)",
            f"{training.megabytes:.0f} / {cost.megabytes:.0f}",
            scores,
        ]
        for name, (training, cost, scores) in results.items()
    ]
    header = ["system", "training, s", "preordering, s", "peak MB", "FRS / tau / crossing"]
    print_table(f"Beside the peers, on {task}", header, rows)


def compare_builds(ours: Task, released: Path | None) -> None:
    """Each build trains its own models, and all preorder the same sentences."""
    builds = {"this": ours, **({"released": replace(ours, program=released)} if released else {})}
    corpus, links = (last_sentences(ours, name) for name in ("train.en.conllu", "train.align"))
    long = long_sentence(ours)
    first = excerpt(ours.corpus / "test.en.conllu.gz", ours.path("first.conllu"), 1)
    training_rows, rows = [], []
    for system in ("crf, plain text", "crf"):
        tasks = builds.values()
        trainings = side_by_side([task.training(system) for task in tasks], runs=1)
        costs = side_by_side([task.preordering(system, corpus) for task in tasks])
        starts = side_by_side([task.preordering(system, first) for task in tasks], runs=5)
        longest = side_by_side([task.preordering(system, long) for task in tasks], runs=1)
        for i, (build, task) in enumerate(builds.items()):
            measure(task.preordering(system, corpus), stdout=ours.path("orders"))
            model, name = task.model(system), [system, build]
            training_rows.append(
                [
                    *name,
                    f"{trainings[i].cpu:.1f} ({trainings[-1].cpu / trainings[i].cpu:.2f}×)",
                    round(trainings[i].megabytes),
                    round(model.stat().st_size / 2**20),
                    ours.scores(links, ours.path("orders")),
                ]
            )
            rate = f"{LAST / costs[i].cpu:,.0f} ({costs[-1].cpu / costs[i].cpu:.2f}×)"
            times = f"{starts[i].cpu:.2f}", f"{longest[i].cpu:.2f}"
            rows.append([*name, rate, round(costs[i].megabytes), *times])
    header = ["seconds", "peak MB", "model MB", "FRS / tau / crossing"]
    print_table("Training", ["system", "build", *header], training_rows)
    header = ["sentences a second", "peak MB", "one sentence, s", f"{LONG_SENTENCE} words, s"]
    print_table("Preordering", ["system", "build", *header], rows)


def compare_threads(task: Task) -> None:
    """By the clock, so this needs two idle cores."""
    commands = {
        "training": task.training("crf"),
        "preordering": task.preordering("crf", last_sentences(task, "train.en.conllu")),
    }
    rows = []
    for name, command in commands.items():
        one, two = side_by_side([[*command, "--threads", threads] for threads in (1, 2)])
        rows.append([name, one.wall, two.wall, f"{one.wall / two.wall:.2f}"])
    print_table(f"Threads, on {task}", ["job", "one thread, s", "two threads, s", "ratio"], rows)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--peer", type=Path, help="the folder of the author's binaries")
    parser.add_argument("--hieraparser", type=Path, help="the folder of HieraParser's binaries")
    parser.add_argument("--released", type=Path, help="the wordorder command of an earlier build")
    parser.add_argument("--sentences", type=int, default=FIRST, help="for speed and threads")
    parser.add_argument("--only", choices=["accuracy", "peers", "speed", "threads"])
    arguments = parser.parse_args()
    given = {Peer: arguments.peer, HieraParser: arguments.hieraparser}
    if arguments.only == "peers" and not any(given.values()):
        parser.error("give --peer, --hieraparser or both")
    corpora, work = arguments.data / "corpora", arguments.work
    kyoto = corpora / "kyoto"
    if arguments.only in (None, "accuracy"):
        train_and_score(corpora, work, arguments.peer)
    if arguments.only in (None, "peers") and any(given.values()):
        peers = [kind.trained(path, kyoto, work, TINY) for kind, path in given.items() if path]
        compare_peers(kyoto, work, peers)
    if arguments.only in (None, "speed"):
        compare_builds(Task(kyoto, work, arguments.sentences), arguments.released)
    if arguments.only in (None, "threads"):
        compare_threads(Task(kyoto, work, arguments.sentences))


if __name__ == "__main__":
    main()
