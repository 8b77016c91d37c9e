"""The corpora that are published as tokenised text: tanaka and multi30k."""

from __future__ import annotations

import html
from pathlib import Path

from benchmarks.prepare.files import Files, PreparationError, read_lines
from benchmarks.prepare.parsing import JAPANESE_PIPELINE, load_parser

# The published dev and test sets have only 500 sentences each, so they gain the end of train.
_MORE_DEV, _MORE_TEST = 1000, 2500


def tanaka(checkout: Path) -> Files:
    """The Japanese is tokenised again, as its parser expects it."""
    tokenize = load_parser(JAPANESE_PIPELINE).make_doc
    files = {}
    for language in "en", "ja":
        train, dev, test = (
            read_lines(checkout / f"{part}.{language}") for part in ("train", "dev", "test")
        )
        kept = len(train) - _MORE_DEV - _MORE_TEST
        if kept <= 0:
            raise PreparationError(f"{checkout / f'train.{language}'} is cut short; restore it")
        parts = {
            "train": train[:kept],
            "dev": dev + train[kept:-_MORE_TEST],
            "test": test + train[-_MORE_TEST:],
        }
        for part, lines in parts.items():
            if language == "ja":
                lines = [" ".join(map(str, tokenize(line.replace(" ", "")))) for line in lines]
            files[f"{part}.{language}"] = lines
    return files


def multi30k(checkout: Path) -> Files:
    """Task 1's tokenised files, without Moses' escapes."""
    folder = checkout / "data" / "task1" / "tok"
    return {
        f"{part}.{language}": [
            " ".join(html.unescape(line).split())
            for line in read_lines(folder / f"{name}.lc.norm.tok.{language}")
        ]
        for part, name in {"train": "train", "dev": "val", "test": "test_2016_flickr"}.items()
        for language in ("en", "de")
    }
