"""The features in Apache Joshua, on the tanaka system: their values, their cost and their BLEU."""

from __future__ import annotations

import gzip
import logging
import re
import statistics
import subprocess
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import jpype
import numpy as np

from benchmarks.harness import WORDORDER, argument_parser, excerpt, measure, print_table
from benchmarks.joshua_nbest import OUTPUT_FORMAT, moses_entries
from wordorder import Candidates, java_adapter_classpath, rescore, score_translations, tune_weights

Weights = dict[str, tuple[float, ...]]
DECODER = "org.apache.joshua.decoder"
CONFIG = """tm = moses -owner pt -maxspan 0 -path phrase-table
search = stack
reordering-limit = {limit}
pop-limit = 200
feature-function = LanguageModel -lm_type berkeleylm -lm_order 5 -lm_file lm.binary
feature-function = OOVPenalty
feature-function = WordPenalty
feature-function = PhrasePenalty
feature-function = Distortion
"""
# Moses' tuned weights in Joshua's units, but for distortion: Joshua has no lexicalised reordering.
START = {"tm_pt_0": 0.066, "tm_pt_1": 0.053, "tm_pt_2": 0.079, "tm_pt_3": 0.014, "lm_0": 0.292}
START |= {"OOVPenalty": 1, "WordPenalty": -0.427, "PhrasePenalty": 0.028, "Distortion": 0}
FEATURES = {
    "none": "",
    "ReorderingStructure": "ReorderingStructure -name RS0 -path all.edges",
    "Preorder": "Preorder -name PO0 -model btg.wo",
}


class Joshua:
    """The decoder in this process. Its vocabulary is global, so a new one ends the last."""

    def __init__(self, config: Path, output_format: str = "%s", nbest: int = 0) -> None:
        self.settings = jpype.JClass(f"{DECODER}.JoshuaConfiguration")()
        self.settings.readConfigFile(str(config))
        self.settings.setConfigFilePath(str(config.parent))
        self.settings.outputFormat, self.settings.topN = output_format, nbest
        self.decoder = jpype.JClass(f"{DECODER}.Decoder")(self.settings, str(config))

    def translate(self, lines: Sequence[str]) -> list[str]:
        sentence = jpype.JClass(f"{DECODER}.segment_file.Sentence")
        return [str(self.decoder.decode(sentence(line, 0, self.settings))) for line in lines]

    def features(self) -> Any:
        field = self.decoder.getClass().getDeclaredField("featureFunctions")
        field.setAccessible(True)
        return field.get(self.decoder)


def write_config(path: Path, limit: int, feature: str, weights: Weights) -> Path:
    line = f"feature-function = {feature}\n" if feature else ""
    listed = "".join(f"{name} {value:.6f}\n" for name, (value,) in weights.items())
    path.write_text(CONFIG.format(limit=limit) + line + listed)
    return path


def prepare(data: Path, work: Path, lines: Sequence[str], classpath: str) -> None:
    """Cut the table to the sentences and make the language model binary, so that both load fast."""
    system, corpus = data / "moses", data / "corpora/tanaka"
    tokens = [line.split() for line in lines]
    spans = {" ".join(t[i : i + n]) for t in tokens for i in range(len(t)) for n in range(1, 8)}
    with gzip.open(system / "phrase-table.gz", "rt") as table:
        kept = "".join(entry for entry in table if entry.partition(" |||")[0] in spans)
    (work / "phrase-table").write_text(kept)
    matrices = [(system / f"{part}.edges.gz").read_bytes() for part in ("test", "dev")]
    (work / "all.edges").write_bytes(b"".join(map(gzip.decompress, matrices)))
    if not (work / "lm.binary").exists():
        tool = "edu.berkeley.nlp.lm.io.MakeLmBinaryFromArpa"
        measure(["java", "-cp", classpath, tool, system / "lm.arpa.gz", work / "lm.binary"])
    if not (work / "btg.wo").exists():
        examples = "--source", corpus / "train.en.gz", "--align", corpus / "train.align.gz"
        measure([*WORDORDER, "train", "btg", *examples, "-o", work / "btg.wo"])


def tune(
    config: Path,
    limit: int,
    feature: str,
    dev: Sequence[str],
    references: Sequence[str],
    rounds: int,
) -> None:
    start: Weights = {name: (value,) for name, value in START.items()}
    start |= {feature.split()[2]: (0.05,)} if feature else {}

    def decode(weights: Weights) -> Iterator[Candidates]:
        joshua = Joshua(
            write_config(config.with_suffix(".round"), limit, feature, weights), "%s ||| %f", 50
        )
        for output in joshua.translate(dev):
            entries = [line.split(" ||| ") for line in output.splitlines()]
            scores = [dict(re.findall(r"(\S+)=(\S+)", features)) for _, features in entries]
            rows = [[float(row[name]) for name in weights] for row in scores]
            yield Candidates([text for text, _ in entries], np.array(rows))

    tokens = [line.split() for line in references]
    tuned = tune_weights(decode, start, tokens, fixed=["OOVPenalty"], rounds=rounds)
    write_config(config, limit, feature, tuned.weights)


def time_ratios(joshua: Joshua, lines: Sequence[str], rounds: int) -> list[float]:
    """CPU time with the last feature over that without it, in turns, once the JVM is warm."""
    features, ratios = joshua.features(), []
    ours = features.get(features.size() - 1)
    for turn in range(2 + rounds):
        seconds = {True: 0.0, False: 0.0}
        for number, line in enumerate(lines):
            # The second to translate a sentence finds it in the caches, so they take turns.
            for present in sorted(seconds, reverse=(turn + number) % 2 == 0):
                features.removeAll([ours])
                if present:
                    features.add(ours)
                start = time.process_time()
                joshua.translate([line])
                seconds[present] += time.process_time() - start
        ratios.append(seconds[True] / seconds[False])
    return ratios[2:]


def check_values(config: Path, source: Path, threads: int, classpath: str) -> list[object]:
    """Run Joshua's own command line, and compare RS0 in its 10-best lists with `rescore`."""
    options = ["-threads", str(threads), "-top-n", "10", "-output-format", OUTPUT_FORMAT, "-v", "0"]
    command = ["java", "-cp", classpath, f"{DECODER}.JoshuaDecoder", "-c", str(config), *options]
    output = subprocess.check_output(command, input=source.read_text(), text=True)
    entries, nbest = list(moses_entries(output)), config.with_suffix(".nbest")
    nbest.write_text("".join(f"{entry}\n" for entry in entries))
    theirs, ours = (
        np.array(re.findall(r"RS0= (\S+)", "\n".join(lines)), float)
        for lines in (entries, rescore(nbest, config.with_name("all.edges")))
    )
    return [threads, len(entries), f"{np.abs(theirs - ours).max():.5f}"]


def main() -> None:
    parser = argument_parser(__doc__, "moses")
    parser.add_argument("--dev", type=int, default=500, help="sentences to tune on")
    parser.add_argument("--rounds", type=int, default=5, help="of tuning, and of timing")
    parser.add_argument("--limit", type=int, default=8, help="Joshua's reordering limit")
    arguments = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    data, work = arguments.data.absolute(), arguments.work.absolute()
    source, corpus = data / "moses/input.en", data / "corpora/tanaka"
    test = source.read_text().splitlines()
    references, dev, dev_references = (
        excerpt(corpus / f"{name}.gz", work / name, count).read_text().splitlines()
        for name, count in [
            ("test.ja", len(test)),
            ("dev.en", arguments.dev),
            ("dev.ja", arguments.dev),
        ]
    )
    classpath = ":".join(map(str, java_adapter_classpath("joshua")))
    prepare(data, work, [*test, *dev], classpath)
    jpype.startJVM("-XX:+UseSerialGC", "-Xms2g", classpath=classpath.split(":"))

    outputs, times = [], []
    for name, feature in FEATURES.items():
        # A configuration that an earlier run has tuned is used again.
        if not (config := work / f"{name}.config").exists():
            tune(config, arguments.limit, feature, dev, dev_references, arguments.rounds)
        joshua = Joshua(config)
        outputs.append([line.split() for line in joshua.translate(test)])
        ratios = time_ratios(joshua, test, arguments.rounds) if feature else [1.0]
        spread = f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        times.append(spread)
    scores = score_translations([line.split() for line in references], *outputs)
    print_table(
        f"Joshua on {len(test)} sentences",
        ["feature", "BLEU", "p", "RIBES", "p", "time"],
        [
            [
                name,
                f"{score.bleu:.2f}",
                f"{score.bleu_p or 1:.3f}",
                score.ribes,
                f"{score.ribes_p or 1:.3f}",
                spread,
            ]
            for name, score, spread in zip(FEATURES, scores, times, strict=True)
        ],
    )
    config = work / "ReorderingStructure.config"
    print_table(
        "RS0 against rescore",
        ["threads", "entries", "largest difference"],
        [check_values(config, source, threads, classpath) for threads in (1, 4)],
    )


if __name__ == "__main__":
    main()
