"""A system's folder, which remembers how each of its files was made."""

from __future__ import annotations

import hashlib
import json
import logging
import os
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from wordorder.errors import InputError
from wordorder.formats._atomic import atomic_write
from wordorder.formats._streams import FilePath, display_name

log = logging.getLogger(__name__)


class Folder:
    """The system is in `root`, and what it was made from in `work`."""

    def __init__(self, root: FilePath, own_names: Sequence[str]) -> None:
        self.root = Path(root)
        self.work = self.root / "work"
        self._record = self.work / "steps.json"
        if not self._record.is_file():
            self._claim([*own_names, self.work.name])
        try:
            self._done = dict(json.loads(self._record.read_bytes()))
        except (ValueError, TypeError):
            self._done = {}
        # A killed run may have left unfinished files.
        for name in (*own_names, self.work.name):
            inside = self.root.glob(f"{name}/.*.partial")
            for partial in (*inside, *self.root.glob(f".{name}.*.partial")):
                partial.unlink()

    def _claim(self, names: Iterable[str]) -> None:
        shown = display_name(self.root)
        for name in names:
            if os.path.lexists(self.root / name):
                raise InputError(
                    f"{shown}: the folder already holds a {name} that no system was built with; "
                    "choose a new folder"
                )
        try:
            self.work.mkdir(parents=True)
            self._record.touch()
        except OSError as error:
            raise InputError(
                f"{shown}: cannot make the folder: {error.strerror}; choose another path"
            ) from None

    def step(
        self,
        name: str,
        action: Callable[[], object],
        *,
        reads: Sequence[Path],
        writes: Sequence[Path],
        settings: object = None,
    ) -> None:
        """Run `action`, unless it has finished before with the same inputs and settings."""
        recipe = [version("wordorder"), repr(settings), *map(_digest, reads)]
        if self._done.get(name) == recipe and all(path.exists() for path in writes):
            log.info("%s: kept from the last run", name)
            return
        # Forget first: an interrupted action may leave some of its files new and some old.
        self._remember(name, None)
        log.info("%s", name)
        action()
        self._remember(name, recipe)

    def _remember(self, name: str, recipe: list[str] | None) -> None:
        self._done[name] = recipe
        with atomic_write(self._record) as file:
            file.write(json.dumps(self._done, indent=1).encode())


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()
