"""How close translations are to a reference: BLEU, chrF and RIBES, with significance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any

from wordorder._limits import DEFAULT_SEED, MAX_SEED
from wordorder._native import lib
from wordorder.errors import InputError, check_range
from wordorder.evaluation._ribes import ALPHA, BETA, sentence_ribes
from wordorder.formats._arguments import checked
from wordorder.formats._batch import Batch, link_array, link_list
from wordorder.formats._batching import _in_step, _name, batches
from wordorder.formats._streams import opened
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences

RESAMPLES = 1000


@dataclass(frozen=True)
class TranslationScores:
    """Percentages. The p-values are of the difference from the first system, which has none.

    :param bleu: Corpus BLEU.
    :param chrf: Corpus chrF.
    :param ribes: The mean of the sentences' RIBES, each against the reference that gives the best.
    :param length_ratio: Words in the translation, for each word in the reference.
    :param sentences: How many sentences were scored.
    :param signatures: How each metric was computed. Scores compare only if these are equal.
    :param bleu_p: The p-value of the difference in BLEU.
    :param ribes_p: The p-value of the difference in RIBES.
    """

    bleu: float
    chrf: float
    ribes: float
    length_ratio: float
    sentences: int
    signatures: dict[str, str]
    bleu_p: float | None = None
    ribes_p: float | None = None

    def __str__(self) -> str:
        def p(value: float | None) -> str:
            return "" if value is None else f" (p = {value:.3f})"

        return (
            f"BLEU {self.bleu:.2f}{p(self.bleu_p)}  chrF {self.chrf:.2f}  "
            f"RIBES {self.ribes:.2f}{p(self.ribes_p)}  length ratio {self.length_ratio:.3f}"
        )


@checked
def score_translations(
    reference: Sentences,
    *systems: Sentences,
    more_references: Iterable[Sentences] = (),
    resamples: int = RESAMPLES,
    seed: int = DEFAULT_SEED,
) -> list[TranslationScores]:
    """Score each system's tokenised translations, and test each later one against the first.

    :param reference: The right translations, tokenised.
    :param systems: Each system's translations of the same sentences.
    :param more_references: Further sets of right translations, each like `reference`. A sentence
        that one of them lacks is an empty line there.
    :param resamples: How many samples the paired bootstrap draws.
    :param seed: The same seed gives the same result.
    """
    check_range("resamples", resamples, 1, 10**7)
    check_range("seed", seed, 0, MAX_SEED)
    expected = _References(reference, more_references)
    outputs = [_Output(expected.tokens_of(system), expected.sentences) for system in systems]
    scores = [output.scores() for output in outputs]
    for index in range(1, len(outputs)):
        bleu_p, ribes_p = outputs[index].p_values(outputs[0], resamples, seed)
        scores[index] = replace(scores[index], bleu_p=bleu_p, ribes_p=ribes_p)
    return scores


@checked
def reordering_distances(alignments: Alignments) -> dict[int, int]:
    """How many target words come from a source word at each distance from the one before.

    1 is a step to a neighbour, and 0 a second word from the same source word. A target word comes
    from its first link; one with none is left out.

    :param alignments: Each sentence's word links, as (source, target) pairs counted from 0.
    """
    counts: Counter[int] = Counter()
    for pairs in map(link_array, opened(alignments)):
        links = link_list(pairs, len(pairs))
        source_of = {target: source for source, target in sorted(links, reverse=True)}
        visited = [source_of[target] for target in sorted(source_of)]
        counts.update(abs(b - a) for a, b in zip([-1, *visited], visited, strict=False))
    return dict(sorted(counts.items()))


class _References:
    """`sentences` holds the references of each sentence, less any that are empty beside others."""

    def __init__(self, sentences: Sentences, more: Iterable[Sentences]) -> None:
        self._name = _name(sentences)
        self._batches = list(batches(sentences, full=True))
        first = [sentence.tokens for batch in self._batches for sentence in batch]
        if not any(first):
            raise InputError(f"{self._name}: the reference has no words; give one line a sentence")
        self._words = dict.fromkeys(word for tokens in first for word in tokens)
        self._spellings = {lib.wo_word_hash(word.encode()): word for word in self._words}
        sets = [first]
        for other in more:
            sets.append(self.tokens_of(other))
            for word in dict.fromkeys(word for tokens in sets[-1] for word in tokens):
                self._spellings.setdefault(lib.wo_word_hash(word.encode()), word)
        self.sentences = [[*filter(None, each)] or [()] for each in zip(*sets, strict=True)]

    def tokens_of(self, system: Sentences) -> list[Sequence[str]]:
        """A decoder writes `&amp;` where the reference may have `&`, so spell as the reference."""

        @cache
        def spelt(word: str) -> str:
            if word in self._words:
                return word
            return self._spellings.get(lib.wo_word_hash(word.encode()), word)

        names = _name(system), self._name
        pairs: Iterable[tuple[Batch, object]] = _in_step(
            batches(system, full=True), iter(self._batches), names
        )
        return [[*map(spelt, sentence.tokens)] for batch, _ in pairs for sentence in batch]


class _Output:
    """A system's translations, with the statistics of each."""

    def __init__(
        self, hypotheses: list[Sequence[str]], references: list[list[Sequence[str]]]
    ) -> None:
        self._texts = [" ".join(tokens) for tokens in hypotheses]
        self._references = [[" ".join(tokens) for tokens in each] for each in references]
        # A sentence with an empty reference has no order to get right, and does not count.
        self._ribes_rows = [
            (max(sentence_ribes(hypothesis, one) for one in each), float(any(each)))
            for hypothesis, each in zip(hypotheses, references, strict=True)
        ]

    def scores(self) -> TranslationScores:
        from sacrebleu.metrics.bleu import BLEU
        from sacrebleu.metrics.chrf import CHRF

        metrics: dict[str, Any] = {"bleu": BLEU(tokenize="none", force=True), "chrf": CHRF()}
        # sacreBLEU takes a stream for each set of references, with None where a sentence has fewer.
        streams = list(zip_longest(*self._references))
        bleu, chrf = (m.corpus_score(self._texts, streams) for m in metrics.values())
        signatures = {name: str(metric.get_signature()) for name, metric in metrics.items()}
        count = signatures["bleu"].split("|")[0]
        return TranslationScores(
            bleu=bleu.score,
            chrf=chrf.score,
            ribes=_ribes_of([sum(column) for column in zip(*self._ribes_rows, strict=True)]),
            length_ratio=bleu.ratio,
            sentences=len(self._texts),
            signatures={**signatures, "ribes": f"{count}|case:mixed|alpha:{ALPHA}|beta:{BETA}"},
        )

    def p_values(self, baseline: _Output, resamples: int, seed: int) -> tuple[float, float]:
        from wordorder.evaluation._bootstrap import paired_p_value

        return (
            paired_p_value(baseline._bleu_rows, self._bleu_rows, _bleu_of, resamples, seed),
            paired_p_value(baseline._ribes_rows, self._ribes_rows, _ribes_of, resamples, seed),
        )

    @cached_property
    def _bleu_rows(self) -> list[list[int]]:
        from sacrebleu.metrics.bleu import BLEU

        metric = BLEU(tokenize="none", effective_order=True, smooth_method="none")
        pairs = zip(self._texts, self._references, strict=True)
        scores = (metric.sentence_score(text, references) for text, references in pairs)
        return [[*s.counts, *s.totals, s.sys_len, s.ref_len] for s in scores]


def _bleu_of(sums: list[float]) -> float:
    from sacrebleu.metrics.bleu import BLEU

    counts = [round(value) for value in sums]
    return BLEU.compute_bleu(counts[:4], counts[4:8], counts[8], counts[9], "exp").score


def _ribes_of(sums: list[float]) -> float:
    return 100 * sums[0] / max(sums[1], 1)
