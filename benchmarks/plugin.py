"""What the ReorderingStructure feature adds to real Moses' time, on the tanaka test set."""

from __future__ import annotations

from pathlib import Path

from benchmarks.harness import argument_parser, excerpt, measure, print_table, side_by_side

FEATURE = "ReorderingStructure name=RS0 path=test.edges.gz"


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--moses", type=Path, required=True, help="a Moses with the plugin")
    parser.add_argument("--sentences", type=int, default=1000)
    arguments = parser.parse_args()
    system, work = arguments.data.absolute() / "moses", arguments.work.absolute()
    test = arguments.data / "corpora/tanaka/test.en.gz"
    text = excerpt(test, work / "input.en", arguments.sentences)

    plain = (system / "moses.ini").read_text()
    featured = plain.replace("[feature]\n", f"[feature]\n{FEATURE}\n")
    configs = {"plain": system / "moses.ini"}
    # At weight 0 the feature does all its work, but does not steer the search.
    for weight in (0, 0.08):
        configs[f"RS0 at weight {weight}"] = config = work / f"weight-{weight}.ini"
        config.write_text(f"{featured}\nRS0= {weight}\n")
    commands = [[arguments.moses, "-f", config] for config in configs.values()]
    loading = [measure(command, cwd=system).cpu for command in commands]
    costs = side_by_side(commands, runs=5, stdin=text, cwd=system)
    decoding = [cost.cpu - load for cost, load in zip(costs, loading, strict=True)]
    print_table(
        f"Moses on {arguments.sentences} sentences",
        ["configuration", "loading, s", "decoding, s", "ratio"],
        [
            [name, load, seconds, f"{seconds / decoding[0]:.2f}"]
            for name, load, seconds in zip(configs, loading, decoding, strict=True)
        ],
    )


if __name__ == "__main__":
    main()
