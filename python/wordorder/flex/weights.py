"""The flex decoder's features, their default weights, and files of weights."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Sized
from numbers import Real
from typing import Literal

from wordorder.errors import InputError, check_choice, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath
from wordorder.tuning import Weights
from wordorder.tuning.candidates import weights_by_name

# These are in the order of csrc/flex/decoder/decoder.h. Training calibrates the word penalty.
DEFAULT_WEIGHTS: Weights = {
    "LM": (0.068,),
    "WordPenalty": (-0.19,),
    "Rules": (-0.02,),
    "Translation": (0.02, 0.04, 0.03, 0.01),
    "Rarity": (-0.07,),
    "Unknown": (-0.1,),
    "UnlinkedSource": (-0.02,),
    "UnlinkedTarget": (-0.02,),
    "Wrappers": (0.05,),
    "Selection": (0.07,),
    "RuleOrder": (0.03,),
    "Floating": (-0.02,),
    "Unambiguous": (0.0,),
    "Preference": (0.03,),
    "Insertion": (0.005, 0.005, 0.005, 0.005, 0.005, 0.005),
    "Relative": (0.005,),
    "SiblingOrder": (0.09,),
}
# Glue is a last resort, so it costs more than a flexible non-terminal.
GLUE_WEIGHTS: Weights = {"Floating": (-0.2,)}

# The features that choose an insertion position, in groups that can be switched off.
Group = Literal["preference", "insertion", "relative", "sibling"]
GROUPS: dict[Group, str] = {
    "preference": "Preference",
    "insertion": "Insertion",
    "relative": "Relative",
    "sibling": "SiblingOrder",
}

_MAX_WEIGHT = 1e6


def as_vector(weights: Mapping[str, Sequence[float]]) -> list[float]:
    return [value for values in weights.values() for value in values]


def by_feature(vector: Iterable[float]) -> Weights:
    return weights_by_name(vector, DEFAULT_WEIGHTS)


def checked_weights(name: str, values: Sequence[float]) -> tuple[float, ...]:
    check_choice("a feature", name, tuple(DEFAULT_WEIGHTS))
    if not isinstance(values, Sized) or not all(isinstance(value, Real) for value in values):
        raise wrong_kind(f"the weights of {name}", values, "a list of numbers")
    count = len(DEFAULT_WEIGHTS[name])
    if len(values) != count or not all(abs(value) <= _MAX_WEIGHT for value in values):
        raise InputError(
            f"{name} has unusable weights; give {count}, each within {_MAX_WEIGHT:g} of 0"
        )
    return tuple(map(float, values))


@checked
def read_weights(path: FilePath, *, encoding: str | None = None) -> Weights:
    """From lines such as `Translation= 0.1 0.1 0.2 0.1`, as in the last section of a moses.ini.

    :param path: A file as `write_weights` writes it.
    :param encoding: The file's encoding, if it is not Unicode.
    """
    weights: Weights = {}
    with Lines(path, encoding) as lines:
        for line in map(str.strip, lines):
            if not line or line.startswith("#") or line == "[weight]":
                continue
            name, _, values = map(str.strip, line.partition("="))
            try:
                if name in weights:
                    raise InputError(f"{name} has weights already; remove one of its lines")
                weights[name] = checked_weights(name, [float(value) for value in values.split()])
            except InputError as error:
                raise lines.error(str(error)) from None
            except ValueError:
                raise lines.error("a weight is not a number; write a line as `LM= 0.1`") from None
        if not weights:
            raise InputError(f"{lines.name}: there are no weights; give a file that `tune` wrote")
    return weights


@checked
def write_weights(weights: Mapping[str, Sequence[float]], path: FilePath) -> None:
    """Write a flex decoder's weights, a feature a line.

    :param weights: Weights by feature name.
    :param path: The file to write.
    """
    lines = (f"{name}= {' '.join(map(repr, values))}\n" for name, values in weights.items())
    with atomic_write(path) as file:
        file.write("".join(lines).encode())
