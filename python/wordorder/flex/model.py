"""Tree-to-tree rules with flexible non-terminals (Richardson and others, 2016)."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from wordorder._native import call, ffi, lib
from wordorder._progress import Progress
from wordorder.core.model import Model
from wordorder.errors import InputError, check_range
from wordorder.flex.weights import DEFAULT_WEIGHTS, as_vector, by_feature
from wordorder.formats._corpus import Corpus, read_bitext
from wordorder.formats._streams import FilePath
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike
from wordorder.lm.estimation import write_language_model
from wordorder.lm.language_model import LanguageModel
from wordorder.tuning import Weights

LM_ORDER, RULE_SIZE, MIN_COUNT = 5, 4, 2


class FlexModel(Model):
    """Rules, insertion statistics and a language model. A `FlexDecoder` translates with it."""

    _described_as = "a flex model, or -f and a moses.ini"

    @classmethod
    def train(
        cls,
        source: Iterable[SentenceLike],
        target: Iterable[SentenceLike],
        alignments: Alignments,
        *,
        lm: LanguageModel | FilePath | None = None,
        lm_order: int = LM_ORDER,
        lm_output: FilePath | None = None,
        rule_size: int = RULE_SIZE,
        min_count: int = MIN_COUNT,
        threads: int = 1,
        pass_over_limit: bool = False,
        progress: bool = False,
    ) -> FlexModel:
        """Learn from a bitext with trees on both sides.

        Unless `lm` gives a language model, one of `lm_order` is estimated from `target`. It is
        also written to `lm_output` as an ARPA file, for decoders that cannot read this model.

        A rule's source side has at most `rule_size` words and non-terminals. Unless it is just one
        or two words, it must occur `min_count` times.
        """
        if lm is not None and lm_output is not None:
            raise InputError(
                "only an estimated language model is written out; drop lm or lm_output"
            )
        check_range("lm_order", lm_order, 2, lib.WO_LM_MAX_ESTIMATED_ORDER)
        check_range("rule_size", rule_size, 1, lib.WO_FLEX_MAX_PATTERN)
        check_range("min_count", min_count, 1, 2**31)
        check_range("threads", threads, 1, 1024)
        mining = rule_size, min_count, threads
        weights = ffi.new("double[]", as_vector(DEFAULT_WEIGHTS))
        if lm is not None and not isinstance(lm, LanguageModel):
            lm = LanguageModel(lm, progress=progress)
        with Progress(progress) as bars:
            sides = read_bitext(source, target, alignments, bars, pass_over_limit=pass_over_limit)
            corpora = [side.pointer for side in sides]
            call(lib.wo_flex_check_bitext, *corpora)
            lm = lm or _estimate(sides[1], lm_order, lm_output, bars)
            options = ffi.new("wo_flex_options *", [mining, lm._pointer, weights, len(weights)])
            return cls._create(lib.wo_flex_train, *corpora, options, bars.pointer)

    @property
    def default_weights(self) -> Weights:
        """Those of the release that trained it, which a decoder uses unless it is given others."""
        count = ffi.new("size_t *")
        return by_feature(ffi.unpack(lib.wo_flex_default_weights(self._pointer, count), count[0]))


def _estimate(corpus: Corpus, order: int, path: FilePath | None, bars: Progress) -> LanguageModel:
    with TemporaryDirectory(prefix="wordorder-") as folder:
        path = path or Path(folder, "lm.arpa")
        write_language_model(corpus, path, order, bars)
        return LanguageModel(path)
