"""Translating dependency trees with a flex model."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import CData, bytes_of, call, ffi, lib, new_buffer
from wordorder._parallel import ordered_map
from wordorder.core._corpus_run import write_corpus
from wordorder.core._job import Written
from wordorder.errors import check_choice, check_range
from wordorder.flex._search import (
    FIRST_RELEASE_SEARCH,
    RULE_LIMIT,
    decode,
    new_decoder,
    new_workspace,
)
from wordorder.flex.lattice import Lattice, Symbol, _symbol_of
from wordorder.flex.model import FlexModel
from wordorder.flex.weights import (
    GLUE_WEIGHTS,
    GROUPS,
    Group,
    by_feature,
    checked_weights,
)
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch, _unpack
from wordorder.formats._batching import batches
from wordorder.formats._streams import OrPath, OutputFile
from wordorder.formats.sentence import Sentence, SentenceLike, Sentences
from wordorder.lm.language_model import LanguageModel
from wordorder.tuning import Candidates, Weights
from wordorder.tuning.decoder import tune_decoder
from wordorder.tuning.rounds import NBEST

Output = Literal["text", "moses", "conllu"]

_MAX_BEAM = 10_000
_MAX_RULE_LIMIT = 10_000


@checked
@dataclass(frozen=True)
class TreeTranslation:
    """A flex decoder's translation of one sentence.

    :param tree: The target words, with their tags and dependency tree.
    :param score: The weighted sum of the features.
    :param features: Each feature's unweighted scores, by name.
    :param rules: The target sides of the rules that made it, from the top down.
    """

    tree: Sentence
    score: float
    features: Weights = field(repr=False)
    rules: Sequence[Sequence[Symbol]] = field(repr=False)

    @property
    def tokens(self) -> Sequence[str]:
        """The target words."""
        return self.tree.tokens

    def lattices(self, model: OrPath[FlexModel]) -> list[Lattice]:
        """The lattice of each of its rules.

        :param model: The model that gives the lattices' edges their features.
        """
        return [Lattice(rule, model=model) for rule in self.rules]


class MatchCounts(NamedTuple):
    """Counts of the rules that matched, and of the non-terminals in the best translations."""

    rules: int
    rules_with_flexible: int
    flexible: int
    fixed: int
    selected_flexible: int
    selected_fixed: int


@checked
@dataclass(frozen=True)
class FlexDecoder:
    """A model with its weights and search settings. It never changes, and threads may share it.

    :param model: The rules and statistics to translate with.
    :param weights: Weights by feature name. Features that are left out keep their defaults.
    :param lm: A language model to use instead of the model's own.
    :param glue: Use the paper's baseline, in which floating children take the rightmost position.
        It implies all of `without`.
    :param without: Groups of position features whose weights are set to zero.
    :param beam: How many hypotheses each stack takes. By default it is the model's own.
    :param rule_limit: How many rules are tried at each word.
    :param margin: A hypothesis is dropped if it trails the best by this times the sum of the
        weights' magnitudes. By default it is the model's own.
    """

    model: FlexModel
    weights: Mapping[str, Sequence[float]] = field(default_factory=dict, kw_only=True)
    lm: LanguageModel | None = field(default=None, kw_only=True)
    glue: bool = field(default=False, kw_only=True)
    without: Collection[Group] = field(default=(), kw_only=True)
    beam: int | None = field(default=None, kw_only=True)
    rule_limit: int = field(default=RULE_LIMIT, kw_only=True)
    margin: float | None = field(default=None, kw_only=True)
    _pointer: CData = field(init=False, repr=False, compare=False)

    if TYPE_CHECKING:
        # The constructor takes paths, but the fields hold what was opened.
        def __init__(
            self,
            model: OrPath[FlexModel],
            *,
            weights: Mapping[str, Sequence[float]] = ...,
            lm: OrPath[LanguageModel] | None = ...,
            glue: bool = ...,
            without: Collection[Group] = ...,
            beam: int | None = ...,
            rule_limit: int = ...,
            margin: float | None = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        for group in self.without:
            check_choice("a group of features", group, get_args(Group))
        default = self.model.info.get("search", FIRST_RELEASE_SEARCH)
        beam = default["beam"] if self.beam is None else self.beam
        margin = default["margin"] if self.margin is None else self.margin
        check_range("beam", beam, 1, _MAX_BEAM)
        check_range("rule_limit", self.rule_limit, 1, _MAX_RULE_LIMIT)
        check_range("margin", margin, 0, math.inf)
        chosen = self.model.default_weights | (GLUE_WEIGHTS if self.glue else {}) | {**self.weights}
        weights = {name: checked_weights(name, values) for name, values in chosen.items()}
        weights |= {name: (0.0,) * len(weights[name]) for name in self._unused}
        search = beam, self.rule_limit, margin, self.glue
        pointer = new_decoder(self.model._pointer, self.lm, weights, *search)
        object.__setattr__(self, "weights", weights)
        object.__setattr__(self, "beam", beam)
        object.__setattr__(self, "margin", margin)
        object.__setattr__(self, "_pointer", pointer)

    def __reduce__(self) -> tuple[Callable[[], FlexDecoder], tuple[()]]:
        settings = {each.name: getattr(self, each.name) for each in fields(self) if each.init}
        return partial(FlexDecoder, **settings), ()

    @property
    def fixed(self) -> frozenset[str]:
        """The features whose weights are not for tuning."""
        # Few sentences have a choice about unknown words, so tuning would learn only noise.
        return frozenset(["Unknown", *self._unused])

    def with_weights(self, weights: Mapping[str, Sequence[float]]) -> FlexDecoder:
        """The same decoder with other weights.

        :param weights: Weights by feature name. Features that are not named keep theirs.
        """
        return replace(self, weights={**self.weights, **weights})

    def translate(self, sentence: SentenceLike) -> TreeTranslation:
        """The best translation of a sentence.

        :param sentence: A `Sentence` with a tree, or a parsed spaCy document.
        """
        return self.nbest(sentence, 1)[0]

    def nbest(self, sentence: SentenceLike, k: int) -> list[TreeTranslation]:
        """Up to `k` translations with distinct words, best first.

        :param sentence: A `Sentence` with a tree, or a parsed spaCy document.
        :param k: The most translations to return.
        """
        check_range("nbest", k, 1, lib.WO_MAX_NBEST)
        found = decode(self._workspace(), self.model._batch_of(sentence), k, rules=True)
        return [_translation(one) for one in next(found)]

    def translate_all(
        self, sentences: Sentences, *, threads: int = DEFAULT_THREADS
    ) -> Iterator[TreeTranslation]:
        """Stream each sentence's best translation. `write_translations` is faster for files.

        :param sentences: The source sentences, with trees.
        :param threads: How many threads to use.
        """

        def translate_batch(batch: Batch) -> list[TreeTranslation]:
            return [
                _translation(found[0]) for found in decode(self._workspace(), batch, 1, rules=True)
            ]

        return chain.from_iterable(ordered_map(translate_batch, self._batches(sentences), threads))

    def write_translations(
        self,
        sentences: Sentences,
        file: OutputFile,
        *,
        output: Output = "text",
        nbest: int | None = None,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
    ) -> None:
        """Translate a corpus into a file.

        :param sentences: The source sentences, with trees.
        :param file: A binary file or a path to write to.
        :param output: "text", "moses" for text escaped for Moses, or "conllu" for the target trees.
        :param nbest: Write lists of up to this many distinct translations, in Moses' format.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        """
        check_choice("output", output, get_args(Output))
        check_range("nbest", 1 if nbest is None else nbest, 1, lib.WO_MAX_NBEST)
        layout = getattr(lib, f"WO_AS_{output.upper()}")
        labels = [
            ffi.NULL if name in self._unused else ffi.new("char[]", b"" if i else name.encode())
            for name, values in self.weights.items()
            for i in range(len(values))
        ]

        def job(batch: Batch) -> Written:
            label_array = ffi.new("char *[]", labels) if nbest else ffi.NULL
            run = ffi.new("wo_flex_run *", [layout, nbest or 1, label_array, pass_over_limit])
            text, passed = new_buffer(), ffi.new("size_t *")
            call(lib.wo_flex_translate_batch, self._workspace(), batch.pointer, run, text, passed)
            return Written(bytes_of(text), passed=passed[0])

        write_corpus(
            job,
            sentences,
            file,
            prepared=self.model._prepared,
            threads=threads,
            pass_over_limit=pass_over_limit,
        )

    def candidates(
        self,
        sentences: Sentences,
        nbest: int = NBEST,
        *,
        threads: int = DEFAULT_THREADS,
    ) -> Iterator[Candidates]:
        """Stream each sentence's distinct translations, in the columns of `weights`.

        :param sentences: The source sentences, with trees.
        :param nbest: The most translations of a sentence.
        :param threads: How many threads to use.
        """
        check_range("nbest", nbest, 1, lib.WO_MAX_NBEST)

        def list_candidates(batch: Batch) -> list[Candidates]:
            lists = decode(self._workspace(), batch, nbest, rules=False)
            return [_candidates(found) for found in lists]

        return chain.from_iterable(ordered_map(list_candidates, self._batches(sentences), threads))

    tune = tune_decoder

    def count_matches(self, sentences: Sentences) -> MatchCounts:
        """How many of the rules and non-terminals are flexible, as in the paper's Table 3.

        :param sentences: The source sentences, with trees.
        """
        workspace = self._workspace()
        selected_flexible = selected = 0
        for batch in self._batches(sentences):
            for found in decode(workspace, batch, 1, rules=True):
                kinds = [symbol.kind for rule in _translation(found[0]).rules for symbol in rule]
                selected_flexible += kinds.count("flexible")
                selected += kinds.count("flexible") + kinds.count("fixed")
        counts = lib.wo_flex_workspace_counts(workspace)
        matched = counts.rules, counts.rules_with_flexible, counts.flexible, counts.fixed
        return MatchCounts(*matched, selected_flexible, selected - selected_flexible)

    @property
    def _unused(self) -> list[str]:
        return [name for group, name in GROUPS.items() if self.glue or group in self.without]

    def _batches(self, sentences: Sentences) -> Iterator[Batch]:
        return self.model._prepared(batches(sentences))

    def _workspace(self) -> CData:
        return new_workspace(self._pointer)


def _translation(found: CData) -> TreeTranslation:
    words, length = found.sentence, found.sentence.length
    tree = Sentence(
        _unpack(words.words, length) or [],
        tags=_unpack(words.tags, length) or [],
        heads=[words.heads[i] for i in range(length)],
        relations=_unpack(words.relations, length) or [],
    )
    features = by_feature(ffi.unpack(found.features, lib.WO_FLEX_FEATURES))
    used = (found.rules[r] for r in range(found.rule_count))
    rules = [tuple(map(_symbol_of, rule.symbols[0 : rule.symbol_count])) for rule in used]
    return TreeTranslation(tree, found.score, features, rules)


def _candidates(found: CData) -> Candidates:
    import numpy as np

    texts, features = new_buffer(), new_buffer()
    lib.wo_flex_put_candidates(found, len(found), texts, features)
    matrix = np.frombuffer(bytes_of(features), np.float32).reshape(len(found), -1)
    return Candidates(bytes_of(texts).decode().split("\n")[:-1], matrix)
