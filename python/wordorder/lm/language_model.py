"""Back-off n-gram language models."""

from __future__ import annotations

from collections.abc import Iterable

from wordorder._native import ffi, lib
from wordorder.errors import InputError
from wordorder.formats._model_files import read_model_file
from wordorder.formats._streams import FilePath


class LanguageModel:
    """A model read from an ARPA file. C takes `_pointer`, a `wo_lm *`."""

    def __init__(
        self, path: FilePath, *, encoding: str | None = None, progress: bool = False
    ) -> None:
        self._pointer = read_model_file(
            "wo_lm", lib.wo_lm_read_arpa, path, encoding=encoding, progress=progress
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
