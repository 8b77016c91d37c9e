import sys

import click

from wordorder.cli.options import input_argument, reading_options
from wordorder.cli.reading import Reading
from wordorder.core.annotation import AnnotatedFile, load_pipeline
from wordorder.formats.writing import write_sentences


@click.command()
@input_argument
@click.option(
    "--spacy",
    "pipeline",
    metavar="PIPELINE",
    required=True,
    help="A spaCy pipeline's name or folder, or blank:LANG to tokenise alone.",
)
@click.option(
    "--tokenized",
    "keep_tokens",
    is_flag=True,
    help="Keep the input's tokens, so that links still fit.",
)
@reading_options(sentences=False)
def command(input_path: str, pipeline: str, keep_tokens: bool, reading: Reading) -> None:
    """Tag and parse raw text, a sentence a line, into CoNLL-U."""
    nlp = load_pipeline(pipeline)
    text = AnnotatedFile(input_path, "text", reading.encoding, nlp=nlp, tokenized=keep_tokens)
    write_sentences(text, sys.stdout.buffer, output="conllu")
