"""What the preorderers share: the calls that users make, and every output format."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, get_args

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import CData, call, ffi, lib, new_arena, string_of
from wordorder._parallel import ordered_map
from wordorder.core._corpus_run import write_corpus
from wordorder.core._pipeline_advice import suggesting_pipeline
from wordorder.core.model import Model
from wordorder.errors import InputError, check_choice, check_range, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._streams import OutputFile
from wordorder.formats.alignments import Alignments
from wordorder.formats.labelled import LABELLED_FORMATS
from wordorder.formats.orders import reorder
from wordorder.formats.sentence import SentenceLike, Sentences
from wordorder.reorder._preorder_job import PreorderJob

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from wordorder.core.cluster import Cluster
    from wordorder.formats.spans import KeptSpans, LabelSource

Output = Literal["text", "order", "conllu", "tree", "json", "moses", "factors", "columns", "jsonl"]
Item = TypeVar("Item")

log = logging.getLogger(__name__)


class Search(TypedDict, total=False):
    """Options of the search. The first two are for btg models, and the others for dep models.

    :param best_derivation: Take the order of the likeliest tree.
    :param beam: The width of the top-down search.
    :param initial_bound: The search's first bound, for each pair of siblings.
    :param node_limit: The most search nodes for a node of the tree.
    """

    best_derivation: bool
    beam: int
    initial_bound: float
    node_limit: int


@checked
@dataclass(frozen=True, eq=False)
class Preordering:
    """A sentence's new order. As a sequence, it is `order`.

    :param order: The source positions, from 0, in their new order. They index what was given, so
        they skip the space tokens of a spaCy document.
    :param tokens: The words in that order.
    :param score: The model's score. Higher is better.
    :param tree: The derivation, in brackets.
    """

    order: NDArray[np.int32]
    tokens: list[str]
    score: float
    tree: str = field(repr=False)
    # The length of a spaCy document whose space tokens `order` leaves out.
    _length: int | None = field(default=None, repr=False)

    def apply(self, values: Sequence[Item]) -> list[Item]:
        """Put labels, or anything else that goes with the tokens, in the new order.

        :param values: An item for each token, in the source order.
        """
        return reorder(values, self, self._length)

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, index: int) -> int:
        return int(self.order[index])

    def __iter__(self) -> Iterator[int]:
        return map(int, self.order)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Preordering):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return tuple(self), tuple(self.tokens), self.score, self.tree


@checked
class Preorderer(Model):
    """A model that puts a sentence's words into the target language's order."""

    _described_as = "a btg or dep model"

    def preorder(
        self, sentence: SentenceLike, *, keep_spans: KeptSpans = None, **search: Unpack[Search]
    ) -> Preordering:
        """The best order of a sentence.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        :param keep_spans: Spans that stay contiguous and in their order: (start, end) pairs counted
            from 0 and half open, ranges, spaCy spans, or a BIO label for each token. True takes a
            spaCy document's entities, or CoNLL-U's multiword tokens and the BIO labels in its MISC.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        return self.nbest(sentence, 1, keep_spans=keep_spans, **search)[0]

    def nbest(
        self,
        sentence: SentenceLike,
        k: int,
        *,
        keep_spans: KeptSpans = None,
        **search: Unpack[Search],
    ) -> list[Preordering]:
        """Up to `k` distinct orders, best first.

        :param sentence: A list of tokens, a `Sentence` or a spaCy document.
        :param k: The most orders to return.
        :param keep_spans: Spans that stay whole, as for `preorder`.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        from wordorder.formats.spans import joined_words, spans_to_keep

        batch, options = self._batch_of(sentence), self._options(search, k, trees=True)
        (length,) = batch.lengths()
        spaces = batch.space_tokens.get(0, [])
        spans = spans_to_keep(sentence, length, keep_spans, spaces)
        found = self._orders(batch, 0, options, joined_words(spans, length) if spans else None)
        return [_counting_spaces(each, spaces) for each in found]

    def preorder_example(
        self,
        example: Mapping[str, Any],
        *,
        keep_spans: bool | str = False,
        label_names: Sequence[str] | None = None,
        **search: Unpack[Search],
    ) -> dict[str, Any]:
        """Reorder `tokens` and every list parallel to it, and add `order`. It fits `datasets.map`.

        :param example: A mapping with `tokens`, or a batch that has a list for each field. Tags and
            trees come from `upos`, `xpos`, `head` and `deprel`, and heads are renumbered.
        :param keep_spans: The field whose BIO labels mark spans to keep whole, or True for all that
            have such labels.
        :param label_names: What each number means, if that field has numbers.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        from wordorder.formats._examples import Example, rows_of_batch
        from wordorder.formats.spans import labelled_spans

        source = _label_source(keep_spans, label_names)

        def reordered(fields: Mapping[str, Any]) -> dict[str, Any]:
            item = Example(fields)
            columns = item.labels(source) if source else []
            spans = [span for labels in columns for span in labelled_spans(labels)]
            order = list(self.preorder(item.sentence(), keep_spans=spans, **search))
            return {**item.reordered(order), "order": order}

        if (rows := rows_of_batch(example)) is None:
            return reordered(example)
        results = list(map(reordered, rows))
        return {name: [result[name] for result in results] for name in results[0]}

    def preorder_all(
        self,
        sentences: Sentences,
        *,
        keep_spans: bool = False,
        threads: int = DEFAULT_THREADS,
        **search: Unpack[Search],
    ) -> Iterator[Preordering]:
        """Stream each sentence's best order. `write_preordered` is faster for files.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param keep_spans: Keep each sentence's own spans whole: its entities, BIO labels and
            multiword tokens.
        :param threads: How many threads to use.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        from wordorder.reorder._batch_spans import own_joins

        options = self._options(search, 1, trees=True)
        source = _label_source(keep_spans, None)

        def preorder_batch(batch: Batch) -> list[Preordering]:
            joins = own_joins(batch, source) if source else [None] * len(batch)
            results = []
            for index, joined in enumerate(joins):
                (best,) = self._orders(batch, index, options, joined)
                results.append(_counting_spaces(best, batch.space_tokens.get(index)))
            return results

        for orders in ordered_map(preorder_batch, self._prepared(batches(sentences)), threads):
            yield from orders

    def write_preordered(
        self,
        sentences: Sentences,
        file: OutputFile,
        *,
        output: Output | None = None,
        nbest: int | None = None,
        keep_spans: bool | int | str = False,
        label_names: Sequence[str] | None = None,
        order_file: OutputFile | None = None,
        alignments: Alignments | None = None,
        links_file: OutputFile | None = None,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
        cluster: Cluster | None = None,
        **search: Unpack[Search],
    ) -> None:
        """Preorder a corpus into a file.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param file: A binary file or a path to write to.
        :param output: "text", "order", "conllu", "tree", "json", "moses" or "factors", as for the
            `preorder` command. By default it is text, but "columns" and "jsonl" stay as they came.
        :param nbest: List up to this many distinct orders of each sentence, with their scores.
        :param keep_spans: Keep spans whole. True takes the sentences' own, and a column's number
            from 1, a field's name or an attribute of MISC says where their BIO labels are.
        :param label_names: What each number means, if those labels are numbers.
        :param order_file: A binary file for each sentence's best order, for `write_restored`.
        :param alignments: Word links to rewrite to the new order.
        :param links_file: A binary file for the rewritten links.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param cluster: A Dask cluster to run on, instead of this process.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        given = getattr(sentences, "format", None)
        output = output or (given if given in LABELLED_FORMATS else "text")
        check_choice("output", output, get_args(Output))
        if output in LABELLED_FORMATS and output != given:
            raise InputError(f"only {output} can be written as {output}; give --format {output}")
        if output in LABELLED_FORMATS and nbest is not None:
            raise InputError(f"{output} cannot hold an n-best list; give --output json or text")
        needs_labels = output in LABELLED_FORMATS or (keep_spans and given in LABELLED_FORMATS)
        if cluster and (order_file or needs_labels):
            raise InputError(
                "a cluster carries no columns or JSON lines and writes no file of orders; "
                "use threads instead"
            )
        if (alignments is None) != (links_file is None):
            raise InputError("links to rewrite and a file for them go together; give both")
        options = self._options(search, 1 if nbest is None else nbest, trees=output == "tree")
        keep = _label_source(keep_spans, label_names)
        job = PreorderJob(
            self, options, output, nbest is not None, pass_over_limit, keep, order_file is not None
        )
        write_corpus(
            job,
            sentences,
            file,
            alignments,
            links_file,
            order_file=order_file,
            prepared=lambda work: self._prepared(suggesting_pipeline(self, work)),
            threads=threads,
            pass_over_limit=pass_over_limit,
            cluster=cluster,
        )
        if keep and not cluster and "spans" not in job.seen:
            log.warning("no span of two or more words was found, so there was none to keep whole")

    def _options(self, search: Search, nbest: int, *, trees: bool) -> dict[str, Any]:
        """The fields of a `wo_preorder_options`."""
        options: dict[str, Any] = {name: value for name, value in search.items() if value}
        for name, value in options.items():
            if name not in _SEARCH_OPTIONS[self.kind]:
                raise InputError(f"{name} is not an option of a {self.kind} model; leave it out")
            check_range(name, value, 0, _SEARCH_OPTIONS[self.kind][name])
            if name != "initial_bound" and value % 1:
                raise wrong_kind(name, value, "a whole number")
            options[name] = value if name == "initial_bound" else int(value)
        check_range("nbest", nbest, 1, lib.WO_MAX_NBEST)
        if options:
            self._warn_of_idle_options(options, nbest)
        return {**options, "nbest": nbest, "trees": trees}

    def _warn_of_idle_options(self, options: Mapping[str, Any], nbest: int) -> None:
        """Say which options of this kind of model have no effect on this search."""

    def _orders(
        self, batch: Batch, index: int, options: dict[str, Any], joined: bytes | None = None
    ) -> list[Preordering]:
        import numpy as np

        arena, result = new_arena(), ffi.new("wo_preordering *")
        sentence = batch.sentence_pointer(index)
        settings = ffi.new("wo_preorder_options *", options)
        if joined:
            settings.joined = ffi.from_buffer("bool[]", joined)
        with batch.blaming(index):
            call(lib.wo_apply_preorder, self._pointer, sentence, settings, arena, result)
        words = [string_of(sentence.words[i]) for i in range(sentence.length)]

        def preordering(order: CData, tree: CData) -> Preordering:
            positions = ffi.unpack(order.positions, len(words))
            tokens = [words[position] for position in positions]
            return Preordering(np.array(positions, np.int32), tokens, order.score, string_of(tree))

        return [preordering(result.orders[k], result.trees[k]) for k in range(result.count)]


def _label_source(
    keep_spans: bool | int | str, label_names: Sequence[str] | None
) -> LabelSource | None:
    if keep_spans is False and label_names is None:
        return None
    from wordorder.formats.spans import LabelSource

    return LabelSource.of(keep_spans, label_names)


def _counting_spaces(found: Preordering, spaces: Sequence[int] | None) -> Preordering:
    if not spaces:
        return found
    import numpy as np

    length = len(found) + len(spaces)
    words = np.delete(np.arange(length, dtype=np.int32), spaces)
    return replace(found, order=words[found.order], _length=length)


# Each kind's options, with their highest values.
_SEARCH_OPTIONS = {
    "btg": {"best_derivation": 1, "beam": 10_000},
    "dep": {"initial_bound": 1, "node_limit": 2**62},
}
