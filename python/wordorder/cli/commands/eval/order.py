import click

from wordorder.cli.options import file_option, json_option, print_scores, reading_options
from wordorder.cli.reading import Reading
from wordorder.core.order_metrics import score_orders
from wordorder.formats.orders import read_orders


@click.command()
@file_option("--align", "The reference links.", required=True)
@file_option("--order", "The orders to score; else the unchanged order is scored.")
@json_option
@reading_options(sentences=False, links=True)
def command(align: str, order: str | None, as_json: bool, reading: Reading) -> None:
    """Score orders by FRS, Kendall's tau and crossing links."""
    orders = read_orders(order, encoding=reading.encoding) if order else None
    print_scores(score_orders(reading.alignments(align), orders), as_json)
