"""Tables 2 and 3 of the flexible non-terminals paper, with the decoder's speed and memory."""

from __future__ import annotations

import json
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import (
    WORDORDER,
    Command,
    argument_parser,
    measure,
    print_table,
    side_by_side,
)
from wordorder import FlexDecoder, FlexModel, Sentence, read_sentences, read_weights
from wordorder.evaluation.translation import TranslationScores, score_translations
from wordorder.flex.weights import GROUPS

CORPORA = {"en-ja": "tanaka", "ja-en": "tanaka", "en-tr": "atis", "kyoto": "kyoto"}
# Kyoto has no Japanese trees, and is too large to tune for each row of the paper's table.
LONG_SENTENCES = "kyoto"
LONG_ROUNDS = 6
PHRASES, GLUE, FLEXIBLE, FULL = "Moses-style", "Glue", "Flexible", "+Pref+Ins+Rel+Sib"
UNTUNED = "Untuned"
# Each flex system's flags. Each after Flexible has one more group of features.
SYSTEMS = {GLUE: ["--glue"]} | {
    name: [f"--without={group}" for group in list(GROUPS)[used:]]
    for used, name in enumerate([FLEXIBLE, "+Pref", "+Pref+Ins", "+Pref+Ins+Rel", FULL])
}


@dataclass(frozen=True)
class Direction:
    """A pair of languages. What is in `work` already is not made again."""

    name: str
    corpus: Path
    work: Path
    links: Path | None = None

    @property
    def languages(self) -> list[str]:
        return ["en", "ja"] if self.name == LONG_SENTENCES else self.name.split("-")

    def source(self, part: str) -> Path:
        return self.corpus / f"{part}.{self.languages[0]}.conllu.gz"

    def target(self, part: str) -> Path:
        trees = self.corpus / f"{part}.{self.languages[1]}.conllu.gz"
        return trees if trees.exists() else self.corpus / f"{part}.{self.languages[1]}.gz"

    @property
    def bitext(self) -> Command:
        order = "source-target" if self.languages[0] == "en" else "target-source"
        sides = "--source", self.source("train"), "--target", self.target("train")
        return (
            *sides,
            "--align",
            self.links or self.corpus / "train.gdfa.gz",
            "--align-order",
            order,
        )

    @property
    def model(self) -> Path:
        return self.work / "flex.wo"

    def train(self) -> list[object]:
        """CPU seconds, peak megabytes and the model's megabytes."""
        record = self.work / "training.json"
        if not record.exists():
            cost = measure([*WORDORDER, "train", "flex", *self.bitext, "-o", self.model])
            record.write_text(json.dumps([cost.cpu, cost.megabytes]))
        seconds, megabytes = json.loads(record.read_text())
        return [seconds, round(megabytes), round(self.model.stat().st_size / 2**20)]

    def weights(self, system: str) -> Path:
        path = self.work / f"{system}.weights"
        if not path.exists():
            dev = "--source", self.source("dev"), "--reference", self.target("dev")
            rounds = ["--rounds", LONG_ROUNDS] if self.name == LONG_SENTENCES else []
            measure([*WORDORDER, "tune", self.model, *SYSTEMS[system], *dev, *rounds, "-o", path])
        return path

    def translator(self, system: str) -> Command:
        if system == PHRASES:
            return [*WORDORDER, "translate", "-f", self.phrase_system()]
        if system == UNTUNED:
            return [*WORDORDER, "translate", self.model]
        weights = self.weights(system)
        return [*WORDORDER, "translate", self.model, *SYSTEMS[system], "--weights", weights]

    def phrase_system(self) -> Path:
        dev = "--dev-source", self.source("dev"), "--dev-target", self.target("dev")
        # The paper gives Moses a distortion limit of 20.
        options = "--only-for", self.source("test"), "--distortion-limit", 20
        measure([*WORDORDER, "system", *self.bitext, *dev, *options, "-o", self.work / "phrases"])
        return self.work / "phrases/moses.ini"

    def translations(self, system: str) -> Path:
        path = self.work / f"{system}.test"
        if not path.exists():
            measure(self.translator(system), self.source("test"), path.with_suffix(".partial"))
            path.with_suffix(".partial").rename(path)
        return path

    def scores(self, baseline: str, systems: list[str]) -> dict[str, TranslationScores]:
        names = [baseline, *systems]
        outputs = (read_sentences(self.translations(name), format="text") for name in names)
        scores = score_translations(read_sentences(self.target("test")), *outputs)
        return dict(zip(names, scores, strict=True))


def default_cells(direction: Direction, system: str) -> list[object]:
    """BLEU, RIBES and the length ratio."""
    scores = direction.scores(system, [])[system]
    written = len(direction.translations(system).read_text().split())
    wanted = sum(len(each.tokens) for each in read_sentences(direction.target("test")))
    return [f"{value:.2f}" for value in (scores.bleu, scores.ribes, written / wanted)]


def quality_cells(direction: Direction) -> dict[str, list[str]]:
    """BLEU and RIBES, with † if significantly above Glue and ‡ if above Flexible too."""
    flexible = list(SYSTEMS)[1:]
    against_glue = direction.scores(GLUE, [PHRASES, *flexible])
    against_flexible = direction.scores(FLEXIBLE, flexible[1:])

    def beats(scores: dict[str, TranslationScores], system: str, metric: str) -> bool:
        baseline, own = next(iter(scores.values())), scores.get(system)
        p = getattr(own, f"{metric}_p", None)
        return p is not None and p < 0.05 and getattr(own, metric) > getattr(baseline, metric)

    return {
        system: [
            f"{getattr(against_glue[system], metric):.2f}"
            + "†" * beats(against_glue, system, metric)
            + "‡" * beats(against_flexible, system, metric)
            for metric in ("bleu", "ribes")
        ]
        for system in (PHRASES, *SYSTEMS)
    }


def matching_cells(direction: Direction) -> dict[str, str]:
    weights = read_weights(direction.weights(FULL))
    decoder = FlexDecoder(FlexModel.load(direction.model), weights=weights)
    c = decoder.count_matches(read_sentences(direction.source("test")))
    selected = c.selected_flexible + c.selected_fixed
    return {
        "% rules with flexible NTs": f"{100 * c.rules_with_flexible / c.rules:.1f}",
        "Average flexible NTs per rule": f"{c.flexible / c.rules:.2f}",
        "% all NTs that are flexible": f"{100 * c.flexible / (c.flexible + c.fixed):.1f}",
        "% selected NTs that are flexible": f"{100 * c.selected_flexible / selected:.1f}",
    }


def print_speed(direction: Direction, moses: Path | None, moses_system: Path) -> None:
    """Decoding time is that of a whole run less that of a run with no input."""
    commands = [direction.translator(system) for system in (GLUE, FULL)]
    loading = side_by_side(commands, runs=5)
    costs = side_by_side(commands, runs=5, stdin=direction.source("test"))
    sentences = [" ".join(each.tokens) for each in read_sentences(direction.source("test"))]
    if moses:
        text = direction.work / "test.txt"
        text.write_text("\n".join(sentences) + "\n")
        command = [moses.absolute(), "-f", "moses.ini"]
        loading.append(measure(command, cwd=moses_system))
        costs.append(measure(command, text, cwd=moses_system))
    decoding = [cost.cpu - load.cpu for cost, load in zip(costs, loading, strict=True)]
    print_table(
        f"Decoding {len(sentences)} sentences, {direction.name}",
        ["system", "loading, s", "sentences a second", "time against glue", "peak MB"],
        [
            [
                name,
                load.cpu,
                round(len(sentences) / s),
                f"{s / decoding[0]:.2f}",
                round(c.megabytes),
            ]
            for name, load, s, c in zip(
                [GLUE, FULL, "Moses"], loading, decoding, costs, strict=False
            )
        ],
    )


def print_floating_costs(direction: Direction) -> None:
    """A verb whose children have a relation that no rule names, so that they all float."""
    decoder = FlexDecoder(FlexModel.load(direction.model))
    nouns = ["book", "dog", "school", "train", "teacher", "garden", "letter", "room"]

    def milliseconds(children: int) -> float:
        words = ["saw", *(nouns[i % len(nouns)] for i in range(children))]
        tree = Sentence(words, ["VBD"] + ["NN"] * children, heads=[0] + [1] * children)
        start = time.process_time()
        decoder.translate(tree)
        return 1000 * (time.process_time() - start)

    rows = ([children, milliseconds(children)] for children in (4, 10, 20, 64))
    print_table("One word's floating children", ["children", "CPU milliseconds"], rows)


def print_paper_tables(directions: list[Direction], moses: Path | None, moses_system: Path) -> None:
    names = [direction.name for direction in directions]
    quality = [quality_cells(direction) for direction in directions]
    print_table(
        "Translation quality",
        ["system", *(f"{name} {metric}" for name in names for metric in ("BLEU", "RIBES"))],
        ([row, *(cell for cells in quality for cell in cells[row])] for row in quality[0]),
    )
    matching = [matching_cells(direction) for direction in directions]
    rows = ([row, *(cells[row] for cells in matching)] for row in matching[0])
    print_table("Non-terminal matching", ["", *names], rows)
    if "en-ja" in names:
        direction = directions[names.index("en-ja")]
        print_speed(direction, moses, moses_system)
        print_floating_costs(direction)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--directions", nargs="+", choices=CORPORA, default=list(CORPORA))
    parser.add_argument("--moses", type=Path, help="real Moses, to compare speeds with")
    parser.add_argument("--kyoto-links", type=Path, help="instead of the corpus's own")
    arguments = parser.parse_args()
    names = arguments.directions
    data, work = arguments.data.absolute(), arguments.work.absolute()
    links = {LONG_SENTENCES: arguments.kyoto_links}
    directions = [
        Direction(name, data / "corpora" / CORPORA[name], work / name, links.get(name))
        for name in names
    ]
    for direction in directions:
        direction.work.mkdir(parents=True, exist_ok=True)

    header = ["direction", "CPU seconds", "peak MB", "model, MB"]
    print_table("Training", header, ([each.name, *each.train()] for each in directions))
    print_table(
        "Untuned and tuned",
        ["direction", "system", "BLEU", "RIBES", "length ratio"],
        ([d.name, row, *default_cells(d, row)] for d in directions for row in (UNTUNED, FULL)),
    )
    if short := [each for each in directions if each.name != LONG_SENTENCES]:
        print_paper_tables(short, arguments.moses, data / "moses")


if __name__ == "__main__":
    main()
