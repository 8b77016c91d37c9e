"""The exceptions that wordorder raises on purpose."""

import reprlib
from numbers import Real


class WordOrderError(Exception):
    """A failure that the user can mend. The message gives the place, the cause and the remedy."""


class InputError(WordOrderError, ValueError):
    """A file, sentence, model or option is malformed, missing or unsuitable."""


class LimitError(InputError):
    """The input is sound, but past a stated limit."""


class JavaError(WordOrderError):
    """The JVM or a jar is missing, or a Java parser failed."""


def wrong_kind(name: str, value: object, wanted: str) -> InputError:
    plain = value is None or isinstance(value, str | bytes | Real | list | tuple | dict)
    shown = reprlib.repr(value) if plain else f"of type {type(value).__name__}"
    return InputError(
        f"{name} cannot be {'a string, ' * isinstance(value, str)}{shown}; give {wanted}"
    )


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if not any(isinstance(value, type(choice)) and value == choice for choice in choices):
        raise InputError(f"{name} cannot be {value!r}; choose from {', '.join(map(str, choices))}")


def check_range(name: str, value: float, lowest: float, highest: float) -> None:
    if not isinstance(value, Real):
        raise wrong_kind(name, value, "a number")
    if not lowest <= value <= highest:
        raise InputError(f"{name} must be from {lowest} to {highest}, not {value}")
