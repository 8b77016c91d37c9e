"""Reading, changing and writing Moses' configuration files."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._lines import Lines
from wordorder.formats._streams import FilePath

_ABBREVIATIONS = {
    "b": "beam-threshold",
    "cbp": "cube-pruning-pop-limit",
    "dl": "distortion-limit",
    "i": "input-file",
    "s": "stack",
    "t": "report-segmentation",
    "th": "threads",
    "v": "verbose",
}
_PATH_KEYS = ("path", "model")
_ENDS_PATH = r"(?a)[\s#]"
_TRUTH = {
    **dict.fromkeys(["true", "yes", "y", "1"], True),
    **dict.fromkeys(["false", "no", "n", "0"], False),
}
# Scores are summed as 32-bit floats, which must not overflow.
_MAX_WEIGHT = 1e15


@dataclass(frozen=True)
class _Entry:
    """A part of a configuration. `place` is where it was written, to open a message with."""

    name: str
    place: str = field(compare=False)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def truth(self, key: str, value: str) -> bool:
        if value.lower() not in _TRUTH:
            raise self.error(f"{key} cannot be '{value}'; write true or false")
        return _TRUTH[value.lower()]


@dataclass(frozen=True)
class _Option(_Entry):
    values: tuple[str, ...]


@dataclass(frozen=True)
class _Weights(_Entry):
    values: tuple[float, ...]


@dataclass(frozen=True)
class _Feature(_Entry):
    kind: str
    arguments: Mapping[str, str]

    @property
    def tuneable(self) -> bool:
        default = str(self.kind != "UnknownWordPenalty")
        return self.truth("tuneable", self.arguments.get("tuneable", default))

    @property
    def paths(self) -> dict[str, str]:
        return {key: self.arguments[key] for key in _PATH_KEYS if key in self.arguments}

    def line(self, paths: Mapping[str, str]) -> str:
        return " ".join([self.kind, *(f"{k}={v}" for k, v in {**self.arguments, **paths}.items())])


@checked
@dataclass(frozen=True)
class MosesConfig:
    """A moses.ini, from `read` or `parse`. It never changes: each `with_` method gives a copy."""

    _name: str = field(compare=False)
    _folder: Path = field(compare=False)
    # A relative path is looked for in each of these folders in turn.
    _sought_in: tuple[Path, ...] = field(compare=False)
    _options: Mapping[str, _Option]
    _features: tuple[_Feature, ...]
    _weights: Mapping[str, _Weights]

    @classmethod
    def read(cls, path: FilePath, *, encoding: str | None = None) -> MosesConfig:
        """Read a moses.ini.

        Relative paths are from the working directory, as in Moses, or else from the file's.

        :param path: The file.
        :param encoding: The file's encoding, if it is not Unicode.
        """
        folder = Path(path).absolute().parent
        with Lines(path, encoding) as lines:
            return _parse(lines, lines.name, folder, (Path.cwd(), folder))

    @classmethod
    def parse(cls, text: str, folder: FilePath = ".") -> MosesConfig:
        """Read a configuration from a string.

        :param text: What a moses.ini would hold.
        :param folder: Relative paths are from here, or else from the working directory.
        """
        own = Path(folder).absolute()
        return _parse(text.split("\n"), "the configuration", own, (own, Path.cwd()))

    @property
    def weights(self) -> dict[str, tuple[float, ...]]:
        """By name, in the order of the feature lines."""
        return {feature.name: self._weights_of(feature).values for feature in self._features}

    @property
    def fixed(self) -> frozenset[str]:
        """The features whose weights are not for tuning."""
        return frozenset(feature.name for feature in self._features if not feature.tuneable)

    def with_weights(self, weights: Mapping[str, Iterable[float]]) -> MosesConfig:
        """A copy with other weights.

        :param weights: Weights by feature name. Features that are not named keep theirs.
        """
        given = {name: _weights(name, values, self._name) for name, values in weights.items()}
        return replace(self, _weights={**self._weights, **given})._checked()

    def with_options(self, options: Mapping[str, object]) -> MosesConfig:
        """A copy with other settings.

        :param options: Values by section name, such as "distortion-limit". A list gives several
            lines, and None removes the section.
        """
        changed = dict(self._options)
        for written, value in options.items():
            name = full_name(written)
            changed = {key: option for key, option in changed.items() if not _is_short(key, name)}
            if value is None:
                changed.pop(name, None)
                continue
            values = value if isinstance(value, list | tuple) else [value]
            changed[name] = _Option(name, f"-{written}", tuple(map(str, values)))
        return replace(self, _options=changed)

    def with_feature(self, line: str, weights: Iterable[float]) -> MosesConfig:
        """A copy with one more feature.

        :param line: Its line in [feature].
        :param weights: Its weights.
        """
        features = (*self._features, _feature(line, self._name, self._features))
        return replace(self, _features=features).with_weights({features[-1].name: weights})

    def without_feature(self, name: str) -> MosesConfig:
        """A copy without a feature and its weights.

        :param name: The feature's name, such as "LM0".
        """
        if all(feature.name != name for feature in self._features):
            raise InputError(f"{self._name}: no feature is named {name}; {self._choices()}")
        # A later feature of the same kind would otherwise inherit a default name.
        kept: tuple[_Feature, ...] = ()
        for feature in (feature for feature in self._features if feature.name != name):
            if _feature(feature.line({}), feature.place, kept).name != feature.name:
                feature = replace(feature, arguments={"name": feature.name, **feature.arguments})
            kept += (feature,)
        weights = {other: values for other, values in self._weights.items() if other != name}
        return replace(self, _features=kept, _weights=weights)

    def write(self, path: FilePath, *, absolute: bool = False) -> None:
        """Write a moses.ini.

        A relative path that would not reach its file from the new folder is made absolute.

        :param path: The file to write.
        :param absolute: Make every path absolute, as Moses' tuning and filtering scripts need.
        """
        folder = None if absolute else Path(path).absolute().parent
        sections = {name: option.values for name, option in self._options.items()}
        if "input-file" in sections:
            sections["input-file"] = tuple(self._moved(f, folder) for f in sections["input-file"])
        sections["feature"] = tuple(
            feature.line({key: self._moved(file, folder) for key, file in feature.paths.items()})
            for feature in self._features
        )
        sections["weight"] = tuple(
            " ".join([f"{name}=", *map(repr, values)]) for name, values in self.weights.items()
        )
        for line in (line for lines in sections.values() for line in lines):
            if re.search(r"^\[|[#\n]", line):
                raise InputError(f"Moses would not read '{line}' back whole; leave out # and [")
        text = "\n".join("\n".join([f"[{name}]", *lines, ""]) for name, lines in sections.items())
        with atomic_write(path) as file:
            file.write(os.fsencode(text))

    def _locate(self, written: str) -> Path:
        """Moses lets a table's path leave out `.gz`."""
        paths = [folder / (written + end) for folder in self._sought_in for end in ("", ".gz")]
        return next((path for path in paths if path.exists()), self._folder / written)

    def _moved(self, written: str, folder: Path | None) -> str:
        """The path as it must be written in `folder`, or with None, to hold in any folder."""
        file = self._locate(written)
        if folder is None:
            if re.search(_ENDS_PATH, str(file)):
                raise InputError(f"{file}: a path in moses.ini cannot hold a space or #; move it")
            return str(file)
        if (folder / written).resolve() == file.resolve():
            return written
        for spelling in (str(file), os.path.relpath(file.resolve(), folder.resolve())):
            if not re.search(_ENDS_PATH, spelling):
                return spelling
        raise InputError(
            f"{file}: a path in moses.ini cannot hold a space or #; write the configuration "
            "beside the one that it came from"
        )

    def _weights_of(self, feature: _Feature) -> _Weights:
        if feature.name in self._weights:
            return self._weights[feature.name]
        if feature.kind == "UnknownWordPenalty":
            return _Weights(feature.name, feature.place, (1.0,))
        raise feature.error(f"{feature.name} has no weights; add '{feature.name}= ...' to [weight]")

    def _choices(self) -> str:
        return f"the features are {', '.join(feature.name for feature in self._features)}"

    def _checked(self) -> MosesConfig:
        names = Counter(feature.name for feature in self._features)
        for feature in reversed(self._features):
            if names[feature.name] > 1:
                raise feature.error(f"two features are named {feature.name}; rename one")
        for name, weights in self._weights.items():
            if name not in names:
                raise weights.error(f"{name} has weights but no feature; {self._choices()}")
        return self


def full_name(option: str) -> str:
    return _ABBREVIATIONS.get(option, option)


def _is_short(section: str, name: str) -> bool:
    return _ABBREVIATIONS.get(section) == name


def _items(line: str) -> list[str]:
    return re.findall(r"[^ \t]+", line)


def _feature(line: str, place: str, earlier: Sequence[_Feature]) -> _Feature:
    kind, *items = _items(line) or [""]
    arguments: dict[str, str] = {}
    for item in items:
        key, _, value = item.partition("=")
        if not key or not value:
            raise InputError(
                f"{place}: '{item}' is not an option; write key=value, with no space in a path"
            )
        if key in arguments:
            raise InputError(f"{place}: {key} is given twice; keep one")
        arguments[key] = value
    number = sum(other.kind == kind and "name" not in other.arguments for other in earlier)
    return _Feature(arguments.get("name", f"{kind}{number}"), place, kind, arguments)


def _weights(name: str, values: Iterable[float | str], place: str) -> _Weights:
    numbers = []
    for value in values:
        try:
            numbers.append(float(value))
        except ValueError:
            numbers.append(float("nan"))
        if not abs(numbers[-1]) <= _MAX_WEIGHT:
            raise InputError(
                f"{place}: '{value}' cannot be a weight of {name}; "
                f"write a number between -{_MAX_WEIGHT:g} and {_MAX_WEIGHT:g}"
            )
    return _Weights(name, place, tuple(numbers))


def _parse(
    lines: Iterable[str], file: str, folder: Path, sought_in: tuple[Path, ...]
) -> MosesConfig:
    options: dict[str, _Option] = {}
    features: list[_Feature] = []
    weights: dict[str, _Weights] = {}
    section = None
    for number, whole in enumerate(lines, 1):
        line, place = whole.partition("#")[0].strip(" \t\r"), f"{file}:{number}"
        if not line:
            continue
        if heading := re.fullmatch(r"\[(.+)\]", line):
            section = heading[1]
            if section not in ("feature", "weight"):
                options.setdefault(section, _Option(section, place, ()))
        elif section is None:
            raise InputError(f"{place}: expected a [section]; give a Moses configuration file")
        elif line.startswith("["):
            raise InputError(f"{place}: '{line}' is not a [section]; put values on later lines")
        elif section == "feature":
            features.append(_feature(line, place, features))
        elif section == "weight":
            label, *values = _items(line)
            if not label.endswith("=") or not values:
                raise InputError(f"{place}: expected 'NAME= WEIGHT...'; put a space after the =")
            weights[label[:-1]] = _weights(label[:-1], values, place)
        else:
            options[section] = replace(options[section], values=(*options[section].values, line))
    return MosesConfig(file, folder, sought_in, options, tuple(features), weights)._checked()
