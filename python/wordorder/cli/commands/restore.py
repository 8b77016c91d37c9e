import sys

import click

from wordorder.cli.options import file_option, input_argument, reading_options
from wordorder.cli.reading import Reading
from wordorder.formats.orders import read_orders
from wordorder.formats.restoring import write_restored


@click.command()
@input_argument
@file_option("--order", "The orders that `preorder --order-output` wrote.", required=True)
@reading_options()
def command(input_path: str, order: str, reading: Reading) -> None:
    """Put reordered sentences, with their labels and heads, back in the original order."""
    orders = read_orders(order, encoding=reading.encoding)
    write_restored(reading.sentences(input_path), orders, sys.stdout.buffer)
