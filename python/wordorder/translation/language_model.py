"""Back-off n-gram language models."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from wordorder._native import create, ffi, lib
from wordorder._progress import Progress
from wordorder.errors import InputError
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath, display_name, open_file

_KENLM_MAGIC = b"mmap lm "


class LanguageModel:
    """A model read from an ARPA file. C takes `_pointer`, a `wo_lm *`."""

    def __init__(
        self, path: FilePath, *, encoding: str | None = None, progress: bool = False
    ) -> None:
        _refuse_binary(path)
        with Lines(path, encoding) as lines, Progress(progress) as bar:
            self._pointer = create(
                "wo_lm", lib.wo_lm_read_arpa, lines.pointer, bar.pointer, free=lib.wo_lm_free
            )

    @property
    def order(self) -> int:
        return int(self._pointer.order)

    def score(self, tokens: Iterable[str], *, begins: bool = True, ends: bool = True) -> float:
        """The log10 probability of `tokens`, after <s> if `begins` and with </s> if `ends`."""
        if isinstance(tokens, str):
            raise InputError("a sentence is a list of tokens, not a string; call .split() on it")
        line = ffi.from_buffer(" ".join(tokens).encode())
        return float(lib.wo_lm_score_line(self._pointer, (line, len(line)), begins, ends))


def _refuse_binary(path: FilePath) -> None:
    # Looking into a pipe would take its first bytes away.
    if not Path(path).is_file():
        return
    with open_file(path) as file:
        if file.read(len(_KENLM_MAGIC)) == _KENLM_MAGIC:
            raise InputError(
                f"{display_name(path)}: this is a binary KenLM model, which only KenLM reads; "
                "give the ARPA file that it was built from"
            )
