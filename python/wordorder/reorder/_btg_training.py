"""The passes of training a btg model, and choosing among them."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from wordorder._native import CData, call, create, ffi, lib
from wordorder._progress import Progress
from wordorder.core.order_metrics import score_orders
from wordorder.errors import InputError
from wordorder.formats._batching import batches
from wordorder.formats._corpus import Corpus
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import SentenceLike, Sentences
from wordorder.reorder._held_back import judge_orders, judge_preorderer, train_and_try
from wordorder.reorder.preorderer import Preorderer

P = TypeVar("P", bound=Preorderer)

log = logging.getLogger(__name__)


class DevSet:
    """Checked as it is read, so that a fault in it does not cost a pass of training."""

    def __init__(
        self,
        sentences: Sentences,
        alignments: Alignments,
        corpus: Corpus,
        pass_over_limit: bool,
    ) -> None:
        needs = lib.wo_corpus_annotations(corpus.pointer)
        self._sentences: list[SentenceLike] = []
        self._alignments: list[list[tuple[int, int]]] = []
        for batch in batches(sentences, alignments, any_line=pass_over_limit):
            for index, sentence in enumerate(batch):
                if pass_over_limit and len(sentence) > lib.WO_MAX_WORDS:
                    continue
                with batch.blaming(index):
                    call(lib.wo_check_sentence, batch.sentence_pointer(index), needs)
                self._sentences.append(sentence)
                self._alignments.append(batch.links(index))

    def tau(self, model: Preorderer, stage: str) -> float:
        scores = score_orders(self._alignments, model.preorder_all(self._sentences))
        log.info("%s, dev set: %s", stage, scores)
        return scores.tau or 0

    def judged(self, model: P) -> P:
        scores = judge_orders(model, self._sentences, self._alignments, "dev")
        return model._recording(held_back=scores)


class _TrainerFunctions(NamedTuple):
    """The C type and the functions of one method's trainer."""

    c_type: str
    new: CData
    train_pass: CData
    trained_model: CData
    free: CData


_TRAINERS = {
    "crf": _TrainerFunctions(
        "wo_crf_trainer",
        lib.wo_crf_trainer_new,
        lib.wo_crf_train_pass,
        lib.wo_crf_trained_model,
        lib.wo_crf_trainer_free,
    ),
    "pa": _TrainerFunctions(
        "wo_pa_trainer",
        lib.wo_pa_trainer_new,
        lib.wo_pa_train_pass,
        lib.wo_pa_trained_model,
        lib.wo_pa_trainer_free,
    ),
}


@dataclass
class Training(Generic[P]):
    """`settings` are for the trainer in C, and `options` are for the model's record."""

    model_class: type[P]
    method: str
    corpus: Corpus
    classes: CData
    settings: Mapping[str, int]
    options: Mapping[str, object]
    progress: Progress
    _reported: bool = False

    @property
    def _functions(self) -> _TrainerFunctions:
        return _TRAINERS[self.method]

    def run(self, dev_set: DevSet | None, *, hold_back: bool) -> P:
        if dev_set:
            return dev_set.judged(self._train(self.corpus, dev_set))
        if hold_back:
            return train_and_try(self.corpus, self._train, judge_preorderer)
        return self._train(self.corpus)

    def _train(self, part: Corpus, dev_set: DevSet | None = None) -> P:
        trainer, passes = self._new_trainer(part), self.settings["passes"]
        best, best_tau = None, 0.0
        for number in range(1, passes + 1):
            stage = f"pass {number} of {passes}"
            call(self._functions.train_pass, trainer, stage.encode(), self.progress.pointer)
            if dev_set:
                self.progress.close()
                model = self._model(trainer)
                tau = dev_set.tau(model, stage)
                if tau >= best_tau:
                    best, best_tau = model, tau
        self.progress.close()
        return best or self._model(trainer)

    def _new_trainer(self, part: Corpus) -> CData:
        """The corpus and the classes must outlive the trainer, which does not copy them."""
        counts = ffi.new("wo_btg_sentence_counts *")
        trainer = create(
            self._functions.c_type,
            self._functions.new,
            part.pointer,
            self.classes,
            [self.settings],
            self.progress.pointer,
            counts,
            free=self._functions.free,
        )
        self.progress.close()
        _report(counts, len(part), quiet=self._reported)
        self._reported = True
        return trainer

    def _model(self, trainer: CData) -> P:
        model = self.model_class._create(self._functions.trained_model, trainer)
        return model._recording(self.corpus, options=self.options)


def _report(counts: CData, size: int, *, quiet: bool) -> None:
    reasons = {
        "with under two aligned words": counts.unlinked,
        "with under a third of the words aligned": counts.sparse,
        "unsortable": counts.unsortable,
        "outside BTG": counts.outside_btg,
    }
    dropped = ", ".join(f"{count} {reason}" for reason, count in reasons.items() if count)
    summary = f"{counts.kept} of {size} sentences kept; dropped: {dropped or 'none'}"
    if not counts.kept:
        raise InputError(f"there is nothing to learn from ({summary}); check the word links")
    if not quiet:
        log.info(summary)
