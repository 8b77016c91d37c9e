import json
from dataclasses import asdict

import click

from wordorder.cli.options import default_of, input_argument, reading_options, write_out
from wordorder.cli.reading import Reading
from wordorder.reorder.dep.model import DependencyPreorderer, Explanation


@click.command()
@click.argument("model")
@input_argument
@click.option(
    "--features",
    metavar="K",
    default=default_of(DependencyPreorderer.explain, "features"),
    help="How many features to show for a pair.",
)
@click.option("--all-pairs", is_flag=True, help="Also show the pairs that stay in order.")
@click.option("--json", "as_json", is_flag=True, help="Print every pair, a sentence a line.")
@reading_options()
def command(
    model: str, input_path: str, features: int, all_pairs: bool, as_json: bool, reading: Reading
) -> None:
    """Show why a dep model reorders as it does: each swap, its probability and its features."""

    def text(explanation: Explanation) -> str:
        if as_json:
            return json.dumps(asdict(explanation), ensure_ascii=False)
        return explanation.describe(all_pairs=all_pairs) + "\n"

    preorderer = DependencyPreorderer.load(model)
    explanations = preorderer.explain_all(reading.sentences(input_path), features=features)
    write_out(f"{text(explanation)}\n".encode() for explanation in explanations)
