"""Reading checkouts, and writing so that an interrupted run leaves nothing half done."""

from __future__ import annotations

import gzip
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import PREPARED_NOTE

# The lines of each file, by its name without ".gz".
Files = Mapping[str, list[str]]


class PreparationError(Exception):
    """Its message names the cause and a remedy."""


def checkout(checkouts: Path, repository: str) -> Path:
    folder = checkouts / repository.split("/")[1]
    if not folder.is_dir():
        raise PreparationError(f"{folder} is missing; clone {repository} from GitHub to there")
    return folder


def read_lines(path: Path) -> list[str]:
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        with opener(path, "rt", encoding="utf-8") as file:
            return [line.rstrip("\n") for line in file]
    except FileNotFoundError:
        raise PreparationError(f"{path} is missing; restore it") from None
    except (OSError, EOFError, UnicodeDecodeError) as error:
        raise PreparationError(f"{path} cannot be read ({error}); restore it") from None


def write_lines(path: Path, lines: Iterable[str]) -> None:
    """The gzipped file gets its name only when it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=path.parent) as scratch:
        partial = Path(scratch, path.name)
        with gzip.open(partial, "wt", encoding="utf-8") as file:
            file.writelines(f"{line}\n" for line in lines)
        partial.replace(path)


def write_folder(folder: Path, files: Files, note: str) -> None:
    """The folder gets its name only when it has all of `files`."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=folder.parent) as scratch:
        partial = Path(scratch, folder.name)
        for name, lines in files.items():
            write_lines(partial / f"{name}.gz", lines)
        (partial / PREPARED_NOTE).write_text(note)
        partial.replace(folder)
