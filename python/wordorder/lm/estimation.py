"""Estimating a language model."""

from __future__ import annotations

from wordorder._native import bytes_of, create, lib, new_buffer
from wordorder._progress import Progress
from wordorder.formats._corpus import Corpus
from wordorder.formats._gzip import table_writer
from wordorder.formats._streams import FilePath

_NGRAMS_AT_ONCE = 50_000


def write_language_model(corpus: Corpus, path: FilePath, order: int, progress: Progress) -> None:
    """An interpolated modified Kneser-Ney model, in ARPA format."""
    arguments = corpus.pointer, order, progress.pointer
    ngrams = create("wo_lm_ngrams", lib.wo_lm_kneser_ney, *arguments, free=lib.wo_lm_ngrams_free)
    count = lib.wo_lm_ngrams_count(ngrams)
    with table_writer(path) as file:
        for begin in range(0, count, _NGRAMS_AT_ONCE):
            progress.report("writing n-grams", begin, count)
            text = new_buffer()
            lib.wo_lm_put_arpa(ngrams, begin, min(begin + _NGRAMS_AT_ONCE, count), text)
            file.write(bytes_of(text))
