"""Order on links that people made, after training from kyoto's bitext, and what that costs.

Each model and its cost are kept in --work, so an interrupted run resumes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from benchmarks.harness import WORDORDER, Command, argument_parser, measure, print_table
from wordorder import Preorderer, Sentence, read_alignments, read_sentences, score_orders
from wordorder.align._rules import head_final

MANUAL_SETS = ["gold-dev", "pud-dev"]
Orders = Callable[[Iterable[Sentence]], Iterable[Iterable[int]]]


class Trainer:
    def __init__(self, corpus: Path, work: Path) -> None:
        self._corpus, self._work = corpus, work
        self.seconds: dict[Path, float] = {}
        work.mkdir(parents=True, exist_ok=True)

    def given(self, name: str) -> Path:
        return self._corpus / f"{name}.gz"

    def made(self, name: str, command: Command) -> Path:
        """Its cost includes that of the files which the command reads."""
        path, cost = self._work / name, self._work / f"{name}.seconds"
        if not cost.exists():
            cost.write_text(str(measure([*command, "-o", path]).cpu))
        inputs = sum(self.seconds.get(word, 0) for word in command if isinstance(word, Path))
        self.seconds[path] = inputs + float(cost.read_text())
        return path

    def links(self, name: str, source: str, start: object) -> Path:
        """What `train btg` and `train dep` find with --target, made once for both."""
        sides = ["--source", self.given(source), "--target", self.given("train.ja")]
        return self.made(name, [*WORDORDER, "align", *sides, "--start", start])

    def model(self, name: str, kind: str, source: str, links: Path) -> Path:
        data = ["--source", self.given(source), "--align", links]
        return self.made(f"{name}.wo", [*WORDORDER, "train", kind, *data])


def models(trainer: Trainer, released: Path | None) -> dict[str, Callable[[], Path]]:
    trees, plain = "train.en.conllu", "train.en"

    def trained(name: str, kind: str, source: str, links: Callable[[], Path]) -> Callable[[], Path]:
        return lambda: trainer.model(name, kind, source, links())

    def given() -> Path:
        return trainer.given("train.align")

    def auto() -> Path:
        return trainer.links("train.auto", trees, "auto")

    manual = trained("manual", "btg", "gold-dev.en.conllu", lambda: trainer.given("gold-dev.align"))
    rows = {
        "btg, on the corpus's automatic links": trained("btg", "btg", trees, given),
        "dep, on the corpus's automatic links": trained("dep", "dep", trees, given),
        "btg, from the bitext": trained("btg-auto", "btg", trees, auto),
        "dep, from the bitext": trained("dep-auto", "dep", trees, auto),
        "btg, from the bitext as plain text": trained(
            "plain", "btg", plain, lambda: trainer.links("plain.auto", plain, "auto")
        ),
        "btg, on gold-dev's manual links alone": manual,
        "btg, from the bitext, with the manual model as its start": trained(
            "started", "btg", trees, lambda: trainer.links("manual.links", trees, manual())
        ),
    }
    if released:
        sides = ["--source", trainer.given(trees), "--target", trainer.given("train.ja")]
        command = [released, "train", "btg", *sides]
        rows["the released btg, from the bitext"] = lambda: trainer.made("released.wo", command)
    return rows


def cells(trainer: Trainer, orders: Orders | None, seen: str = "") -> Iterable[str]:
    """A model has no score on the part that it has `seen` in training."""
    for part in MANUAL_SETS:
        if part == seen:
            yield ""
            continue
        sentences = read_sentences(trainer.given(f"{part}.en.conllu"))
        links = read_alignments(trainer.given(f"{part}.align"))
        scores = score_orders(links, orders(sentences) if orders else None)
        yield f"{scores.frs:.1f} / {scores.tau:.1f}"


def main() -> None:
    parser = argument_parser(__doc__, "corpora/kyoto/pud-dev.align.gz")
    parser.add_argument("--released", type=Path, help="the `wordorder` command of an earlier build")
    parser.add_argument("--only", default="", help="a pattern to find in a model's row")
    arguments = parser.parse_args()
    trainer = Trainer(arguments.data / "corpora" / "kyoto", arguments.work / "kyoto")

    def rows() -> Iterable[list[object]]:
        yield ["unchanged", *cells(trainer, None), ""]
        yield ["head-final rule", *cells(trainer, lambda text: map(head_final, text)), ""]
        for name, make in models(trainer, arguments.released).items():
            if re.search(arguments.only, name):
                path = make()
                seen = "gold-dev" if "manual" in name else ""
                scores = cells(trainer, Preorderer.load(path).preorder_all, seen)
                yield [name, *scores, round(trainer.seconds[path])]

    print_table("FRS / τ on manual links", ["order", *MANUAL_SETS, "CPU seconds"], rows())


if __name__ == "__main__":
    main()
