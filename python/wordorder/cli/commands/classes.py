import click

from wordorder.cli.options import default_of, input_argument, reading_options, write_out
from wordorder.cli.reading import Reading
from wordorder.core.classes import cluster_words


@click.command()
@input_argument
@click.option("--count", default=default_of(cluster_words, "count"), help="How many classes.")
@reading_options()
def command(input_path: str, count: int, reading: Reading) -> None:
    """Cluster the words of a text into classes, written as mkcls writes them."""
    classes = cluster_words(reading.sentences(input_path), count, progress=True)
    write_out(["".join(f"{word}\t{classes[word]}\n" for word in sorted(classes)).encode()])
