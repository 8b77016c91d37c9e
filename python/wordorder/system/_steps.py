"""The steps of building a system. Each goes from files to files, and is skipped if up to date."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import Literal

from wordorder._progress import Progress
from wordorder.align.aligner import align_words
from wordorder.core._tokenisation import check_tokenisation
from wordorder.core.model import Model
from wordorder.formats._atomic import atomic_write
from wordorder.formats._corpus import read_bitext, read_corpus
from wordorder.formats._streams import FilePath
from wordorder.formats.alignments import read_alignments
from wordorder.lm.estimation import write_language_model
from wordorder.phrase.compiling import Compilation
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.extraction import Extraction, write_phrase_tables
from wordorder.phrase.moses_ini import MosesConfig
from wordorder.reorder.btg import BtgPreorderer
from wordorder.reorder.edges import EdgeModel
from wordorder.reorder.preorderer import Preorderer
from wordorder.system import _configuration as names
from wordorder.system._copies import Bitext, hold_out, read_copy
from wordorder.system._folder import Folder
from wordorder.tuning.decoder import tune_decoder

log = logging.getLogger(__name__)

StructureKind = Literal["btg", "edges"]


class Steps:
    def __init__(self, root: FilePath, threads: int, pass_over_limit: bool, progress: bool) -> None:
        self.folder = Folder(root, names.FILES)
        self._threads = threads
        self._pass_over_limit = pass_over_limit
        self._progress = progress

    def hold_out(self, whole: Bitext, size: int) -> tuple[Bitext, Bitext]:
        train, dev = (
            Bitext.named(self.folder.work, name, linked=bool(whole.links))
            for name in ("train", "held-out")
        )
        self.folder.step(
            "development set",
            lambda: hold_out(whole, size, train, dev),
            reads=whole.paths,
            writes=train.paths + dev.paths,
        )
        return train, dev

    def preorder(self, model: Preorderer, source: Path, links: Path | None = None) -> Path:
        """Links are rewritten beside the result, with their suffix in place of its own."""
        result = source.with_name(f"{source.stem}-preordered.source")
        moved = links and result.with_suffix(links.suffix)

        def action() -> None:
            with (
                atomic_write(result) as file,
                atomic_write(moved) if moved else nullcontext() as links_file,
            ):
                model.write_preordered(
                    read_copy(source),
                    file,
                    output="factors",
                    alignments=read_alignments(links) if links else None,
                    links_file=links_file,
                    threads=self._threads,
                    pass_over_limit=self._pass_over_limit,
                )

        self.folder.step(
            f"preordering of {source.stem}",
            action,
            reads=[self.folder.root / names.PREORDERER, *filter(None, [source, links])],
            writes=[*filter(None, [result, moved])],
        )
        return result

    def preorder_bitext(self, model: Preorderer, text: Bitext) -> Bitext:
        source = self.preorder(model, text.source, text.links)
        return Bitext(source, text.target, text.links and source.with_suffix(text.links.suffix))

    def align(self, text: Bitext, start: str | Preorderer) -> Path:
        path = self.folder.work / "aligned.links"
        reads = text.paths
        if isinstance(start, Preorderer):
            reads.append(self.folder.work / "start.wo")
            start.save(reads[-1])

        def action() -> None:
            sides = read_copy(text.source), read_copy(text.target)
            links = align_words(
                *sides,
                method="grow-diag-final-and",
                start=start,
                threads=self._threads,
                progress=self._progress,
            )
            with atomic_write(path) as file:
                links.write(file)

        # The unchanged start has no name, so a folder from before there were starts is kept.
        name = start if isinstance(start, str) and start != "unchanged" else None
        self.folder.step("word alignment", action, reads=reads, writes=[path], settings=name)
        return path

    def train_structure(self, kind: StructureKind, source: Path, links: Path, seed: int) -> Model:
        path = self.folder.root / names.STRUCTURE

        def action() -> None:
            train = BtgPreorderer.train if kind == "btg" else EdgeModel.train
            data = read_copy(source), read_alignments(links)
            train(*data, seed=seed, progress=self._progress).save(path)

        self.folder.step(
            "structure model", action, reads=[source, links], writes=[path], settings=(kind, seed)
        )
        return Model.load(path)

    def extract_phrases(
        self, train: Bitext, links: Path, options: Extraction, wanted: Sequence[Path]
    ) -> None:
        tables = self.folder.root / names.PHRASES, self.folder.root / names.REORDERING

        def action() -> None:
            sides = read_copy(train.source), read_copy(train.target)
            sentences = chain.from_iterable(map(read_copy, wanted))
            with Progress(self._progress) as bars:
                bitext = read_bitext(*sides, read_alignments(links), bars, use="words")
                check_tokenisation(bitext[0], "source")
                check_tokenisation(bitext[1], "target")
                chosen = read_corpus(sentences, None, bars, use="words") if wanted else None
                write_phrase_tables(bitext, tables, options, chosen, bars)

        reads = [train.source, train.target, links, *wanted]
        self.folder.step("phrase tables", action, reads=reads, writes=tables, settings=options)

    def estimate_language_model(self, text: Path, order: int) -> None:
        path = self.folder.root / names.LANGUAGE_MODEL

        def action() -> None:
            with Progress(self._progress) as bars:
                write_language_model(read_corpus(read_copy(text), None, bars), path, order, bars)

        self.folder.step("language model", action, reads=[text], writes=[path], settings=order)

    def tune(
        self, untuned: str, models: Sequence[str], dev: Bitext | None, rounds: int, seed: int
    ) -> Path:
        """Compiles the system first, since its text may be too large to load."""
        root = self.folder.root
        config = MosesConfig.parse(untuned, folder=root)
        compiled = Compilation(config, root / names.COMPILED)
        files = [
            root / name for name in (names.PHRASES, names.REORDERING, names.LANGUAGE_MODEL, *models)
        ]
        self.folder.step(
            "compiled tables",
            lambda: compiled.write_files(None, self._progress),
            reads=files,
            writes=[*compiled.paths.values()],
            settings=[*compiled.paths],
        )

        def action() -> None:
            weights: Mapping[str, Sequence[float]] = {}
            if dev and rounds > 0:
                tuning = tune_decoder(
                    PhraseDecoder(compiled.config),
                    read_copy(dev.source),
                    read_copy(dev.target),
                    rounds=rounds,
                    seed=seed,
                    threads=self._threads,
                    progress=self._progress,
                )
                weights = tuning.weights
            compiled.config.with_weights(weights).write(compiled.config_path)
            config.with_weights(weights).write(root / names.CONFIG)

        self.folder.step(
            "weights",
            action,
            reads=[*files, *(dev[:2] if dev else [])],
            writes=[root / names.CONFIG, compiled.config_path],
            settings=(untuned, rounds, seed),
        )
        log.info("to start at once, translate with %s", compiled.config_path)
        return root / names.CONFIG
