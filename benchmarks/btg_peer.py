"""Feeding and timing the peers: google/topdown-btg-preordering, as its paper used it, and
wang-h/HieraParser, which reads the same files."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import ClassVar

from benchmarks.harness import WORDORDER, Command, Cost, excerpt, measure
from wordorder.formats.alignments import read_alignments
from wordorder.formats.sentence import Sentence
from wordorder.formats.sentences import read_sentences


@dataclass(frozen=True)
class Peer:
    """The program of the paper's author, trained on one corpus."""

    name: ClassVar[str] = "peer"

    binaries: Path
    folder: Path
    training_cost: Cost

    @classmethod
    def trained(
        cls, binaries: Path, corpus: Path, work: Path, sentences: int | None = None
    ) -> Peer:
        """Train on the corpus's first `sentences`, unless `work` has that model from before.

        The cost is that of the peer's own program: it leaves out finding the classes.
        """
        folder = work / f"{cls.name}-{corpus.name}-{sentences or 'all'}"
        record = folder / "cost.json"
        if not record.exists():
            _write_training_files(corpus, folder, sentences)
            record.write_text(json.dumps(asdict(measure(cls._training(binaries, folder)))))
        return cls(binaries, folder, Cost(**json.loads(record.read_text())))

    @staticmethod
    def _training(binaries: Path, folder: Path) -> Command:
        return [
            binaries / "tdbtg_preorderer_train",
            *("-input_annot", folder / "train.annot"),
            *("-input_align", folder / "train.align"),
            *("-output_model", folder / "model"),
        ]

    def our_training(self) -> Command:
        """The flags that give `train btg` just the sentences, tags and classes that this had."""
        return [
            *("--source", self.folder / "kept.conllu", "--align", self.folder / "kept.align"),
            *("--classes", self.folder / "classes", "--use", "tags"),
        ]

    def annotate(self, conllu: Path, annotated: Path) -> Path:
        """Write sentences as the peer reads them."""
        classes = _read_classes(self.folder / "classes")
        text = "".join(_annotation(sentence, classes) for sentence in read_sentences(conllu))
        annotated.write_text(text, encoding="utf-8")
        return annotated

    def command(self, annotated: Path, orders: Path) -> Command:
        """What preorders a file that `annotate` wrote."""
        return [
            self.binaries / "tdbtg_preorderer_parse",
            *("-input_model", self.folder / "model"),
            *("-input_annot", annotated),
            *("-output_result", orders),
        ]

    def preorder(self, annotated: Path, orders: Path) -> Cost:
        return measure(self.command(annotated, orders))


class HieraParser(Peer):
    """A faster rewriting of the same method, with its defaults, on one thread."""

    name = "HieraParser"

    @staticmethod
    def _training(binaries: Path, folder: Path) -> Command:
        data = "-input", folder / "train.annot", "-align", folder / "train.align"
        return [binaries / "train", *data, "-model", folder / "model", "-threads", 1]

    def command(self, annotated: Path, orders: Path) -> Command:
        """This program prints its orders, so `preorder` is what writes them to the file."""
        model = self.folder / "model"
        return [self.binaries / "parse", "-model", model, "-input", annotated, "-threads", 1]

    def preorder(self, annotated: Path, orders: Path) -> Cost:
        return measure(self.command(annotated, orders), stdout=orders)


def _write_training_files(corpus: Path, folder: Path, sentences: int | None) -> None:
    """Write the sentences to learn from, both as the peers read them and as we do."""
    source = excerpt(corpus / "train.en.conllu.gz", folder / "train.conllu", sentences)
    measure([*WORDORDER, "classes", source], stdout=folder / "classes")
    classes = _read_classes(folder / "classes")
    alignments = islice(read_alignments(corpus / "train.align.gz"), sentences)
    blocks = source.read_text(encoding="utf-8").split("\n\n")[:-1]
    with (
        (folder / "train.annot").open("w", encoding="utf-8") as annot,
        (folder / "train.align").open("w", encoding="utf-8") as align,
        (folder / "kept.conllu").open("w", encoding="utf-8") as our_source,
        (folder / "kept.align").open("w", encoding="utf-8") as our_align,
    ):
        for block, sentence, links in zip(blocks, read_sentences(source), alignments, strict=True):
            # The paper leaves out sentences that have under half of their words aligned.
            if links and 2 * len({word for word, _ in links}) >= len(sentence):
                annot.write(_annotation(sentence, classes))
                pairs = " ".join(f"{i}-{j}" for i, j in links)
                align.write(f"{len(sentence)}-{max(j for _, j in links) + 1} ||| {pairs}\n")
                our_source.write(f"{block}\n\n")
                our_align.write(f"{pairs}\n")


def _read_classes(path: Path) -> dict[str, str]:
    lines = path.read_text(encoding="utf-8").split("\n")[:-1]
    return dict(line.split("\t") for line in lines)


def _annotation(sentence: Sentence, classes: dict[str, str]) -> str:
    assert sentence.tags is not None
    columns = sentence.tokens, sentence.tags, [classes.get(word, "0") for word in sentence.tokens]
    return "\t".join(" ".join(column) for column in columns) + "\n"
