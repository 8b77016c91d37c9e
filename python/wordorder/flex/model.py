"""Tree-to-tree rules with flexible non-terminals (Richardson and others, 2016)."""

from __future__ import annotations

import logging
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from wordorder._limits import DEFAULT_THREADS, MAX_COUNT, MAX_THREADS
from wordorder._native import call, ffi, lib
from wordorder._progress import Progress
from wordorder.core._tokenisation import check_tokenisation
from wordorder.core.model import Model
from wordorder.errors import InputError, check_range
from wordorder.flex._calibration import Pairs, calibrated_word_penalty
from wordorder.flex._search import BEAM, MARGIN
from wordorder.flex.weights import DEFAULT_WEIGHTS, as_vector, by_feature
from wordorder.formats._arguments import checked
from wordorder.formats._corpus import Corpus, TagColumn, read_bitext
from wordorder.formats._streams import FilePath
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.lm.estimation import write_language_model
from wordorder.lm.language_model import LanguageModel
from wordorder.tuning import Weights

LM_ORDER = 5
RULE_SIZE = 4
MIN_COUNT = 2
# A tenth of the pairs is held back to calibrate the length on, within these limits.
_MIN_HELD_BACK, _MAX_HELD_BACK = 20, 250
# A smaller corpus would miss those pairs, so its model is trained again with them.
_RETRAINING_LIMIT = 100 * _MAX_HELD_BACK

log = logging.getLogger(__name__)


@checked
class FlexModel(Model):
    """Rules, insertion statistics and a language model. A `FlexDecoder` translates with it."""

    _described_as = "a flex model, or -f and a moses.ini"

    @classmethod
    def train(
        cls,
        source: Sentences,
        target: Sentences,
        alignments: Alignments,
        *,
        lm: LanguageModel | FilePath | None = None,
        lm_order: int = LM_ORDER,
        lm_output: FilePath | None = None,
        rule_size: int = RULE_SIZE,
        min_count: int = MIN_COUNT,
        tags: TagColumn | None = None,
        threads: int = DEFAULT_THREADS,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> FlexModel:
        """Learn from a bitext, and calibrate the default weights to its length.

        :param source: The source sentences, with trees.
        :param target: Their translations, as plain tokens or with trees.
        :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
        :param lm: A language model or its ARPA file. By default one is estimated from `target`.
        :param lm_order: The longest n-gram of the estimated language model.
        :param lm_output: Where to write that model as an ARPA file, for decoders that cannot read a
            flex model.
        :param rule_size: The most words and non-terminals on a rule's source side.
        :param min_count: How often a source side must occur, unless it is just one or two words.
        :param tags: The column of CoNLL-U to take the source's tags from, "upos" or "xpos".
            By default it is XPOS, or UPOS where there is none. The model goes on reading the same
            column.
        :param threads: How many threads to use.
        :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of
            raising `LimitError`.
        :param progress: Show progress bars on standard error.
        """
        if lm is not None and lm_output is not None:
            raise InputError(
                "only an estimated language model is written out; drop lm or lm_output"
            )
        check_range("lm_order", lm_order, 2, lib.WO_LM_MAX_ESTIMATED_ORDER)
        check_range("rule_size", rule_size, 1, lib.WO_FLEX_MAX_PATTERN)
        check_range("min_count", min_count, 1, MAX_COUNT)
        check_range("threads", threads, 1, MAX_THREADS)
        mining = rule_size, min_count, threads
        if lm is not None and not isinstance(lm, LanguageModel):
            lm = LanguageModel(lm, progress=progress)
        with Progress(progress) as bars:
            sides = read_bitext(
                source, target, alignments, bars, tags=tags, pass_over_limit=pass_over_limit
            )
            call(lib.wo_flex_check_source, sides[0].pointer)
            check_tokenisation(sides[0], "source")
            check_tokenisation(sides[1], "target")
            train = partial(cls._of_corpora, mining=mining, bars=bars)
            rest, pairs = _hold_back(*sides)
            once = not pairs or len(sides[0]) >= _RETRAINING_LIMIT
            lm = lm or _estimate((rest if once else sides)[1], lm_order, lm_output, bars)
            model = train(*rest, lm)
            calibration = model._calibration(pairs, rest[1], lm, bars) if pairs else {}
            if not once:
                model = train(*sides, lm)
        _warn_if_monotone(sides[0])
        recorded = {"rule_size": rule_size, "min_count": min_count, "lm_order": lm.order}
        # Recording copies the model, and by now that holds a language model of its own.
        del lm
        search = {"beam": BEAM, "margin": MARGIN}
        return model._recording(sides[0], options=recorded, search=search, **calibration)

    @classmethod
    def _of_corpora(
        cls,
        source: Corpus,
        target: Corpus,
        lm: LanguageModel,
        *,
        mining: tuple[int, int, int],
        bars: Progress,
    ) -> FlexModel:
        weights = ffi.new("double[]", as_vector(DEFAULT_WEIGHTS))
        options = ffi.new("wo_flex_options *", [mining, lm._pointer, weights, len(weights)])
        return cls._create(lib.wo_flex_train, source.pointer, target.pointer, options, bars.pointer)

    def _calibration(
        self, pairs: Pairs, other_text: Corpus, lm: LanguageModel, bars: Progress
    ) -> dict[str, float]:
        """The facts to record, from pairs that the model's rules have not seen."""
        if _has_seen(lm, pairs):
            lm = _estimate(other_text, min(lm.order, lib.WO_LM_MAX_ESTIMATED_ORDER), None, bars)
        return {"word_penalty": calibrated_word_penalty(self._pointer, lm, pairs, bars)}

    @property
    def default_weights(self) -> Weights:
        """Those that training chose, which a decoder uses unless it is given others."""
        count = ffi.new("size_t *")
        stored = by_feature(ffi.unpack(lib.wo_flex_default_weights(self._pointer, count), count[0]))
        penalty = self.info.get("word_penalty")
        return stored if penalty is None else stored | {"WordPenalty": (penalty,)}


def _hold_back(source: Corpus, target: Corpus) -> tuple[tuple[Corpus, Corpus], Pairs]:
    """Returns the rest of each side and the held-back pairs, which are none if few are linked."""
    count = min(len(source) // 10, _MAX_HELD_BACK)
    (source_rest, sources), (target_rest, targets) = source.split(count), target.split(count)
    pairs = [(s, t) for s, t in zip(sources, targets, strict=True) if s.tokens and t.tokens]
    linked = sum(bool(sources.links(index)) for index in range(count))
    if min(len(pairs), linked) < _MIN_HELD_BACK:
        return (source, target), []
    return (source_rest, target_rest), pairs


def _has_seen(lm: LanguageModel, pairs: Pairs) -> bool:
    """Tells whether the language model seems to have been trained on the pairs' targets."""
    known = words = 0
    for _, target in pairs:
        line = ffi.from_buffer(" ".join(target.tokens).encode())
        known += lib.wo_flex_count_known_ngrams(lm._pointer, (line, len(line)))
        words += len(target.tokens)
    return lm.order > 1 and known > 0.9 * words


def _warn_if_monotone(corpus: Corpus) -> None:
    """Rules move words only as the links do, so the links tell whether the model will."""
    _, sample = corpus.split(min(len(corpus), 500))
    crossed = 0
    for index in range(len(sample)):
        targets = [target for _, target in sample.links(index)]
        crossed += targets != sorted(targets)
    if crossed < 0.02 * len(sample):
        log.warning(
            "the model barely reorders: links cross in %d of %d training sentences; check the "
            "word links",
            *(crossed, len(sample)),
        )


def _estimate(corpus: Corpus, order: int, path: FilePath | None, bars: Progress) -> LanguageModel:
    with TemporaryDirectory(prefix="wordorder-") as folder:
        path = path or Path(folder, "lm.arpa")
        write_language_model(corpus, path, order, bars)
        return LanguageModel(path)
