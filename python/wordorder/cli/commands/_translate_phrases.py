from __future__ import annotations

import logging
import re
import sys
import time
from contextlib import nullcontext

import click

from wordorder.cli.options import input_argument, pass_over_limit_option, reading_options
from wordorder.cli.reading import Reading
from wordorder.errors import InputError
from wordorder.formats._atomic import atomic_write, check_is_no_input, check_writable
from wordorder.phrase._features import shown_weights
from wordorder.phrase._overrides import with_flags, with_overrides_applied
from wordorder.phrase._settings import Settings
from wordorder.phrase.decoder import PhraseDecoder
from wordorder.phrase.moses_ini import MosesConfig, full_name

log = logging.getLogger(__name__)

_MOSES_FLAGS = {
    "-i, -input-file FILE": "Read this instead of standard input.",
    "-th, -threads N": "A number, or all.",
    "-n-best-list FILE N [distinct]": "Write the N best of each sentence; - is standard output.",
    "-include-segmentation-in-n-best": "Add the phrases' spans to each entry.",
    "-print-alignment-info-in-n-best": "Add the word links to each entry.",
    "-t, -report-segmentation": "Follow each phrase by its source span.",
    "-print-alignment-info": "Follow each translation by its word links.",
    "-dl, -distortion-limit N": "0 is monotone, and -1 is no limit.",
    "-search-algorithm N": "0 is stack search, and 1 is cube pruning.",
    "-s, -stack N": "The most hypotheses in a stack; 0 is no limit.",
    "-cbp, -cube-pruning-pop-limit N": "The hypotheses tried for each stack.",
    "-b, -beam-threshold X": "Drop what is under X times as likely as a stack's best.",
    "-max-phrase-length N": "The most source words in a phrase.",
    "-weight-overwrite 'NAME= X...'": "Use these weights; x keeps one as it is.",
    "-feature-overwrite 'NAME KEY=X'": "Change a feature's options.",
    "-feature-add LINE": "Add a feature, with its weights in -weight-add 'NAME= X...'.",
    "-show-weights": "List the weights, and translate nothing.",
    "-v, -verbose N": "0 shows no progress.",
}


class _WithMosesFlags(click.Command):
    """Moses' flags have one dash or two, and take every value up to the next flag."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own = {name for parameter in self.get_params(ctx) for name in parameter.opts}
        given: list[tuple[str, list[str]]] = []
        values = rest = list[str]()
        for argument in args:
            name, equals, value = argument.partition("=")
            if name in own and name.startswith("-"):
                values = rest
                rest.append(argument)
            elif re.match(r"--?[A-Za-z]", argument):
                values = [value] if equals else []
                given.append((full_name(name.lstrip("-")), values))
            else:
                values.append(argument)
        remaining = super().parse_args(ctx, rest)
        flags = ctx.params["flags"] = dict(given)
        for name, values in given:
            if values != flags[name]:
                raise InputError(f"-{name} is given twice, with different values; keep one")
        return remaining

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Moses' flags, which overrule the configuration"):
            formatter.write_dl(list(_MOSES_FLAGS.items()), col_max=32)


@click.command(cls=_WithMosesFlags)
@click.option("-f", "-config", "--config", metavar="FILE", required=True, help="A moses.ini.")
@input_argument
@pass_over_limit_option
@reading_options()
def command(
    config: str,
    input_path: str,
    flags: dict[str, list[str]],
    pass_over_limit: bool,
    reading: Reading,
) -> None:
    """Translate with a phrase-based Moses system."""
    start = time.perf_counter()
    if input_path != "-" and flags.setdefault("input-file", [input_path]) != [input_path]:
        raise InputError("both INPUT and -input-file name the sentences; give one")
    shows_weights = flags.pop("show-weights", None) is not None
    configuration = MosesConfig.read(config, encoding=reading.encoding)
    configuration = with_overrides_applied(with_flags(configuration, flags))
    settings = Settings.of(configuration)
    if shows_weights:
        click.echo("\n".join(shown_weights(configuration)))
        return
    source = settings.input_file or "-"
    if source != "-" and "input-file" not in flags:
        source = str(configuration._locate(source))
    nbest_path, size, distinct = settings.n_best_list or (None, 1, False)
    to_stdout = nbest_path == "-"
    if nbest_path and not to_stdout:
        files = [
            configuration._locate(p) for f in configuration._features for p in f.paths.values()
        ]
        check_is_no_input(nbest_path, [source, config, *files])
        check_writable(nbest_path)
    decoder = PhraseDecoder(configuration, encoding=reading.encoding, progress=settings.verbose > 0)
    with atomic_write(nbest_path) if nbest_path and not to_stdout else nullcontext() as nbest_file:
        count = decoder.write_translations(
            reading.sentences(source),
            None if to_stdout else sys.stdout.buffer,
            nbest_file=sys.stdout.buffer if to_stdout else nbest_file,
            nbest=size,
            distinct=distinct,
            threads=settings.threads,
            pass_over_limit=pass_over_limit,
        )
    if settings.verbose:
        log.info("translated %d sentences in %.1f s", count, time.perf_counter() - start)
