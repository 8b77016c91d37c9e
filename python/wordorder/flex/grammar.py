"""Handing sentences' rules to Moses' chart decoder."""

from __future__ import annotations

from collections import deque
from pathlib import Path

from wordorder._limits import DEFAULT_THREADS
from wordorder._native import bytes_of, call, lib, new_buffer
from wordorder._parallel import ordered_map
from wordorder.errors import InputError, check_range
from wordorder.flex.decoder import FlexDecoder
from wordorder.flex.weights import as_vector
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write, check_is_no_input
from wordorder.formats._batch import Batch
from wordorder.formats._batching import batches
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath, display_name
from wordorder.formats.sentence import Sentences
from wordorder.formats.sentences import SentenceFile

CAP = 20
_MAX_CAP = 100_000

_CONFIGURATION = """\
# Run from this folder: moses -f moses.ini
# The scores of Rules0 are e to the power of: {names}

[input-file]
input.txt

[input-factors]
0

[mapping]
0 T 0

[search-algorithm]
3

[non-terminals]
X

[max-chart-span]
{span}

[cube-pruning-pop-limit]
1000

[feature]
UnknownWordPenalty
WordPenalty
PhraseDictionaryMemory name=Rules0 num-features={count} path=grammar.txt {options}
{lm_feature}
[weight]
UnknownWordPenalty0= 1
WordPenalty0= {word_penalty}
Rules0= {weights}
Rules0_Fallback= -100000
{lm_weight}"""


@checked
def write_chart_grammar(
    decoder: FlexDecoder,
    sentences: Sentences,
    folder: FilePath,
    *,
    lm: FilePath | None = None,
    cap: int = CAP,
    threads: int = DEFAULT_THREADS,
) -> Path:
    """Write grammar.txt, input.txt and moses.ini, and return the path of the last.

    :param decoder: The grammar has the rules that it tries, and its weights.
    :param sentences: The source sentences, with trees.
    :param folder: Where the files go. It is made if need be.
    :param lm: An ARPA file for Moses, which cannot read a flex model's own language model.
    :param cap: The most orders that a rule is expanded into.
    :param threads: How many threads to use.
    """
    check_range("cap", cap, 1, _MAX_CAP)
    place = Path(folder)
    configuration = _configuration(decoder, None if lm is None else _path_from(place, Path(lm)))
    inputs_given = [lm, sentences.path if isinstance(sentences, SentenceFile) else None]
    for name in ("moses.ini", "input.txt", "grammar.txt"):
        check_is_no_input(place / name, filter(None, inputs_given))
    try:
        place.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{display_name(folder)}: cannot make the folder: {error.strerror}; choose another path"
        ) from None

    def expand(batch: Batch) -> tuple[bytes, bytes]:
        lines, rules = new_buffer(), new_buffer()
        call(lib.wo_flex_put_chart_grammar, decoder._workspace(), batch.pointer, cap, lines, rules)
        return bytes_of(lines), bytes_of(rules)

    with (
        atomic_write(place / "moses.ini") as settings,
        atomic_write(place / "input.txt") as inputs,
        atomic_write(place / "grammar.txt") as grammar,
    ):
        # One sentence's rules can take megabytes.
        work = decoder.model._prepared(batches(sentences, size=1))
        for lines, rules in ordered_map(expand, work, threads):
            inputs.write(lines)
            grammar.write(rules)
        settings.write(configuration.encode())
    return place / "moses.ini"


def _path_from(folder: Path, file: Path) -> str:
    if not file.is_file():
        raise InputError(f"{display_name(file)}: there is no such file; give an ARPA file")
    try:
        with Lines(file) as lines:
            deque(lines, maxlen=0)
    except InputError:
        raise InputError(
            f"{display_name(file)}: Moses reads this file as it is, and the grammar is UTF-8; "
            "convert the file to UTF-8"
        ) from None
    folder, file = folder.resolve(), file.resolve()
    path = str(file.relative_to(folder) if file.is_relative_to(folder) else file)
    if any(character.isspace() for character in path):
        raise InputError(
            f"{display_name(file)}: Moses cannot read a path with white space; rename the file, or "
            "move it into the output folder"
        )
    return path


def _configuration(decoder: FlexDecoder, lm: str | None) -> str:
    weights = dict(decoder.weights)
    (lm_weight,), (word_penalty,) = weights.pop("LM"), weights.pop("WordPenalty")
    values = as_vector(weights)
    return _CONFIGURATION.format(
        names=" ".join(name for name in weights for _ in weights[name]),
        # Each word comes with a mark, and the sentence with <s> and </s>.
        span=2 * lib.WO_MAX_WORDS + 2,
        count=len(values),
        options="input-factor=0 output-factor=0 table-limit=0",
        lm_feature=f"KENLM name=LM0 factor=0 path={lm}\n" if lm else "",
        word_penalty=word_penalty,
        weights=" ".join(map(repr, values)),
        lm_weight=f"LM0= {lm_weight}\n" if lm else "",
    )
