"""The native edge model beside MSTParser, and the cost of the Java bridge, on tanaka.

MSTParser's own command line needs the patched trove of its source distribution, so `--mstparser`
is a classpath with that and MSTParser 0.5.1. Run this under `taskset -c 0` for one core.
"""

from __future__ import annotations

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import (
    WORDORDER,
    Command,
    argument_parser,
    excerpt,
    measure,
    print_table,
    side_by_side,
)

TEST_SENTENCES = 3000
# Enough for the native engine's start-up not to be most of its time.
CORPUS_REPEATS = 20
HEAP = "8g"


@dataclass(frozen=True)
class Setting:
    corpus: Path
    work: Path
    classpath: str

    def aligned(self, part: str, sentences: int | None = None) -> list[object]:
        name = self.work / f"{part}-{sentences}"
        source = excerpt(
            self.corpus / f"{part}.en.conllu.gz", name.with_suffix(".conllu"), sentences
        )
        links = excerpt(self.corpus / f"{part}.gdfa.gz", name.with_suffix(".gdfa"), sentences)
        return ["--source", source, "--align", links]

    def structures(self, part: str, sentences: int | None = None) -> Path:
        conll = self.work / f"{part}-{sentences}.structures"
        command = [*WORDORDER, "structure", *self.aligned(part, sentences), "--output", "conllu"]
        measure(command, stdout=conll)
        return conll

    def mstparser(self, model: Path, *arguments: str) -> Command:
        java = ["java", f"-Xmx{HEAP}", "-cp", self.classpath, "mstparser.DependencyParser"]
        return [*java, f"model-name:{model}", "decode-type:non-proj", *arguments]

    def mstparser_training(self, model: Path, sentences: int) -> Command:
        examples = self.structures("train", sentences)
        return self.mstparser(model, "train", f"train-file:{examples}", "iters:5")

    def mstparser_parsing(self, model: Path) -> Command:
        files = f"test-file:{self.structures('test')}", f"output-file:{self.work / 'parses'}"
        return self.mstparser(model, "test", *files)

    def attachment(self, *model: object) -> list[float]:
        command = [*WORDORDER, "eval", "edges", *model, *self.aligned("test"), "--json"]
        scores = json.loads(subprocess.check_output([str(word) for word in command]))
        return [scores["uas"], scores["non_monotone_uas"], scores["monotone_uas"]]


def compare_engines(setting: Setting, sentences: int) -> None:
    ours, theirs = setting.work / "edges.wo", setting.work / "mstparser.model"
    train = [*WORDORDER, "train", "edges", *setting.aligned("train", sentences), "-o", ours]
    training = side_by_side([train, setting.mstparser_training(theirs, sentences)], runs=1)
    test = setting.corpus / "test.en.conllu.gz"
    corpus = excerpt(test, setting.work / "corpus.conllu", repeats=CORPUS_REPEATS)
    bridged = [theirs, "--engine", "mstparser", "--heap", HEAP]
    native, native_corpus, java, bridge = side_by_side(
        [
            [*WORDORDER, "edges", ours, test],
            [*WORDORDER, "edges", ours, corpus],
            setting.mstparser_parsing(theirs),
            [*WORDORDER, "edges", *bridged, test],
        ],
        runs=1,
    )
    rows: list[Sequence[object]] = [
        [name, *scores, cost.cpu, round(cost.megabytes), round(TEST_SENTENCES / emitting.cpu)]
        for name, scores, cost, emitting in [
            ("native", setting.attachment(ours), training[0], native),
            ("MSTParser", setting.attachment(*bridged), training[1], java),
        ]
    ]
    header = ["engine", "all edges", "non-monotone", "always monotone", "training, s", "MB"]
    print_table(f"Trained on {sentences} sentences", [*header, "sentences a second"], rows)
    print(f"\nTraining is {training[1].cpu / training[0].cpu:.0f} times as fast.")
    print(f"Matrices for the test set come {java.cpu / native.cpu:.0f} times as fast.")
    rate = CORPUS_REPEATS * TEST_SENTENCES / native_corpus.cpu
    print(f"On a corpus, they come at {rate:.0f} sentences a second.")
    print(f"Matrices through the bridge take {bridge.cpu / java.cpu:.2f} of MSTParser's own time.")


def compare_bridged_training(setting: Setting, sentences: int) -> None:
    train = [*WORDORDER, "train", "edges", "--engine", "mstparser", "--heap", HEAP]
    bridge, java = side_by_side(
        [
            [*train, *setting.aligned("train", sentences), "-o", setting.work / "bridged.wo"],
            setting.mstparser_training(setting.work / "small.model", sentences),
        ],
        runs=1,
    )
    print(f"Training through the bridge takes {bridge.cpu / java.cpu:.2f} of MSTParser's own time.")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--mstparser", required=True, metavar="CLASSPATH")
    parser.add_argument("--sentences", type=int, default=25_000)
    parser.add_argument("--bridge-sentences", type=int, default=2_000)
    arguments = parser.parse_args()
    setting = Setting(arguments.data / "corpora/tanaka", arguments.work, arguments.mstparser)
    compare_engines(setting, arguments.sentences)
    compare_bridged_training(setting, arguments.bridge_sentences)


if __name__ == "__main__":
    main()
