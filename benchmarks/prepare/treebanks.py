"""What comes from Universal Dependencies: the atis corpus, and the treebanks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from benchmarks.prepare.files import Files, PreparationError, read_lines

TREEBANKS = {
    "en": "UniversalDependencies/UD_English-EWT",
    "ja": "UniversalDependencies/UD_Japanese-GSD",
    "ko": "UniversalDependencies/UD_Korean-GSD",
    "tr": "UniversalDependencies/UD_Turkish-BOUN",
    "zh": "UniversalDependencies/UD_Chinese-GSD",
}
_SENTENCE_ID = "# sent_id"


def treebank(language: str, checkout: Path) -> Iterator[str]:
    """English is the dev set as published. Others are the dev and test sets, without MISC."""
    if language == "en":
        yield from _lines(checkout, language, "dev")
        return
    for line in _lines(checkout, language, "dev") + _lines(checkout, language, "test"):
        if not line or line.startswith(_SENTENCE_ID):
            yield line
        elif not line.startswith("#"):
            yield line.rpartition("\t")[0] + "\t_"


def atis(english: Path, turkish: Path) -> Files:
    """The published splits, in lower case and with UPOS only."""
    files: dict[str, list[str]] = {}
    for part in "train", "dev", "test":
        sides = {"en": _lines(english, "en", part), "tr": _lines(turkish, "tr", part)}
        ids = [[line for line in side if line.startswith(_SENTENCE_ID)] for side in sides.values()]
        if ids[0] != ids[1]:
            raise PreparationError(
                f"{english} and {turkish} have different sentences in {part}; "
                "check out the same release of both"
            )
        for language, lines in sides.items():
            text = files[f"{part}.{language}"] = []
            trees = files[f"{part}.{language}.conllu"] = []
            for block in (block for filled, block in groupby(lines, bool) if filled):
                words = [_word(line) for line in block if line.partition("\t")[0].isdecimal()]
                text.append(" ".join(word[1] for word in words))
                trees += [*map("\t".join, words), ""]
    return files


def _word(line: str) -> list[str]:
    number, form, _, upos, _, _, head, relation, _, _ = line.split("\t")
    # Python would lower İ to an i with a second dot.
    form = form.replace("İ", "i").lower()
    return [number, form, "_", upos, "_", "_", head, relation, "_", "_"]


def _lines(checkout: Path, language: str, part: str) -> list[str]:
    name = checkout.name.rpartition("-")[2].lower()
    path = checkout / f"{language}_{name}-ud-{part}.conllu"
    lines = read_lines(path)
    for number, line in enumerate(lines, 1):
        if line and not line.startswith("#") and line.count("\t") != 9:
            raise PreparationError(f"{path}:{number}: this is not CoNLL-U; restore the file")
    return lines
