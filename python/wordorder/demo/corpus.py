"""A folder of parallel text, laid out as the sample is. Any file may end in .gz."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from wordorder.errors import InputError
from wordorder.formats._batch import Links
from wordorder.formats.alignments import read_alignments
from wordorder.formats.sentence import Sentence
from wordorder.formats.sentences import read_sentences

_NOT_LANGUAGES = {"en", "align", "gdfa"}


@dataclass(frozen=True)
class Part:
    source: list[Sentence]
    target: list[Sentence]
    links: list[Links]
    # The denser links that phrase tables and edge models want, if the folder has them.
    dense_links: list[Links]


def read_part(folder: Path, part: str, most: int) -> Part:
    names = {path.name.removesuffix(".gz"): path for path in sorted(folder.glob(f"{part}.*"))}
    files = {name.removeprefix(f"{part}."): path for name, path in names.items()}
    source = files.get("en.conllu") or files.get("en")
    target = next((p for n, p in files.items() if n.isalpha() and n not in _NOT_LANGUAGES), None)
    if not (source and target and "align" in files):
        raise InputError(
            f"{folder}: the {part} set is incomplete; it needs {part}.en.conllu or {part}.en, "
            f"a translation such as {part}.ja, and {part}.align"
        )
    sentences = [list(islice(read_sentences(path), most)) for path in (source, target)]
    link_files = files["align"], files.get("gdfa", files["align"])
    links = [list(islice(read_alignments(path), most)) for path in link_files]
    return Part(sentences[0], sentences[1], links[0], links[1])
