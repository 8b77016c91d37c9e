"""Training data for a preorderer, by forced decoding of a bitext."""

from __future__ import annotations

import pickle
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Literal, get_args

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS
from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer
from wordorder._parallel import ordered_map
from wordorder._progress import Progress
from wordorder.errors import InputError, check_choice
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch, Links
from wordorder.formats._batching import batches, bitext_batches
from wordorder.formats._streams import OrPath, OutputFile, opened
from wordorder.formats.alignments import write_links
from wordorder.formats.sentence import Sentence, Sentences
from wordorder.formats.sentences import as_moses_input
from wordorder.phrase._feature_input import search_for
from wordorder.phrase._settings import UNLIMITED
from wordorder.phrase._system import System
from wordorder.phrase.decoder import PhraseDecoder

Filter = Literal["length", "phrases", "boilerplate", "resample"]
LinkKind = Literal["word", "phrase"]
FILTERS: tuple[Filter, ...] = get_args(Filter)

_LENGTHS = range(3, 51)
_MIN_PHRASES = 3


@checked
@dataclass(frozen=True)
class ForcedCorpus:
    """What `force` keeps, in the order of the input.

    :param dropped: How many sentences were not kept, by cause.
    """

    dropped: dict[str, int]
    # Pickled, a sentence and its links take a fraction of the memory.
    _pairs: list[bytes] = field(repr=False)

    def __len__(self) -> int:
        return len(self._pairs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ForcedCorpus):
            return NotImplemented
        if self.dropped != other.dropped or len(self) != len(other):
            return False
        # Equal pairs need not pickle to the same bytes.
        pairs = zip(self._pairs, other._pairs, strict=True)
        return all(pickle.loads(ours) == pickle.loads(theirs) for ours, theirs in pairs)

    @property
    def sentences(self) -> Iterator[Sentence]:
        """The source sentences."""
        return (pickle.loads(pair)[0] for pair in self._pairs)

    @property
    def alignments(self) -> Iterator[Links]:
        """Each sentence's links, from its forced derivation."""
        return (pickle.loads(pair)[1] for pair in self._pairs)

    def write(self, source_file: OutputFile, links_file: OutputFile) -> None:
        """Write the corpus. CoNLL-U stays CoNLL-U, and other annotations become Moses' factors.

        :param source_file: A binary file for the sentences.
        :param links_file: A binary file for their word links.
        """
        if any(sentence._conll for sentence in self.sentences):
            layout = lib.WO_AS_CONLLU
        elif any(
            sentence.tags or sentence.classes or sentence.heads for sentence in self.sentences
        ):
            layout = lib.WO_AS_FACTORS
        else:
            layout = lib.WO_AS_TEXT
        for batch in batches(self.sentences):
            text = new_buffer()
            lib.wo_put_batch(text, batch.pointer, layout)
            opened(source_file).write(bytes_of(text))
        write_links(self.alignments, opened(links_file))


@checked
def force(
    decoder: OrPath[PhraseDecoder],
    source: Sentences,
    target: Sentences,
    *,
    links: LinkKind = "word",
    min_count: int = 2,
    filters: Collection[Filter] = FILTERS,
    size: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int = DEFAULT_THREADS,
    pass_over_limit: bool = False,
    progress: bool = False,
) -> ForcedCorpus:
    """Find the best derivation of each sentence's own translation, and filter the results.

    :param decoder: A system that was trained on this bitext.
    :param source: The source sentences.
    :param target: Their translations.
    :param links: "word" takes the phrase table's word links, and "phrase" links all pairs of words
        in a phrase pair.
    :param min_count: Every phrase pair that was extracted this often is used, whatever the table
        limit.
    :param filters: The names of the filters to apply; by default, all of them.
    :param size: How many sentences resampling keeps; by default, half.
    :param seed: The same seed gives the same result.
    :param threads: How many threads to use.
    :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of raising
        `LimitError`.
    :param progress: Show progress bars on standard error.
    """
    from wordorder.phrase._filters import resampled, without_boilerplate

    check_choice("links", links, get_args(LinkKind))
    for name in filters:
        check_choice("a filter", name, FILTERS)
    if size is not None and (size < 1 or "resample" not in filters):
        raise InputError("size is that of the resampled corpus; give 1 or more, and resample")
    decoder = opened(decoder)
    models = decoder._system.models
    system = System(decoder.config, models, table_limit=UNLIMITED, min_count=min_count)
    if links == "word" and not lib.wo_phrase_table_has_links(models.table):
        raise system.features.table.error(
            "the phrase table has no word links; link whole phrases, with --links phrase"
        )
    job = _Forcing(system, links == "phrase", filters, pass_over_limit)
    bitext = bitext_batches(as_moses_input(source), target, any_line=pass_over_limit)
    pairs: list[bytes] = []
    dropped: Counter[str] = Counter()
    with Progress(progress) as bar:
        for outcomes in ordered_map(job, bitext, threads):
            pairs += (outcome for outcome in outcomes if isinstance(outcome, bytes))
            dropped.update(outcome for outcome in outcomes if isinstance(outcome, str))
            bar.report("forced decoding", len(pairs) + dropped.total())

    def only(corpus: ForcedCorpus, kept: Collection[int], cause: str) -> ForcedCorpus:
        counts = {**corpus.dropped, cause: len(corpus) - len(kept)}
        return ForcedCorpus(counts, [corpus._pairs[index] for index in kept])

    corpus = ForcedCorpus(dict(sorted(dropped.items())), pairs)
    if "boilerplate" in filters:
        kept = without_boilerplate(sentence.tokens for sentence in corpus.sentences)
        corpus = only(corpus, kept, "boilerplate")
    if "resample" in filters:
        lengths = [len(sentence) for sentence in corpus.sentences]
        corpus = only(corpus, resampled(lengths, size or (len(corpus) + 1) // 2, seed), "resample")
    return corpus


@dataclass(frozen=True)
class _Forcing:
    system: System
    whole_phrases: bool
    filters: Collection[Filter]
    pass_over_limit: bool

    def __call__(self, sides: tuple[Batch, Batch]) -> list[bytes | str]:
        """For each sentence, its pickle with its links, or why it was dropped."""
        with search_for(self.system, sides[0]) as search:
            return [self._outcome(search, *sides, index) for index in range(len(sides[0]))]

    def _outcome(self, search: CData, source: Batch, target: Batch, index: int) -> bytes | str:
        length, phrases = source.sentence_pointer(index).length, ffi.new("size_t *")
        if "length" in self.filters and length not in _LENGTHS:
            return "length"
        if self.pass_over_limit and length > lib.WO_MAX_WORDS:
            return "over the limit"
        sides = (source.pointer, target.pointer)
        call(lib.wo_phrase_force_links, search, *sides, index, self.whole_phrases, phrases)
        if not phrases[0]:
            return "no derivation"
        if "phrases" in self.filters and phrases[0] < _MIN_PHRASES:
            return "phrases"
        return pickle.dumps((source[index], source.links(index)))
