"""The main job from end to end: learn word order, reorder, and translate."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from wordorder.core.order_metrics import percentage, score_orders
from wordorder.demo import TRAINING_SENTENCES
from wordorder.demo.corpus import Part, read_part
from wordorder.demo.sample import write_sample
from wordorder.evaluation.edges import score_edges
from wordorder.evaluation.translation import score_translations
from wordorder.formats._arguments import checked
from wordorder.formats._streams import FilePath
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.reorder.btg import BtgPreorderer
from wordorder.reorder.dep.model import DependencyPreorderer
from wordorder.reorder.edges import EdgeModel
from wordorder.reorder.preorderer import Preorderer
from wordorder.system import build_system

EXAMPLES = 3
TUNING_ROUNDS = 6
MAX_DEV_SENTENCES = 500
MAX_TEST_SENTENCES = 1000
# This is wide enough for a verb to cross a clause.
DISTORTION_LIMIT = 15
_SAMPLE = (
    "a model-labelled sample of English and romanised Japanese, made by a small grammar.\n"
    "It is far easier than real text"
)


@checked
def run_demo(
    corpus: FilePath | None = None,
    *,
    sentences: int = TRAINING_SENTENCES,
    keep: FilePath | None = None,
) -> Iterator[str]:
    """Stream the demonstration's lines.

    :param corpus: A folder of real data, laid out like the sample that is used by default.
    :param sentences: The most sentences to train on.
    :param keep: A folder to leave the sample, models and systems in.
    """
    with tempfile.TemporaryDirectory(prefix="wordorder-") as temporary:
        work = Path(keep or temporary)
        work.mkdir(parents=True, exist_ok=True)
        folder = Path(corpus) if corpus else write_sample(work)
        sizes = {"train": sentences, "dev": MAX_DEV_SENTENCES, "test": MAX_TEST_SENTENCES}
        train, dev, test = (read_part(folder, part, most) for part, most in sizes.items())
        yield f"The corpus is {corpus or _SAMPLE}."
        yield f"Training on {len(train.source)} sentences, and testing on {len(test.source)}."

        btg = BtgPreorderer.train(train.source, train.links)
        preorderers: list[Preorderer] = [btg]
        if "tree" in btg.needs:
            preorderers.append(DependencyPreorderer.train(train.source, train.links))
        yield from _show_preordering(preorderers, test)

        edges = EdgeModel.train(train.source, train.dense_links)
        yield "\n2. Edges: which source word is translated straight after which?\n"
        yield f"   {score_edges(edges, test.source, test.dense_links)}"
        for model in (*preorderers, edges):
            model.save(work / f"{model.kind}.wo")
        yield from _show_translation(btg, train, dev, test, work)


def _examples(test: Part) -> list[int]:
    """The first sentences that fit on a line and need reordering, however well they are done."""

    def is_good_example(index: int) -> bool:
        fits = 30 <= len(" ".join(test.source[index].tokens)) <= 70
        return fits and (score_orders([test.links[index]]).tau or 100) < 80

    return sorted(range(len(test.source)), key=lambda index: not is_good_example(index))[:EXAMPLES]


def _show_preordering(models: list[Preorderer], test: Part) -> Iterator[str]:
    yield "\n1. Preordering. Kendall's tau is 100 when the words are in the target's order.\n"
    for index in _examples(test):
        sentence, links = test.source[index], [test.links[index]]
        best = models[0].preorder(sentence)
        before, after = score_orders(links).tau, score_orders(links, [best]).tau
        yield f"   before  tau {percentage(before):>6}  {' '.join(sentence.tokens)}"
        yield f"   after   tau {percentage(after):>6}  {' '.join(best.tokens)}"
        yield f"   target{'':14}{' '.join(test.target[index].tokens)}\n"
    yield f"   {'unchanged':10} {score_orders(test.links)}"
    for model in models:
        yield f"   {model.kind:10} {score_orders(test.links, model.preorder_all(test.source))}"


def _show_translation(
    btg: BtgPreorderer, train: Part, dev: Part, test: Part, work: Path
) -> Iterator[str]:
    yield "\n3. Translation by the built-in Moses-compatible decoder, each system tuned alike.\n"
    preordered = [order.tokens for order in btg.preorder_all(test.source)]
    systems: dict[str, dict[str, Any]] = {
        "baseline": {},
        "plugin": {"structure": btg, "soft_preorder": btg},
        "preordered": {"preorderer": btg},
    }
    translations = {}
    for name, options in systems.items():
        config = build_system(
            work / name,
            train.source,
            train.target,
            train.dense_links,
            dev_source=dev.source,
            dev_target=dev.target,
            distortion_limit=DISTORTION_LIMIT,
            rounds=TUNING_ROUNDS,
            **options,
        )
        source = preordered if "preorderer" in options else test.source
        translations[name] = list(PhraseDecoder(config).translate_all(source))
    for index in _examples(test):
        yield f"   {'source':11} {' '.join(test.source[index].tokens)}"
        for name, translated in translations.items():
            yield f"   {name:11} {' '.join(translated[index])}"
        yield f"   {'reference':11} {' '.join(test.target[index].tokens)}\n"
    scores = score_translations(test.target, *translations.values())
    for name, score in zip(translations, scores, strict=True):
        yield f"   {name:11} BLEU {score.bleu:5.1f}  RIBES {score.ribes:5.1f}"
