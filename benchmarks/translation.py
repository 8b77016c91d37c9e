"""Translation quality with each way of reordering, on kyoto, tanaka and multi30k.

Every system starts from the same weights, is tuned alike on the development set, and is tested
against the baseline that has its distortion limit and its reordering table. Each result is kept in
--work, so an interrupted run resumes.
"""

from __future__ import annotations

import json
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.harness import argument_parser, print_table
from benchmarks.translation_systems import BASELINE, Setting, Workshop
from wordorder import read_sentences
from wordorder.evaluation.translation import TranslationScores, score_translations
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.tuning.decoder import tune_decoder

BTG, DEP, FORCED, SAMPLE = map(Setting, ["btg", "dep", "btg-forced", "btg-sample"])
STRUCTURE, EDGES, MSTPARSER, ORACLE = (
    Setting(structure=(engine,)) for engine in ("btg-gdfa", "edges", "mstparser", "oracle")
)
SKIP = replace(STRUCTURE, unaligned="skip")
SOFT = Setting(soft=("btg",))
BTG_AND_SKIP = replace(SKIP, preorderer="btg")
ALL_FEATURES = Setting(structure=("btg-gdfa", "edges"), soft=("btg", "dep"))
AUTO_BTG, AUTO_DEP = (Setting(model, realigned=True) for model in ("btg-auto", "dep-auto"))
STARTED = Setting(realigned=True, start="btg-auto")
STARTED_STRUCTURE = replace(STARTED, structure=("btg-gdfa",))
STARTED_SOFT = replace(STARTED, soft=("btg-auto",))
NAMES = {
    BASELINE: "baseline",
    AUTO_BTG: "preordered by btg from the bitext, aligned again",
    AUTO_DEP: "preordered by dep from the bitext, aligned again",
    STARTED: "aligned after a start",
    STARTED_STRUCTURE: "aligned after a start, structure from btg",
    STARTED_SOFT: "aligned after a start, soft preorder from btg",
    BTG: "preordered by btg",
    DEP: "preordered by dep",
    FORCED: "preordered by btg, forced links",
    SAMPLE: "preordered by btg, as few automatic links",
    STRUCTURE: "structure from btg",
    SKIP: "structure from btg, skip",
    EDGES: "structure from native edges",
    MSTPARSER: "structure from MSTParser",
    ORACLE: "structure from the oracle",
    SOFT: "soft preorder from btg",
    BTG_AND_SKIP: "preordered by btg, then structure from btg, skip",
    ALL_FEATURES: "structure from btg and edges, soft preorder from btg and dep",
}

# A corpus, what its rows' settings have in common, and what to compare with the baseline.
TABLES: list[tuple[str, dict[str, Any], list[Setting]]] = [
    ("kyoto", {}, [AUTO_BTG, AUTO_DEP]),
    ("kyoto", {"limit": 20}, [STARTED, STARTED_STRUCTURE, STARTED_SOFT]),
    (
        "tanaka",
        {},
        [
            AUTO_BTG,
            AUTO_DEP,
            BTG,
            DEP,
            FORCED,
            SAMPLE,
            STRUCTURE,
            SKIP,
            EDGES,
            MSTPARSER,
            ORACLE,
            SOFT,
        ],
    ),
    ("tanaka", {"realigned": True}, [BTG, DEP, BTG_AND_SKIP]),
    ("tanaka", {"lexicalized": False}, [BTG, DEP, STRUCTURE, MSTPARSER, SOFT]),
    ("tanaka", {"limit": 0}, [BTG, DEP, FORCED]),
    ("tanaka", {"limit": 4}, [BTG, DEP, STRUCTURE]),
    ("tanaka", {"limit": 12}, [BTG, STRUCTURE, SOFT, ALL_FEATURES]),
    ("multi30k", {}, [AUTO_BTG, BTG, DEP, STRUCTURE, EDGES, ORACLE, SOFT]),
]


class Runner:
    """Tunes and tests systems. Its decoder keeps the tables that one shares with the next."""

    def __init__(self, seed: int) -> None:
        self._seed = seed
        self._decoder: PhraseDecoder | None = None

    def result(self, workshop: Workshop, setting: Setting) -> Path:
        """The test set's translations. Beside them are the tuned configuration and dev BLEU."""
        path = workshop.work / f"seed{self._seed}" / f"{setting.name}.txt"
        if path.exists():
            return path
        config = workshop.config(setting)
        decoder = self._decoder.with_config(config) if self._decoder else PhraseDecoder(config)
        dev, test = (workshop.source(part, setting.preorderer) for part in ("dev", "test"))
        reference = read_sentences(workshop.reference("dev"))
        tuning = tune_decoder(decoder, read_sentences(dev), reference, seed=self._seed)
        self._decoder = decoder = decoder.with_weights(tuning.weights)
        path.parent.mkdir(exist_ok=True)
        decoder.config.write(path.with_suffix(".ini"))
        path.with_suffix(".json").write_text(json.dumps(tuning.history))
        with path.with_suffix(".unfinished").open("wb") as file:
            decoder.write_translations(read_sentences(test), file)
        print(f"{workshop.work.name} {setting.name}: dev BLEU {tuning.bleu:.2f}", file=sys.stderr)
        return path.with_suffix(".unfinished").rename(path)


def cells(result: Path, scores: TranslationScores, baseline: TranslationScores) -> list[object]:
    def gain(value: float, base: float, p: float | None) -> str:
        return "" if p is None else f"{value - base:+.2f} ({p:.3f})"

    history = json.loads(result.with_suffix(".json").read_text())
    return [
        len(history) - 1,
        f"{max(history):.2f}",
        f"{scores.bleu:.2f}",
        gain(scores.bleu, baseline.bleu, scores.bleu_p),
        f"{scores.ribes:.2f}",
        gain(scores.ribes, baseline.ribes, scores.ribes_p),
    ]


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--only", default="", help="a pattern to find in 'TITLE: SYSTEM'")
    parser.add_argument("--seed", type=int, default=1, help="of the tuning")
    arguments = parser.parse_args()
    runner = Runner(arguments.seed)
    for corpus, common, methods in TABLES:
        title = f"{corpus}, {Setting(**common).conditions}"
        if not (
            chosen := [
                m for m in [BASELINE, *methods] if re.search(arguments.only, f"{title}: {NAMES[m]}")
            ]
        ):
            continue
        workshop = Workshop(arguments.data, corpus, arguments.work)
        results = {
            NAMES[method]: runner.result(workshop, replace(method, **common))
            for method in dict.fromkeys([BASELINE, *chosen])
        }
        outputs = (read_sentences(path, format="text") for path in results.values())
        scores = score_translations(read_sentences(workshop.reference("test")), *outputs)
        print_table(
            title,
            ["system", "rounds", "dev BLEU", "BLEU", "gain (p)", "RIBES", "gain (p)"],
            (
                [method, *cells(path, own, scores[0])]
                for (method, path), own in zip(results.items(), scores, strict=True)
            ),
        )


if __name__ == "__main__":
    main()
