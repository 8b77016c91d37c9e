"""The feature lines that the decoder supports, checked and placed in the kernel's columns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from wordorder._native import lib
from wordorder.errors import InputError
from wordorder.phrase._settings import UNLIMITED, parse_integer
from wordorder.phrase.moses_ini import MosesConfig, _Feature

_TABLE, _REORDERING, _LM = "PhraseDictionaryMemory", "LexicalReordering", "KENLM"
_PLUGIN = ("ReorderingStructure", "Preorder")
_COUNTS = {
    "Distortion": lib.WO_PHRASE_COLUMN_DISTORTION,
    "WordPenalty": lib.WO_PHRASE_COLUMN_WORDS,
    "PhrasePenalty": lib.WO_PHRASE_COLUMN_PHRASES,
    "UnknownWordPenalty": lib.WO_PHRASE_COLUMN_UNKNOWN,
}
# Moses lists the features that have a state before the others.
_STATEFUL = (_REORDERING, _LM, "Distortion", *_PLUGIN)
_COMMON_ARGUMENTS = ("name", "num-features", "tuneable")
# These are for Moses' scripts, messages, caches and chart decoder.
_HARMLESS_ARGUMENTS = (
    "filterable",
    "verbosity",
    "cache-size",
    "require-sorting-after-source-context",
)
# A sentence keeps its first three factors, and its fourth only if that is a tree.
_LAST_FACTORS = {"word-factor": 2, "tag-factor": 2, "tree-factor": 3}
# With an ARPA file, Moses itself makes nothing of order, lazyken or load.
_ARGUMENTS = {
    _TABLE: ("path", "input-factor", "output-factor", "table-limit"),
    _REORDERING: ("path", "input-factor", "output-factor", "type"),
    _LM: ("path", "factor", "order", "lazyken", "load"),
    **dict.fromkeys(_COUNTS, ()),
}
_BINARY_TABLES = (
    "PhraseDictionaryBinary",
    "PhraseDictionaryCompact",
    "PhraseDictionaryOnDisk",
    "ProbingPT",
)


class Directions(NamedTuple):
    backward: bool
    forward: bool


_DIRECTIONS = {
    "bidirectional": Directions(True, True),
    "backward": Directions(True, False),
    "unidirectional": Directions(True, False),
    "forward": Directions(False, True),
}


@dataclass(frozen=True)
class Features:
    table: _Feature
    table_limit: int
    reordering: _Feature | None
    lms: list[_Feature]
    plugins: list[_Feature]
    # Each feature has its columns of scores, in the order of the feature lines.
    columns: dict[str, range]
    # An n-best list reports these features, in Moses' order.
    listed: list[str]
    # There is a weight for every column.
    weights: list[float]

    @classmethod
    def of(cls, config: MosesConfig) -> Features:
        features = config._features
        for index, feature in enumerate(features):
            _check(feature, earlier=features[:index])
        tables = [feature for feature in features if feature.kind == _TABLE]
        if not tables:
            raise InputError(f"{config._name}: there is no phrase table; add a {_TABLE} feature")
        lms = [feature for feature in features if feature.kind == _LM]
        plugins = [feature for feature in features if feature.kind in _PLUGIN]
        after_table = _columns(tables[0]).stop
        last = {f.name: range(at, at + 1) for at, f in enumerate(lms + plugins, after_table)}
        columns = {f.name: last.get(f.name) or _columns(f) for f in features}
        weights = [0.0] * (after_table + len(last))
        for feature in features:
            own = columns[feature.name]
            weights[own.start : own.stop] = _weights(config, feature, len(own))
        return cls(
            tables[0],
            _integer(tables[0], "table-limit", 20, lowest=0) or UNLIMITED,
            next((feature for feature in features if feature.kind == _REORDERING), None),
            lms,
            plugins,
            columns,
            [feature.name for feature in _in_moses_order(config) if feature.tuneable],
            weights,
        )


def shown_weights(config: MosesConfig) -> list[str]:
    """The lines of Moses' -show-weights, from which mert-moses.pl learns the features."""
    Features.of(config)
    return [
        " ".join([f"{feature.name}=", *(f"{x:.6f}" for x in config.weights[feature.name])])
        if feature.tuneable
        else f"{feature.name} UNTUNEABLE"
        for feature in _in_moses_order(config)
    ]


def _in_moses_order(config: MosesConfig) -> list[_Feature]:
    return sorted(config._features, key=lambda feature: feature.kind not in _STATEFUL)


def directions(feature: _Feature) -> Directions:
    """Reads them from a lexicalised reordering type, whose parts may come in any order."""
    written = feature.arguments.get("type", "")
    parts = set(written.split("-")) - {"wbe", "phrase", "allff"}
    named = sorted(parts & _DIRECTIONS.keys()) or ["backward"]
    if parts - {named[0]} != {"msd", "fe"}:
        raise feature.error(
            f"{_REORDERING} type={written} is not supported; use wbe-msd-bidirectional-fe-allff "
            "or its backward, forward or phrase forms, or translate with Moses"
        )
    return _DIRECTIONS[named[0]]


def _check(feature: _Feature, earlier: tuple[_Feature, ...]) -> None:
    kind = feature.kind
    if kind in _PLUGIN:
        for key, last in _LAST_FACTORS.items():
            if _integer(feature, key, 0, lowest=0) > last:
                raise feature.error(
                    f"{key} above {last} is not supported; move the factor, or translate with Moses"
                )
        return
    if kind in _BINARY_TABLES:
        raise feature.error(
            f"{kind} is a binary table, which only Moses reads; "
            f"give the text table that it was built from, as {_TABLE}"
        )
    if kind not in _ARGUMENTS:
        raise feature.error(
            f"the feature {kind} is not supported; use {', '.join([*_ARGUMENTS, *_PLUGIN])}, "
            "or translate with Moses"
        )
    if kind != _LM and any(other.kind == kind for other in earlier):
        raise feature.error(f"a second {kind} is not supported; keep one, or translate with Moses")
    known = (*_COMMON_ARGUMENTS, *_ARGUMENTS[kind])
    for key, value in feature.arguments.items():
        if key not in known and key not in _HARMLESS_ARGUMENTS:
            raise feature.error(f"{kind}'s option {key} is not supported; use {', '.join(known)}")
        if key.endswith("factor") and value != "0":
            raise feature.error(f"{key}={value} is not supported; use 0, or translate with Moses")
    if "path" in known and "path" not in feature.arguments:
        raise feature.error(f"{kind} names no file; add path=")


def _integer(
    feature: _Feature, key: str, default: int | None, lowest: int, highest: int = UNLIMITED
) -> int:
    text = feature.arguments.get(key)
    number = default if text is None else parse_integer(text, lowest, highest)
    if number is None:
        fault = f"{feature.kind} needs {key}=" if text is None else f"{key} cannot be '{text}'"
        raise feature.error(f"{fault}; give an integer from {lowest} to {highest}")
    return number


def _columns(feature: _Feature) -> range:
    if feature.kind == _TABLE:
        first = lib.WO_PHRASE_COLUMN_TABLE
        count = _integer(feature, "num-features", None, 1, lib.WO_PHRASE_MAX_TABLE_SCORES)
    elif feature.kind == _REORDERING:
        scored = directions(feature)
        first = lib.WO_PHRASE_COLUMN_BACKWARD if scored.backward else lib.WO_PHRASE_COLUMN_FORWARD
        count = sum(scored) * lib.WO_PHRASE_ORIENTATIONS
    else:
        first, count = _COUNTS[feature.kind], 1
    return range(first, first + count)


def _weights(config: MosesConfig, feature: _Feature, count: int) -> tuple[float, ...]:
    if _integer(feature, "num-features", count, 0) != count:
        raise feature.error(f"{feature.name} gives {count} scores; write num-features={count}")
    weights = config._weights_of(feature)
    if len(weights.values) != count:
        raise weights.error(f"{feature.name} has {len(weights.values)} weights; give {count}")
    return weights.values
