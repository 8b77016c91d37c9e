"""Word reordering for machine translation."""

from wordorder.errors import InputError, LimitError, WordOrderError
from wordorder.formats.alignments import read_alignments
from wordorder.formats.sentence import Sentence
from wordorder.formats.sentences import read_sentences
from wordorder.models.base import Model, load

__all__ = [
    "InputError",
    "LimitError",
    "Model",
    "Sentence",
    "WordOrderError",
    "load",
    "read_alignments",
    "read_sentences",
]
