"""The phrase-based decoder."""

from __future__ import annotations

import copy
import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer
from wordorder._parallel import ordered_map
from wordorder.errors import check_range
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch, link_list
from wordorder.formats._batching import batches
from wordorder.formats._streams import FilePath, OrPath, OutputFile, opened
from wordorder.formats.sentence import SentenceLike, Sentences
from wordorder.formats.sentences import as_moses_input
from wordorder.phrase._feature_input import search_for
from wordorder.phrase._overrides import with_overrides_applied
from wordorder.phrase._settings import UNLIMITED, warn_of_short_sections
from wordorder.phrase._system import Models, System
from wordorder.phrase.moses_ini import MosesConfig
from wordorder.tuning import Candidates, Weights
from wordorder.tuning.decoder import tune_decoder
from wordorder.tuning.rounds import NBEST

log = logging.getLogger(__name__)

# Batches are small, so that even a short input keeps every thread busy.
_BATCH_SIZE = 32


@dataclass(frozen=True)
class Translation:
    """A phrase-based decoder's derivation of one sentence.

    :param tokens: The target words.
    :param score: The weighted sum of the features.
    :param features: Each feature's unweighted scores, by name.
    :param segments: Each phrase's source and target positions, in target order.
    :param links: The word links, as (source, target) pairs counted from 0.
    """

    tokens: list[str]
    score: float
    features: dict[str, tuple[float, ...]]
    segments: list[tuple[range, range]]
    links: list[tuple[int, int]]


@checked
class PhraseDecoder:
    """Translates as Moses does with the same configuration. Threads may share it.

    :param config: A `MosesConfig`, or the path of a moses.ini.
    :param encoding: The encoding of any file of the configuration that is not Unicode.
    :param progress: Show progress bars on standard error.
    """

    def __init__(
        self, config: MosesConfig | FilePath, *, encoding: str | None = None, progress: bool = False
    ) -> None:
        if not isinstance(config, MosesConfig):
            config = MosesConfig.read(config, encoding=encoding)
        config = with_overrides_applied(config)
        warn_of_short_sections(config)
        self._system = System(config, Models(config, encoding, progress, reusable={}))

    def __repr__(self) -> str:
        return f"<PhraseDecoder of {self.config._name}: {', '.join(self.weights)}>"

    @property
    def config(self) -> MosesConfig:
        """The configuration that it translates with."""
        return self._system.config

    @property
    def weights(self) -> Weights:
        """Each feature's weights, by name."""
        return self.config.weights

    @property
    def fixed(self) -> frozenset[str]:
        """The features whose weights are not for tuning."""
        return self.config.fixed

    def with_config(self, config: OrPath[MosesConfig]) -> PhraseDecoder:
        """A decoder for another configuration. It reads only the files that this one has not.

        :param config: The other configuration.
        """
        config = with_overrides_applied(opened(config))
        return self._changed(config, self._system.models.for_another(config))

    def with_weights(self, weights: Mapping[str, Iterable[float]]) -> PhraseDecoder:
        """The same decoder with other weights. Nothing is read again.

        :param weights: Weights by feature name. Features that are not named keep theirs.
        """
        return self._changed(self.config.with_weights(weights), self._system.models)

    def translate(self, sentence: SentenceLike) -> Translation:
        """The best translation of a sentence.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        """
        return self.nbest(sentence, 1)[0]

    def nbest(self, sentence: SentenceLike, k: int, *, distinct: bool = True) -> list[Translation]:
        """Up to `k` derivations, best first.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        :param k: The most derivations to return.
        :param distinct: Keep only the best derivation of each text.
        """
        check_range("k", k, 1, UNLIMITED)
        batch, found = Batch.of([sentence]), ffi.new("wo_phrase_derivation **")
        listing = lib.WO_PHRASE_LIST_DISTINCT if distinct else lib.WO_PHRASE_LIST_ALL
        translations: list[Translation] = []
        with search_for(self._system, batch) as search:
            call(lib.wo_phrase_decode, search, batch.sentence_pointer(0), ffi.NULL, listing)
            for _ in range(k):
                call(lib.wo_phrase_next_derivation, search, found)
                if not found[0]:
                    break
                translations.append(self._translation(found[0]))
        return translations

    def translate_all(
        self, sentences: Sentences, *, threads: int = DEFAULT_THREADS
    ) -> Iterator[list[str]]:
        """Stream the tokens of each sentence's best translation.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param threads: How many threads to use.
        """
        for texts, _, _ in self._lists(sentences, 1, threads):
            yield from (text.split(" ") if text else [] for text in texts)

    def candidates(
        self,
        sentences: Sentences,
        nbest: int = NBEST,
        *,
        threads: int = DEFAULT_THREADS,
    ) -> Iterator[Candidates]:
        """Stream each sentence's distinct translations, in the columns of `weights`.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param nbest: The most translations of a sentence.
        :param threads: How many threads to use.
        """
        import numpy as np

        for texts, scores, counts in self._lists(sentences, nbest, threads):
            features = np.frombuffer(scores, np.float32).reshape(len(texts), -1)
            start = 0
            for count in counts:
                yield Candidates(texts[start : start + count], features[start : start + count])
                start += count

    tune = tune_decoder

    def write_translations(
        self,
        sentences: Sentences,
        file: OutputFile | None,
        *,
        nbest_file: OutputFile | None = None,
        nbest: int = 100,
        distinct: bool = False,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
    ) -> int:
        """Write the best translations and the n-best lists as Moses does. Returns their number.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param file: A binary file for the best translations, or None.
        :param nbest_file: A binary file for the n-best lists, if they are wanted.
        :param nbest: The most entries in a list.
        :param distinct: List only the best derivation of each text.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        """
        check_range("nbest", nbest, 1, UNLIMITED)
        settings = self._system.settings
        request = _Request(
            self._system,
            self._system.features.listed,
            nbest=nbest if nbest_file else 0,
            distinct=distinct,
            pass_over_limit=pass_over_limit,
            nbest_segmentation=settings.include_segmentation_in_n_best,
            nbest_links=settings.print_alignment_info_in_n_best,
            best_segmentation=settings.report_segmentation,
            best_links=settings.print_alignment_info,
        )
        source = batches(as_moses_input(sentences), size=_BATCH_SIZE, any_line=pass_over_limit)
        total = total_passed = 0
        for best, lists, count, passed in ordered_map(request.write, source, threads):
            for destination, text in ((opened(nbest_file), lists), (opened(file), best)):
                if destination:
                    destination.write(text)
                    destination.flush()
            total += count
            total_passed += passed
        if total_passed:
            log.warning("sentences copied through for being over a limit: %d", total_passed)
        return total

    def _changed(self, config: MosesConfig, models: Models) -> PhraseDecoder:
        other = copy.copy(self)
        other._system = System(config, models)
        return other

    def _lists(
        self, sentences: Sentences, nbest: int, threads: int
    ) -> Iterator[tuple[list[str], bytes, list[int]]]:
        check_range("nbest", nbest, 1, UNLIMITED)
        request = _Request(self._system, self._system.features.columns, nbest=nbest, distinct=True)
        return ordered_map(
            request.collect, batches(as_moses_input(sentences), size=_BATCH_SIZE), threads
        )

    def _translation(self, found: CData) -> Translation:
        # A space follows every word, the last one too.
        tokens = bytes_of(found.text).decode().split(" ")[:-1]
        features = {
            name: tuple(found.scores[column] for column in columns)
            for name, columns in self._system.features.columns.items()
        }
        segments = [
            (range(s.source_begin, s.source_end), range(s.target_begin, s.target_end))
            for s in found.segments[0 : found.segment_count]
        ]
        links = sorted(link_list(found.links, found.link_count))
        return Translation(tokens, found.score, features, segments, links)


class _Request:
    """What to make of each batch: a `wo_phrase_request` that reports the features in `names`."""

    def __init__(self, system: System, names: Iterable[str], **fields: object) -> None:
        self._system = system
        self._labelled = [
            (column, ffi.new("char[]", (" " if index else f" {name}= ").encode()))
            for name in names
            for index, column in enumerate(system.features.columns[name])
        ]
        self._columns = ffi.new("wo_phrase_reported_column[]", self._labelled)
        self._pointer = ffi.new(
            "wo_phrase_request *",
            {"columns": self._columns, "column_count": len(self._columns), **fields},
        )

    def write(self, batch: Batch) -> tuple[bytes, bytes, int, int]:
        """The best translations, the n-best lists, and how many sentences were read and copied."""
        best, lists, passed = new_buffer(), new_buffer(), ffi.new("size_t *")
        with search_for(self._system, batch) as search:
            call(
                lib.wo_phrase_write_translations,
                search,
                batch.pointer,
                self._pointer,
                best,
                lists,
                passed,
            )
        return bytes_of(best), bytes_of(lists), len(batch), passed[0]

    def collect(self, batch: Batch) -> tuple[list[str], bytes, list[int]]:
        """Every entry's text and scores, and the length of each sentence's list."""
        texts, scores, counts = new_buffer(), new_buffer(), ffi.new("size_t[]", len(batch))
        with search_for(self._system, batch) as search:
            call(
                lib.wo_phrase_list_translations,
                search,
                batch.pointer,
                self._pointer,
                texts,
                scores,
                counts,
            )
        return bytes_of(texts).decode().split("\n")[:-1], bytes_of(scores), list(counts)
