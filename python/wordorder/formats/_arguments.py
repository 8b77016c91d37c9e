"""Holding a public function's arguments to their annotations.

A value of the wrong kind would otherwise fail deep inside, with a message about C types. Here it
gets an `InputError` that names the right kind, and a path is opened wherever a file is meant.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from functools import cache, wraps
from importlib import import_module
from itertools import islice
from numbers import Integral, Real
from types import FunctionType
from typing import Any, NamedTuple, TypeVar, cast

from wordorder.errors import InputError, wrong_kind
from wordorder.formats._atomic import atomic_write, check_is_no_input, is_same_file
from wordorder.formats._streams import STANDARD_INPUT

Public = TypeVar("Public", bound=Callable[..., Any])

# This is inspect.CO_VARARGS, the flag of a function that takes *arguments.
_CO_VARARGS = 0x04
_ITEMS_CHECKED = 20
_WRONG = object()


class _Kind(NamedTuple):
    """`fit` returns the value as the function wants it, or `_WRONG`."""

    description: str
    fit: Callable[[Any], Any]


class _Output(NamedTuple):
    """A path that was given for a binary file, and is yet to be opened."""

    path: str | os.PathLike[str]


def checked(public: Public) -> Public:
    """Decorates a function, or a class for the sake of its constructor and its public methods."""
    if not isinstance(public, type):
        return cast(Public, _checked_function(public))
    for name, member in list(vars(public).items()):
        if name.startswith("_") and name != "__init__":
            continue
        if isinstance(member, classmethod):
            setattr(public, name, classmethod(_checked_function(member.__func__)))
        elif isinstance(member, FunctionType):
            setattr(public, name, _checked_function(member))
    return public


def _checked_function(function: Callable[..., Any]) -> Callable[..., Any]:
    if hasattr(function, "__wrapped__"):
        return function
    code, annotations = function.__code__, function.__annotations__
    positional = code.co_varnames[: code.co_argcount]
    takes_more = code.co_flags & _CO_VARARGS
    more = code.co_varnames[code.co_argcount + code.co_kwonlyargcount] if takes_more else ""

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        surplus = [more] * (len(arguments) - len(positional))
        names = *positional[: len(arguments)], *surplus, *named
        given = zip(names, (*arguments, *named.values()), strict=True)
        values = [_fitted(name, value, annotations.get(name)) for name, value in given]

        def run(values: list[Any]) -> Any:
            keywords = zip(named, values[len(arguments) :], strict=True)
            return function(*values[: len(arguments)], **dict(keywords))

        if _Output not in map(type, values):
            return run(values)
        with ExitStack() as files:
            return run(_with_open_outputs(values, files))

    return call


def _fitted(name: str, value: Any, annotation: object) -> Any:
    kinds = _kinds_of(annotation) if isinstance(annotation, str) else ()
    for kind in kinds:
        if (fitting := kind.fit(value)) is not _WRONG:
            if type(value) in (list, tuple, dict):
                _check_items(name, value, str(annotation))
            return fitting
    if kinds:
        raise wrong_kind(name, value, ", or ".join(kind.description for kind in kinds))
    return value


def _check_items(name: str, items: Any, annotation: str) -> None:
    """Only the first few are checked, since a list may hold a whole corpus."""
    annotation = annotation.replace("Orders", "Iterable[Iterable[int]]")
    inner = re.fullmatch(r"(?:Iterable\[|Sequence\[|Mapping\[str, )(.*)\](?: \| None)?", annotation)
    if inner:
        for item in islice(items.values() if isinstance(items, dict) else items, _ITEMS_CHECKED):
            # Weights and positions may be given as the strings that a file holds.
            if not (isinstance(item, str) and inner[1] in ("float", "int")):
                _fitted("an item of " + name.removeprefix("an item of "), item, inner[1])


def _with_open_outputs(values: list[Any], files: ExitStack) -> list[Any]:
    read = [v.path for v in values if hasattr(v, "path") and not isinstance(v, _Output)]
    written = [value.path for value in values if isinstance(value, _Output)]
    for index, path in enumerate(written):
        check_is_no_input(path, read)
        if any(is_same_file(path, other) for other in written[:index]):
            raise InputError(f"{path}: two outputs are the same file; name two")
    return [files.enter_context(atomic_write(v.path)) if type(v) is _Output else v for v in values]


@cache
def _kinds_of(annotation: str) -> tuple[_Kind, ...]:
    """The alternatives, or none if any is a type that its function checks for itself."""
    if annotation.startswith(_DEV_SET):
        return _KINDS["None"], _Kind("a pair of sentences and their alignments", _dev_set)
    names = re.sub(r"OrPath\[(.*?)\]", r"\1", annotation)
    names = names.replace("Iterable[Sentences]", "MoreReferences")
    while "[" in names:
        names = re.sub(r"\[[^][]*\]", "", names)
    if annotation.startswith(("Collection[str]", "Sequence[Item]")):
        # A string lists names with commas between them, and is a sequence of characters.
        names += " | str"
    # What is taken as it is comes before what would have to be opened.
    alternatives = sorted(names.split(" | "), key=lambda name: name not in ("None", "FilePath"))
    kinds = [_KINDS.get(name) or _class_kind(name) for name in alternatives]
    return () if None in kinds else tuple(filter(None, kinds))


def _class_kind(name: str) -> _Kind | None:
    package = import_module("wordorder")
    if name not in package.__all__:
        return None

    def fit(value: Any) -> Any:
        wanted = getattr(package, name)
        # Tuning asks less of a decoder than the whole protocol.
        if isinstance(value, wanted) or (name == "Decoder" and hasattr(value, "candidates")):
            return value
        if not _is_path(value):
            return _WRONG
        if name in ("LanguageModel", "PhraseDecoder"):
            return wanted(value)
        if name == "MosesConfig":
            return wanted.read(value)
        if issubclass(wanted, package.Model | package.EdgeScorer):
            return fit(package.load(value))
        return _WRONG

    return _Kind(f"{'an' if name[0] in 'AEIOU' else 'a'} {name}", fit)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _is_many(value: object) -> bool:
    iterable = isinstance(value, Iterable) or hasattr(value, "__getitem__")
    return iterable and not isinstance(value, str | bytes)


def _as_given(description: str, accepts: Callable[[Any], bool]) -> _Kind:
    return _Kind(description, lambda value: value if accepts(value) else _WRONG)


def _whole_number(value: Any) -> Any:
    whole = hasattr(value, "__index__") or (isinstance(value, float) and value.is_integer())
    return int(value) if whole and not getattr(value, "ndim", 0) else _WRONG


def _truth(value: Any) -> Any:
    if isinstance(value, Integral):
        return value
    # NumPy's booleans are scalars, but not numbers.
    return bool(value) if value is None or getattr(value, "ndim", None) == 0 else _WRONG


def _path(value: Any) -> Any:
    if isinstance(value, bytes):
        return os.fsdecode(value)
    return value if _is_path(value) else _WRONG


def _binary_file(value: Any) -> Any:
    if _is_path(value):
        return _Output(value)
    if isinstance(value, io.TextIOWrapper) and value.writable():
        value.flush()
        return value.buffer
    unsuitable = isinstance(value, io.TextIOBase) or (
        isinstance(value, io.IOBase) and (value.closed or not value.writable())
    )
    return value if hasattr(value, "write") and not unsuitable else _WRONG


def _or_file(reader: str) -> Callable[[Any], Any]:
    """A string that names no file is more likely to be text than a path."""

    def read(path: Any) -> Any:
        # The readers are public calls too, so they cannot be imported from here.
        return getattr(import_module("wordorder"), reader)(path)

    def fit(value: Any) -> Any:
        if isinstance(value, str) and value != STANDARD_INPUT:
            return read(value) if value and os.path.exists(value) else _WRONG  # noqa: PTH110
        if _is_path(value):
            return read(value)
        return value if _is_many(value) and not isinstance(value, io.IOBase) else _WRONG

    return fit


def _dev_set(value: Any) -> Any:
    if not isinstance(value, tuple | list) or len(value) != 2:
        return _WRONG
    return _fitted("dev[0]", value[0], "Sentences"), _fitted("dev[1]", value[1], "Alignments")


def _sets_of_sentences(value: Any) -> Any:
    if not _is_many(value):
        return _WRONG
    return [_fitted("a set of references", each, "Sentences") for each in value]


_DEV_SET = "tuple[Sentences, Alignments]"
_A_LIST = _as_given("a list", _is_many)
_KINDS = {
    "None": _as_given("None", lambda value: value is None),
    "bool": _Kind("True or False", _truth),
    "int": _Kind("a whole number", _whole_number),
    "float": _as_given("a number", lambda value: isinstance(value, Real)),
    "str": _as_given("a string", lambda value: isinstance(value, str)),
    "FilePath": _Kind("a path", _path),
    "OutputFile": _Kind("a binary file that is open for writing, or a path", _binary_file),
    "Sentences": _Kind(
        "lists of tokens, or the path of a file of sentences", _or_file("read_sentences")
    ),
    "Alignments": _Kind(
        "lists of (source, target) pairs, or the path of a file of links",
        _or_file("read_alignments"),
    ),
    "Orders": _Kind("lists of positions, or the path of a file of orders", _or_file("read_orders")),
    "MoreReferences": _Kind("a list of sets of sentences", _sets_of_sentences),
    "Classes": _as_given(
        "a mapping from words to classes, or a path",
        lambda value: value is None or _is_path(value) or isinstance(value, Mapping),
    ),
    "Classpath": _as_given("a path or a list of them", lambda v: _is_path(v) or _is_many(v)),
    "Callable": _as_given("a function", callable),
    "Mapping": _as_given("a mapping", lambda value: hasattr(value, "keys")),
    "Iterable": _A_LIST,
    "Sequence": _A_LIST,
    "Collection": _A_LIST,
}
