"""What the preorderers share: the calls that users make, and every output format."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, BinaryIO, Literal, TypedDict, get_args

from wordorder._native import CData, bytes_of, call, ffi, lib, new_arena, new_buffer, string_of
from wordorder._parallel import ordered_map
from wordorder.core._corpus_run import write_corpus
from wordorder.core._job import Written
from wordorder.core.model import Model
from wordorder.errors import InputError, check_choice, check_range
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike
from wordorder.formats.spans import KeptSpans, joined_words, spans_to_keep

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from wordorder.core.cluster import Cluster

Output = Literal["text", "order", "conllu", "tree", "json", "moses", "factors"]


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


@dataclass(frozen=True, eq=False)
class Preordering:
    """A sentence's new order. As a sequence, it is `order`.

    :param order: The source positions, from 0, in their new order.
    :param tokens: The words in that order.
    :param score: The model's score. Higher is better.
    :param tree: The derivation, in brackets.
    """

    order: NDArray[np.int32]
    tokens: list[str]
    score: float
    tree: str = field(repr=False)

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
        batch, options = self._batch_of(sentence), self._options(search, k, trees=True)
        (length,) = batch.lengths()
        if spans := spans_to_keep(sentence, length, keep_spans):
            options["joined"] = ffi.from_buffer("bool[]", joined_words(spans, length))
        return self._orders(batch, 0, options)

    def preorder_all(
        self, sentences: Iterable[SentenceLike], *, threads: int = 1, **search: Unpack[Search]
    ) -> Iterator[Preordering]:
        """Stream each sentence's best order. `write_preordered` is faster for files.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param threads: How many threads to use.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        options = self._options(search, 1, trees=True)

        def preorder_batch(batch: Batch) -> list[Preordering]:
            return [self._orders(batch, index, options)[0] for index in range(len(batch))]

        for orders in ordered_map(preorder_batch, self._prepared(batches(sentences)), threads):
            yield from orders

    def write_preordered(
        self,
        sentences: Iterable[SentenceLike],
        file: BinaryIO,
        *,
        output: Output = "text",
        nbest: int | None = None,
        alignments: Alignments | None = None,
        links_file: BinaryIO | None = None,
        threads: int = 1,
        pass_over_limit: bool = False,
        cluster: Cluster | None = None,
        **search: Unpack[Search],
    ) -> None:
        """Preorder a corpus into a file.

        :param sentences: Each a list of tokens, a `Sentence` or a spaCy document.
        :param file: A binary file to write to.
        :param output: "text", "order", "conllu", "tree", "json", "moses" or "factors", as for the
            `preorder` command.
        :param nbest: List up to this many distinct orders of each sentence, with their scores.
        :param alignments: Word links to rewrite to the new order.
        :param links_file: A binary file for the rewritten links.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param cluster: A Dask cluster to run on, instead of this process.
        :param search: For a btg model, `best_derivation` and `beam`; for a dep model,
            `initial_bound` and `node_limit`. `Search` describes them.
        """
        check_choice("output", output, get_args(Output))
        if (alignments is None) != (links_file is None):
            raise InputError("links to rewrite and a file for them go together; give both")
        options = self._options(search, 1 if nbest is None else nbest, trees=output == "tree")
        job = _PreorderJob(self, options, output, nbest is not None, pass_over_limit)
        write_corpus(
            job,
            sentences,
            file,
            alignments,
            links_file,
            prepared=self._prepared,
            threads=threads,
            pass_over_limit=pass_over_limit,
            cluster=cluster,
        )

    def _options(self, search: Search, nbest: int, *, trees: bool) -> dict[str, Any]:
        """The fields of a `wo_preorder_options`."""
        options: dict[str, Any] = {name: value for name, value in search.items() if value}
        for name, value in options.items():
            if name not in _SEARCH_OPTIONS[self.kind]:
                raise InputError(f"{name} is not an option of a {self.kind} model; leave it out")
            check_range(name, value, 0, _SEARCH_OPTIONS[self.kind][name])
        check_range("nbest", nbest, 1, lib.WO_MAX_NBEST)
        return {**options, "nbest": nbest, "trees": trees}

    def _orders(self, batch: Batch, index: int, options: dict[str, Any]) -> list[Preordering]:
        import numpy as np

        arena, result = new_arena(), ffi.new("wo_preordering *")
        sentence = batch.sentence_pointer(index)
        settings = ffi.new("wo_preorder_options *", options)
        with batch.blaming(index):
            call(lib.wo_apply_preorder, self._pointer, sentence, settings, arena, result)
        words = [string_of(sentence.words[i]) for i in range(sentence.length)]

        def preordering(order: CData, tree: CData) -> Preordering:
            positions = ffi.unpack(order.positions, len(words))
            tokens = [words[position] for position in positions]
            return Preordering(np.array(positions, np.int32), tokens, order.score, string_of(tree))

        return [preordering(result.orders[k], result.trees[k]) for k in range(result.count)]


# Each kind's options, with their highest values.
_SEARCH_OPTIONS = {
    "btg": {"best_derivation": 1, "beam": 10_000},
    "dep": {"initial_bound": 1, "node_limit": 2**62},
}


@dataclass(frozen=True)
class _PreorderJob:
    model: Preorderer
    options: dict[str, Any]
    output: Output
    as_list: bool
    pass_over_limit: bool

    def __call__(self, batch: Batch) -> Written:
        view = {"tree": lib.WO_VIEW_TREE, "json": lib.WO_VIEW_JSON}.get(self.output)
        layout = lib.WO_AS_TEXT if view else getattr(lib, f"WO_AS_{self.output.upper()}")
        run = ffi.new(
            "wo_preorder_run *",
            [
                self.options,
                view or lib.WO_VIEW_SENTENCE,
                layout,
                self.as_list,
                self.pass_over_limit,
            ],
        )
        text, links, passed = new_buffer(), new_buffer(), ffi.new("size_t *")
        call(lib.wo_preorder_batch, self.model._pointer, batch.pointer, run, text, links, passed)
        return Written(bytes_of(text), bytes_of(links), passed[0])
