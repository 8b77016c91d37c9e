"""The models and untuned systems behind the translation tables. Each is made once, when needed."""

from __future__ import annotations

import gzip
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import WORDORDER, measure
from wordorder import read_sentences
from wordorder.formats.orders import read_orders
from wordorder.phrase.moses_ini import MosesConfig

TARGET_LANGUAGES = {"kyoto": "ja", "tanaka": "ja", "multi30k": "de"}
# How each model is trained, and on which links: "align" are intersected, "gdfa" are those of the
# phrase table, and "sample" are as many intersected ones as there are "forced". "auto" are those
# that `train --target` finds for a preorderer.
MODELS = {
    "btg": ("btg", "align"),
    "btg-auto": ("btg", "auto"),
    "btg-gdfa": ("btg", "gdfa"),
    "btg-forced": ("btg", "forced"),
    "btg-sample": ("btg", "sample"),
    "dep": ("dep", "align"),
    "dep-auto": ("dep", "auto"),
    "edges": ("edges", "gdfa"),
}
FEATURE_WEIGHT = 0.05


@dataclass(frozen=True)
class Setting:
    """One system. Models are named as in MODELS.

    Matrices may also come from "mstparser" or "oracle". With a preorderer, the features' models are
    trained on its output. A `realigned` system aligns its own text, and ignores the corpus's links.
    It aligns after the model that `start` names, if any.
    """

    preorderer: str = ""
    structure: tuple[str, ...] = ()
    soft: tuple[str, ...] = ()
    unaligned: str = "attach"
    realigned: bool = False
    start: str = ""
    lexicalized: bool = True
    limit: int = 6

    @property
    def conditions(self) -> str:
        msd = "with msd" if self.lexicalized else "without msd"
        return f"limit {self.limit}, {msd}, {'realigned' if self.realigned else 'given links'}"

    @property
    def tables(self) -> str:
        parts = [self.preorderer or "plain", "realigned" if self.realigned else "", self.start]
        return "-".join(filter(None, parts))

    @property
    def name(self) -> str:
        parts = [
            self.preorderer or "plain",
            *(f"structure-{model}" for model in self.structure),
            *(f"soft-{model}" for model in self.soft),
            *(["skip"] if self.unaligned == "skip" else []),
            *(["realigned"] if self.realigned else []),
            *([f"start-{self.start}"] if self.start else []),
            "msd" if self.lexicalized else "no-msd",
            f"limit{self.limit}",
        ]
        return "_".join(parts)


BASELINE = Setting()


class Workshop:
    """All that is made from one corpus, in `work`."""

    def __init__(self, data: Path, corpus: str, work: Path) -> None:
        self._data, self._corpus = data.resolve(), corpus
        self.work = work.resolve() / corpus
        self.work.mkdir(parents=True, exist_ok=True)

    def reference(self, part: str) -> Path:
        return self._given(f"{part}.{TARGET_LANGUAGES[self._corpus]}")

    def source(self, part: str, preorderer: str = "") -> Path:
        text = self._given(f"{part}.en.conllu")
        if not preorderer:
            return text
        command = ["preorder", self._model(preorderer), text, "--output", "factors"]
        return self._printed(f"{part}.{preorderer}.factors", command)

    def config(self, setting: Setting) -> MosesConfig:
        config = MosesConfig.read(self._system(setting) / "moses.ini")
        config = config.with_options({"distortion-limit": setting.limit})
        if not setting.lexicalized:
            config = config.without_feature("LexicalReordering0")
        for index, model in enumerate(setting.structure):
            options = f"{self._matrices(model, setting)} unaligned={setting.unaligned}"
            line = f"ReorderingStructure name=RS{index} {options}"
            config = config.with_feature(line, [FEATURE_WEIGHT])
        for index, model in enumerate(setting.soft):
            line = f"Preorder name=PO{index} model={self._model(model, setting)}"
            config = config.with_feature(line, [FEATURE_WEIGHT])
        return config

    def _given(self, name: str) -> Path:
        return self._data / "corpora" / self._corpus / f"{name}.gz"

    def _made(self, name: str, make: Callable[[Path], object]) -> Path:
        path = self.work / name
        if not path.exists():
            unfinished = self.work / f"{name}.unfinished"
            make(unfinished)
            unfinished.rename(path)
        return path

    def _printed(self, name: str, command: Sequence[object]) -> Path:
        return self._made(name, lambda path: measure([*WORDORDER, *command], stdout=path))

    def _written(
        self, name: str, command: Callable[[], Sequence[object]], flag: str = "-o"
    ) -> Path:
        return self._made(name, lambda path: measure([*WORDORDER, *command(), flag, path]))

    def _links(self, kind: str, system: Setting) -> Path:
        if system.realigned and kind == "gdfa":
            return self._system(system) / "work" / "aligned.links"
        if kind == "auto":
            return self._written(
                "train.auto", lambda: ["align", *self._bitext(), "--start", "auto"]
            )
        links, preorderer = self._given(f"train.{kind}"), system.preorderer
        if not preorderer:
            return links
        command = ["preorder", self._model(preorderer), self.source("train"), "--align", links]
        return self._written(f"train.{preorderer}.{kind}", lambda: command, "--align-output")

    def _model(self, name: str, system: Setting = BASELINE) -> Path:
        """Trained on the text of `system`."""
        trainer, kind = MODELS[name]
        after = system.tables

        def command() -> list[object]:
            if kind in ("forced", "sample"):
                source, links = self._forced() if kind == "forced" else self._sample()
            else:
                source, links = self.source("train", system.preorderer), self._links(kind, system)
            return ["train", *trainer.split(), "--source", source, "--align", links]

        return self._written(
            f"{name}-after-{after}.wo" if after != "plain" else f"{name}.wo", command
        )

    def _bitext(self) -> list[object]:
        return ["--source", self.source("train"), "--target", self.reference("train")]

    def _system_command(self, realigned: bool = False) -> list[object]:
        links = [] if realigned else ["--align", self._given("train.gdfa")]
        return ["system", *self._bitext(), *links, "--rounds", 0]

    def _system(self, setting: Setting) -> Path:
        preorderer = setting.preorderer
        command = [
            *self._system_command(setting.realigned),
            *("--dev-source", self.source("dev"), "--dev-target", self.reference("dev")),
            *("--only-for", self.source("test")),
            *(("--preorderer", self._model(preorderer)) if preorderer else ()),
            *(("--start", self._model(setting.start)) if setting.start else ()),
        ]
        return self._written(f"system-{setting.tables}", lambda: command)

    def _forced(self) -> tuple[Path, Path]:
        links = self.work / "forced.align"

        def command() -> list[object]:
            config = self._written("system-whole", self._system_command) / "moses.ini"
            return [
                "force",
                "-f",
                config,
                *self._bitext(),
                "--distortion-limit",
                -1,
                "--align-output",
                links,
            ]

        return self._written("forced.source", command), links

    def _sample(self) -> tuple[Path, Path]:
        """Random sentences with their automatic links, as many as forced decoding leaves."""
        size = len(self._forced()[1].read_bytes().splitlines())

        def draw(name: str, end: bytes) -> Path:
            units = gzip.decompress(self._given(name).read_bytes()).split(end)[:-1]
            text = b"".join(unit + end for unit in random.Random(1).sample(units, size))
            return self._made(f"sample.{name}", lambda path: path.write_bytes(text))

        return draw("train.en.conllu", b"\n\n"), draw("train.align", b"\n")

    def _matrices(self, engine: str, system: Setting) -> str:
        if engine == "oracle":
            return f"path={self._made('oracle.edges', self._write_oracle)}"
        if engine == "mstparser":
            return f"path={self._made('mstparser.edges', self._join_mstparser_matrices)}"
        return f"model={self._model(engine, system)}"

    def _join_mstparser_matrices(self, path: Path) -> None:
        files = (self._data / "moses" / f"{part}.edges.gz" for part in ("test", "dev"))
        path.write_bytes(b"".join(gzip.decompress(file.read_bytes()) for file in files))

    def _write_oracle(self, path: Path) -> None:
        """An edge scores 0 if it is in the reference's reordering structure, and else -1."""
        matrices: dict[str, str] = {}
        for part in ("test", "dev"):
            source, links = self.source(part), self._given(f"{part}.gdfa")
            command = ["structure", "--source", source, "--align", links, "--output", "order"]
            orders = read_orders(self._printed(f"{part}.structure", command))
            for sentence, order in zip(read_sentences(source), orders, strict=True):
                n, follower = len(order), dict(zip([-1, *order], order, strict=False))
                rows = ([0 if follower.get(i) == j else -1 for j in range(n)] for i in range(-1, n))
                text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
                matrices.setdefault(f"{n}\t{' '.join(sentence.tokens)}\n", text)
        path.write_text("".join(head + rows for head, rows in matrices.items()), encoding="utf-8")
