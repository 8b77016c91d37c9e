"""What every command checks of its arguments before it runs."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import wraps
from itertools import combinations
from pathlib import Path
from typing import Any

import click

from wordorder.cli.idle_options import warn_of_idle_options
from wordorder.errors import InputError
from wordorder.formats._atomic import check_is_no_input, check_writable, is_same_file

# The types of parameters that name files. They check nothing, but a shell completes them.
INPUT_PATH, OUTPUT_FILE = click.Path(readable=False), click.Path(readable=False)

_PATH_METAVARS = {"FILE", "MODEL", "DIR", "FOLDER"}
# One stream of `source ||| target` lines can be given for both.
_SIDES = [{"source", "target"}, {"source", "reference"}, {"dev_source", "dev_target"}]


def checked(command: click.Command) -> click.Command:
    """The same command, made to run the checks of this module first."""
    callback = command.callback
    if isinstance(command, click.Group):
        for each in command.commands.values():
            checked(each)
    if callback is None or hasattr(callback, "is_checked"):
        return command
    for parameter in command.params:
        names_a_path = isinstance(parameter, click.Argument) or parameter.metavar in _PATH_METAVARS
        if names_a_path and parameter.type is click.STRING:
            parameter.type = INPUT_PATH

    @wraps(callback)
    def run(**given: Any) -> None:
        context = click.get_current_context()
        _check_standard_input(context)
        _check_outputs(context)
        warn_of_idle_options(context)
        callback(**given)

    vars(run)["is_checked"] = True
    command.callback = run
    return command


def refuse_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    """click would keep the last value of a repeated option, and drop the others in silence."""
    if isinstance(command, click.Group) and arguments and arguments[0] in command.commands:
        refuse_repeats(command.commands[arguments[0]], arguments[1:])
    values: dict[click.Option, str] = {}
    for option, value in _given_options(command, arguments):
        if not option.multiple and values.setdefault(option, value) != value:
            raise InputError(
                f"{option.opts[-1]} is given twice, as {values[option]} and as {value}; "
                "give it once"
            )


def _given_options(
    command: click.Command, arguments: Sequence[str]
) -> Iterator[tuple[click.Option, str]]:
    options = [each for each in command.params if isinstance(each, click.Option)]
    by_name = {name: option for option in options for name in option.opts + option.secondary_opts}
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--":
            return
        name, joined, value = argument.partition("=")
        # A command of another class has Moses' flags, where -feature-add is no -f with a value.
        if name not in by_name and type(command) is click.Command:
            name, joined, value = argument[:2], "=", argument[2:]
        option = by_name.get(name)
        if option and option.is_flag:
            yield option, name
        elif option:
            yield option, value if joined else next(remaining, "")


def _paths(context: click.Context, kind: click.Path) -> list[tuple[click.Parameter, str]]:
    found = []
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if parameter.type is kind and value:
            found += [(parameter, path) for path in ([value] if isinstance(value, str) else value)]
    return found


def _name(parameter: click.Parameter) -> str:
    if isinstance(parameter, click.Option):
        return parameter.opts[-1]
    return parameter.human_readable_name.strip("[]").split()[0]


def _check_standard_input(context: click.Context) -> None:
    readers = [parameter for parameter, path in _paths(context, INPUT_PATH) if path == "-"]
    for first, second in combinations(readers, 2):
        if {first.name, second.name} not in _SIDES:
            raise InputError(
                f"{_name(first)} and {_name(second)} would both read standard input; give a file "
                "for one of them"
            )


def _check_outputs(context: click.Context) -> None:
    outputs = _paths(context, OUTPUT_FILE)
    for (first, one), (second, other) in combinations(outputs, 2):
        if is_same_file(one, other):
            raise InputError(f"{_name(first)} and {_name(second)} are the same file; name two")
    for _, path in outputs:
        check_writable(path)
        if Path(path).is_file():
            check_is_no_input(path, _inputs(context))
    with suppress(OSError):
        printed_to = os.fstat(1)
        for _, path in _paths(context, INPUT_PATH):
            if Path(path).is_file() and os.path.samestat(printed_to, Path(path).stat()):
                raise InputError(
                    f"{path}: standard output goes to this input, and > has the shell empty a "
                    "file first; send the output to another file"
                )


def _inputs(context: click.Context) -> Iterator[str | Path]:
    """The files that no output may replace. A configuration or weights may be tuned in place."""
    in_place = ("config", "weights") if context.info_name == "tune" else ()
    for parameter, path in _paths(context, INPUT_PATH):
        if parameter.name not in in_place:
            yield path
        if parameter.name == "config" and Path(path).is_file():
            from wordorder.phrase.moses_ini import MosesConfig

            config = MosesConfig.read(path, encoding=context.params.get("encoding"))
            for feature in config._features:
                yield from map(config._locate, feature.paths.values())
