"""Order from a treebank alone, beside OfirArviv/ud-based-word-reordering: its orders, its speed,
and what it gains a parser."""

from __future__ import annotations

import argparse
import io
import subprocess
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from benchmarks.harness import WORDORDER, argument_parser, excerpt, measure, print_table
from wordorder import (
    DependencyPreorderer,
    Sentence,
    read_alignments,
    read_sentences,
    score_orders,
    write_sentences,
)
from wordorder.formats.orders import inverse_order

Orders = Iterable[Iterable[int]]
# The peer's counts come from training sets, and so have seen none of the trees that are scored.
PEER_TREEBANKS = {"ja": "ja_gsd", "ko": "ko_gsd", "zh": "zh_gsd", "tr": "tr_imst"}
REPEATS = 400
# UDPipe's parser sees UPOS tags and its own earlier decisions, and nothing of the words.
PARSER = (
    "embedding_form=0;embedding_lemma=0;embedding_feats=0;embedding_xpostag=0;"
    "embedding_upostag=12;embedding_deprel=12;hidden_layer=64;"
    "transition_oracle=static;structured_interval=0;iterations=5"
)


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="the peer's checkout")
    parser.add_argument("--peer-python", required=True, help="a Python with z3-solver and gurobipy")
    parser.add_argument("--parts", nargs="+", choices=list(PARTS), default=list(PARTS))
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    for part in arguments.parts:
        PARTS[part](arguments)


def treebank(arguments: argparse.Namespace, name: str) -> list[Sentence]:
    return list(read_sentences(arguments.data / "treebanks" / f"{name}.conllu.gz"))


def word_rows(sentence: Sentence) -> list[list[str]]:
    """The columns of each word, without multiword tokens and empty nodes."""
    write_sentences([sentence], text := io.BytesIO(), output="conllu")
    rows = (line.split("\t") for line in text.getvalue().decode().split("\n"))
    return [row for row in rows if row[0].isdecimal()]


def delexicalised(sentences: Sequence[Sentence], orders: Orders | None = None) -> str:
    """CoNLL-U with UPOS, heads and relations without subtypes, which is all that the peer reads."""
    lines = []
    for sentence, order in zip(
        sentences, orders or (range(len(s)) for s in sentences), strict=True
    ):
        rows, words = word_rows(sentence), list(order)
        numbers = [0, *(place + 1 for place in inverse_order(words))]
        for number, row in enumerate((rows[word] for word in words), 1):
            head, relation = numbers[int(row[6])], row[7].partition(":")[0]
            lines.append(f"{number}\t_\t_\t{row[3]}\t_\t_\t{head}\t{relation}\t_\t_\n")
        lines.append("\n")
    return "".join(lines)


def run_peer(
    arguments: argparse.Namespace, language: str, sentences: Sequence[Sentence], *flags: str
) -> tuple[Orders, float]:
    """The peer's orders, and its sentences a second with its start-up and reading left out."""
    (trees := arguments.work / "peer.conllu").write_text(delexicalised(sentences))
    driver = Path(__file__).with_name("treebank_peer.py")
    command = [arguments.peer_python, driver, arguments.peer, PEER_TREEBANKS[language], trees]
    *lines, last = subprocess.check_output([*command, *flags], text=True).splitlines()
    seconds, failures = last.split()
    if int(failures):
        print(f"the peer failed on {failures} trees for {language}, and they are left unchanged")
    return [[int(word) for word in line.split()] for line in lines], len(lines) / float(seconds)


def compare_orders(arguments: argparse.Namespace) -> None:
    folder, english = arguments.data / "treebanks", treebank(arguments, "en")
    columns, speeds = [], []
    for language in ("ja", "ko", "zh"):
        name, target = f"pud-dev.en-{language}", treebank(arguments, language)
        sentences, links = treebank(arguments, name), read_alignments(folder / f"{name}.align.gz")
        models = [
            DependencyPreorderer.from_treebank(target),
            DependencyPreorderer.from_treebank(target[:200]),
            DependencyPreorderer.from_treebank(target, source_treebank=english),
        ]
        theirs, their_speed = run_peer(arguments, language, sentences, "timed")
        orders = [None, theirs, *(model.preorder_all(sentences) for model in models)]
        scores = (score_orders(links, each) for each in orders)
        columns.append([f"{s.frs:.1f} / {s.tau:.1f} / {s.crossing:.0f}" for s in scores])

        models[0].save(model := arguments.work / f"{language}.wo")
        many = excerpt(folder / f"{name}.conllu.gz", arguments.work / "many.conllu", None, REPEATS)
        cost = measure([*WORDORDER, "preorder", model, many, "--output", "order"])
        speed = len(sentences) * REPEATS / cost.cpu
        speeds.append([language, their_speed, f"{speed:,.0f}", f"{speed / their_speed:,.0f}"])
    names = ["unchanged", "peer", "ours", "ours, from 200 trees", "ours, with a source treebank"]
    header = ["order", "Japanese", "Korean", "Chinese"]
    print_table("FRS / τ / % of crossing links left", header, zip(names, *columns, strict=True))
    print_table("Sentences a second", ["target", "peer", "ours", "ratio"], speeds)


def train_parser(trees: str, path: Path) -> Path:
    udpipe = import_module("ufal.udpipe")
    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(trees)
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    error = udpipe.ProcessingError()
    options = udpipe.Trainer.NONE, udpipe.Trainer.NONE, PARSER
    model = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), *options, error
    )
    if error.occurred():
        raise RuntimeError(error.message)
    path.write_bytes(model)
    return path


def attachment_scores(parser: Path, trees: str) -> str:
    """UAS and LAS, without punctuation."""
    udpipe = import_module("ufal.udpipe")
    model = udpipe.Model.load(str(parser))
    pipeline = udpipe.Pipeline(model, "conllu", udpipe.Pipeline.NONE, "", "conllu")
    gold, parsed = (
        [line.split("\t") for line in text.splitlines() if line[:1].isdecimal()]
        for text in (trees, pipeline.process(trees))
    )
    pairs = [(a, b) for a, b in zip(gold, parsed, strict=True) if a[3] != "PUNCT"]
    right = (sum(a[6:end] == b[6:end] for a, b in pairs) for end in (7, 8))
    return " / ".join(f"{100 * count / len(pairs):.1f}" for count in right)


def compare_parsers(arguments: argparse.Namespace) -> None:
    english, work = treebank(arguments, "en"), arguments.work
    unchanged = train_parser(delexicalised(english), work / "unchanged.udpipe")
    columns = []
    for language in ("ja", "ko", "tr"):
        trees = treebank(arguments, language)
        seen, unseen = trees[: len(trees) // 2], delexicalised(trees[len(trees) // 2 :])
        orders = {
            "peer": run_peer(arguments, language, english)[0],
            "ours": DependencyPreorderer.from_treebank(seen).preorder_all(english),
        }
        parsers = [unchanged] + [
            train_parser(delexicalised(english, each), work / f"{name}-{language}.udpipe")
            for name, each in orders.items()
        ]
        columns.append([attachment_scores(parser, unseen) for parser in parsers])
    names = ["unchanged", "reordered by the peer", "reordered by us"]
    header = ["English trees", "Japanese", "Korean", "Turkish"]
    print_table("UAS / LAS", header, zip(names, *columns, strict=True))


PARTS = {"orders": compare_orders, "parser": compare_parsers}

if __name__ == "__main__":
    main()
