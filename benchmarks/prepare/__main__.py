"""Prepare the benchmarks' data from checkouts of its public repositories.

Nothing is downloaded. Files that exist are kept, so an interrupted run resumes.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from itertools import chain, islice, product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import DATA_VARIABLE, SHARED, WORDORDER
from benchmarks.prepare.files import (
    Files,
    PreparationError,
    checkout,
    read_lines,
    write_folder,
    write_lines,
)
from benchmarks.prepare.kyoto import kyoto
from benchmarks.prepare.parsing import ENGLISH_PIPELINE, JAPANESE_PIPELINE, load_parser, parse
from benchmarks.prepare.plain_text import multi30k, tanaka
from benchmarks.prepare.treebanks import TREEBANKS, atis, treebank
from wordorder import WordOrderError

PARTS = "train", "dev", "test"
LINKS = {"align": "intersection", "gdfa": "grow-diag-final-and"}
# What a step makes, and the call that makes it.
Step = tuple[Path, Callable[[], None]]


@dataclass(frozen=True)
class Corpus:
    target: str
    repositories: Sequence[str]
    read: Callable[..., Files]  # takes a checkout of each repository
    packages: Sequence[str] = ()  # those that `read` needs
    parsed: Sequence[str] = ("en",)  # the languages that get automatic trees


CORPORA = {
    "atis": Corpus(
        "tr",
        ["UniversalDependencies/UD_English-Atis", "UniversalDependencies/UD_Turkish-Atis"],
        atis,
        parsed=(),
    ),
    "multi30k": Corpus("de", ["multi30k/dataset"], multi30k),
    "tanaka": Corpus("ja", ["odashi/small_parallel_enja"], tanaka, ["ja_ginza"], ["en", "ja"]),
    "kyoto": Corpus(
        "ja", ["venali/BilingualCorpus"], kyoto, ["sacremoses", "sudachipy", "sudachidict_core"]
    ),
}


def require(*packages: str) -> None:
    if missing := [name for name in packages if find_spec(name) is None]:
        raise PreparationError(
            f"this needs {', '.join(missing)}; in the clone, run pip install -e '.[corpora]'"
        )


def write_text(corpus: Corpus, checkouts: Sequence[Path], folder: Path) -> None:
    files = corpus.read(*checkouts)
    for part in PARTS:
        source, target = files[f"{part}.en"], files[f"{part}.{corpus.target}"]
        if len(source) != len(target) or not source:
            raise PreparationError(
                f"{checkouts[0]}: {part} has {len(source):,} sentences and {len(target):,} "
                "translations; restore the checkout"
            )
    write_folder(folder, files, note=f"Prepared from {' and '.join(corpus.repositories)}.\n")


def write_trees(text: Path, pipeline: str, trees: Path) -> None:
    write_lines(trees, parse(text, pipeline))


def write_links(folder: Path, target: str, suffix: str) -> None:
    """The parts are aligned as one text, since dev and test are too small to align alone."""
    sides = [[read_lines(folder / f"{p}.{side}.gz") for p in PARTS] for side in ("en", target)]
    with TemporaryDirectory() as scratch:
        source, translations, links = (Path(scratch, name) for name in ("s.gz", "t.gz", "links"))
        write_lines(source, chain(*sides[0]))
        write_lines(translations, chain(*sides[1]))
        files = ["--source", str(source), "--target", str(translations), "-o", str(links)]
        flags = ["--format", "text", "--start", "unchanged", "--method", LINKS[suffix]]
        if subprocess.run([*WORDORDER, "align", *files, *flags]).returncode:
            raise PreparationError(f"{folder} could not be aligned; mend the above and run again")
        lines = iter(read_lines(links))
    for part, sentences in zip(PARTS, sides[0], strict=True):
        own, path = list(islice(lines, len(sentences))), folder / f"{part}.{suffix}.gz"
        if not path.exists():
            write_lines(path, own)


def corpus_steps(corpus: Corpus, checkouts: Path, folder: Path, english: str) -> list[Step]:
    steps: list[Step] = []
    if not folder.exists():
        sources = [checkout(checkouts, repository) for repository in corpus.repositories]
        require(*corpus.packages)
        steps.append((folder, partial(write_text, corpus, sources, folder)))
    else:
        for part, side in product(PARTS, ("en", corpus.target)):
            if not (text := folder / f"{part}.{side}.gz").exists():
                raise PreparationError(f"{text} is missing; remove {folder} and prepare it again")
    for language in corpus.parsed:
        pipeline = english if language == "en" else JAPANESE_PIPELINE
        # Text that the user has added, such as gold-dev, is parsed too.
        added = sorted(folder.glob("*.en.gz")) if language == "en" else []
        for text in dict.fromkeys([*(folder / f"{p}.{language}.gz" for p in PARTS), *added]):
            if not (trees := text.with_suffix(".conllu.gz")).exists():
                require("spacy")
                load_parser(pipeline)
                steps.append((trees, partial(write_trees, text, pipeline, trees)))
    for suffix in LINKS:
        if not all((folder / f"{part}.{suffix}.gz").exists() for part in PARTS):
            require("eflomal")
            links = partial(write_links, folder, corpus.target, suffix)
            steps.append((folder / f"*.{suffix}.gz", links))
    return steps


def treebank_steps(checkouts: Path, folder: Path) -> list[Step]:
    return [
        (path, partial(write_lines, path, treebank(language, checkout(checkouts, repository))))
        for language, repository in TREEBANKS.items()
        if not (path := folder / f"{language}.conllu.gz").exists()
    ]


def main(words: Sequence[str] | None = None) -> None:
    names = [*CORPORA, "treebanks"]
    parser = argparse.ArgumentParser("python -m benchmarks.prepare", description=__doc__)
    parser.add_argument("checkouts", type=Path, help="holds each clone under its own name")
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="what to prepare")
    parser.add_argument(
        "--data", type=Path, default=SHARED, help=f"where to; else ${DATA_VARIABLE} or ../shared"
    )
    parser.add_argument("--spacy", default=ENGLISH_PIPELINE, help="the pipeline for English")
    arguments = parser.parse_args(words)
    try:
        # All steps are planned first, so that a missing checkout or package shows at once.
        steps: list[Step] = []
        for name in dict.fromkeys(arguments.only):
            if name in CORPORA:
                folder = arguments.data / "corpora" / name
                steps += corpus_steps(CORPORA[name], arguments.checkouts, folder, arguments.spacy)
            else:
                steps += treebank_steps(arguments.checkouts, arguments.data / name)
        for path, make in steps:
            print(f"making {path}", file=sys.stderr)
            make()
    except (PreparationError, WordOrderError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
