"""Extracting a phrase table and a lexicalised reordering table."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile

from wordorder._limits import MAX_COUNT
from wordorder._native import CData, bytes_of, call, create, ffi, lib, new_buffer
from wordorder._progress import Progress
from wordorder.errors import check_range
from wordorder.formats._corpus import Corpus
from wordorder.formats._gzip import table_writer
from wordorder.formats._streams import FilePath

# Occurrences of phrase pairs beyond this many bytes wait on disk.
_OCCURRENCE_BYTES = 256 << 20


@dataclass(frozen=True)
class Extraction:
    """The numbers of a `wo_phrase_extraction_options`."""

    max_length: int = 7
    min_count: int = 1
    max_translations: int = 20

    def __post_init__(self) -> None:
        check_range("max_phrase_length", self.max_length, 1, lib.WO_PHRASE_MAX_EXTRACTED_WORDS)
        check_range("min_count", self.min_count, 0, MAX_COUNT)
        check_range("max_translations", self.max_translations, 0, MAX_COUNT)


def write_phrase_tables(
    bitext: tuple[Corpus, Corpus],
    paths: tuple[FilePath, FilePath],
    extraction: Extraction,
    wanted: Corpus | None,
    progress: Progress,
) -> None:
    """Write the phrase table and the reordering table: all, or what `wanted` could use."""
    # The system's folder for temporary files may itself be in memory.
    with TemporaryFile(dir=Path(paths[0]).parent) as spill:
        fields = {**vars(extraction), "memory": _OCCURRENCE_BYTES, "spill_file": spill.fileno()}
        fields["wanted"] = ffi.NULL if wanted is None else wanted.pointer
        options = ffi.new("wo_phrase_extraction_options *", fields)
        arguments = bitext[0].pointer, bitext[1].pointer, options, progress.pointer
        pairs = create(
            "wo_phrase_pairs", lib.wo_phrase_extract, *arguments, free=lib.wo_phrase_pairs_free
        )
        _write_pairs(pairs, paths, progress)


def _write_pairs(pairs: CData, paths: tuple[FilePath, FilePath], progress: Progress) -> None:
    done, total = ffi.new("size_t *"), lib.wo_phrase_occurrence_count(pairs)
    with table_writer(paths[0]) as phrase_file, table_writer(paths[1]) as reordering_file:
        while done[0] < total:
            progress.report("writing phrases", done[0], total)
            phrases, reordering = new_buffer(), new_buffer()
            call(lib.wo_phrase_put_tables, pairs, done, phrases, reordering)
            phrase_file.write(bytes_of(phrases))
            reordering_file.write(bytes_of(reordering))
