"""Time and memory against the number of sentences, up to a million, on tanaka repeated."""

from __future__ import annotations

from benchmarks.harness import WORDORDER, Command, argument_parser, excerpt, measure, print_table

BLOCK = 40_000


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--repeats", type=int, nargs=2, default=[2, 25], help="of 40,000 sentences")
    arguments = parser.parse_args()
    corpus, work = arguments.data / "corpora/tanaka", arguments.work
    source, links = work / "source.conllu", work / "links"
    data = ["--source", source, "--align", links]

    def write_corpus(repeats: int) -> None:
        excerpt(corpus / "train.en.conllu.gz", source, BLOCK, repeats)
        excerpt(corpus / "train.align.gz", links, BLOCK, repeats)

    write_corpus(1)
    for kind in ("btg", "dep", "edges"):
        measure([*WORDORDER, "train", kind, *data, "-o", work / f"{kind}.wo"])
    once = ["--passes", 1, "-o", work / "large.wo"]
    jobs: dict[str, Command] = {
        "preorder, btg": ["preorder", work / "btg.wo", source],
        "preorder, dep": ["preorder", work / "dep.wo", source],
        "edges": ["edges", work / "edges.wo", source],
        "structure": ["structure", *data],
        "train btg, one pass": ["train", "btg", *data, *once],
        "train edges, one pass": ["train", "edges", *data, *once],
    }
    header, rows = ["command"], {name: [name] for name in jobs}
    for repeats in arguments.repeats:
        write_corpus(repeats)
        header += [f"{repeats * BLOCK:,}: µs a sentence", "MB"]
        for name, job in jobs.items():
            cost = measure([*WORDORDER, *job])
            rows[name] += [f"{1e6 * cost.cpu / (repeats * BLOCK):.0f}", f"{cost.megabytes:.0f}"]
    print_table("One thread, from CoNLL-U", header, rows.values())


if __name__ == "__main__":
    main()
