"""Back-off n-gram language models."""

from __future__ import annotations

from collections.abc import Iterable

from wordorder._native import ffi, lib
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._model_files import LANGUAGE_MODEL, read_model_file
from wordorder.formats._streams import FilePath


@checked
class LanguageModel:
    """A back-off n-gram language model.

    :param path: An ARPA file, which may be compressed.
    :param encoding: The file's encoding, if it is not Unicode.
    :param progress: Show progress bars on standard error.
    """

    def __init__(
        self, path: FilePath, *, encoding: str | None = None, progress: bool = False
    ) -> None:
        self._pointer = read_model_file(LANGUAGE_MODEL, path, encoding=encoding, progress=progress)

    def __repr__(self) -> str:
        return f"<LanguageModel of order {self.order}>"

    @property
    def order(self) -> int:
        """The length of its longest n-grams."""
        return int(self._pointer.order)

    def score(self, tokens: Iterable[str], *, begins: bool = True, ends: bool = True) -> float:
        """The log10 probability of a sentence or phrase.

        :param tokens: Its words.
        :param begins: Score them after <s>.
        :param ends: Score </s> after them.
        """
        if isinstance(tokens, str):
            raise InputError("a sentence is a list of tokens, not a string; call .split() on it")
        line = ffi.from_buffer(" ".join(tokens).encode())
        return float(lib.wo_lm_score_line(self._pointer, (line, len(line)), begins, ends))
