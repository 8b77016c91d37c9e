"""The exceptions that wordorder raises on purpose."""


class WordOrderError(Exception):
    """A failure that the user can mend. The message gives the place, the cause and the remedy."""


class InputError(WordOrderError, ValueError):
    """A file, sentence, model or option is malformed, missing or unsuitable."""


class LimitError(InputError):
    """The input is sound, but past a stated limit."""


class JavaError(WordOrderError):
    """The JVM or a jar is missing, or a Java parser failed."""


def check_choice(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise InputError(f"{name} cannot be {value!r}; choose from {', '.join(map(str, choices))}")


def check_range(name: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise InputError(f"{name} must be from {lowest} to {highest}, not {value}")
