import sys

import click

from wordorder.cli.options import input_argument, reading_options
from wordorder.cli.reading import Reading
from wordorder.core.annotation import annotate
from wordorder.formats._lines import Lines
from wordorder.formats.writing import write_sentences


@click.command()
@input_argument
@click.option("--spacy", metavar="MODEL", required=True, help="A spaCy model's name or folder.")
@click.option("--tokenized", is_flag=True, help="Keep the input's tokens, so that links still fit.")
@reading_options(sentences=False)
def command(input_path: str, spacy: str, tokenized: bool, reading: Reading) -> None:
    """Tag and parse raw text, a sentence a line, into CoNLL-U."""
    with Lines(input_path, reading.encoding) as lines:
        sentences = annotate(lines, spacy, tokenized=tokenized)
        write_sentences(sentences, sys.stdout.buffer, output="conllu")
