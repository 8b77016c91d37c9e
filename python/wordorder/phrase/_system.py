"""A configuration, loaded into the kernel."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

from wordorder._native import CData, create, ffi, lib, owned
from wordorder.errors import InputError
from wordorder.formats._model_files import (
    LANGUAGE_MODEL,
    PHRASE_TABLE,
    REORDERING_TABLE,
    FileKind,
    plain_copy,
    read_model_file,
)
from wordorder.phrase._features import Features, directions
from wordorder.phrase._settings import Settings
from wordorder.phrase.moses_ini import MosesConfig, _Feature

T = TypeVar("T")


class System:
    """`limits` are fields of `wo_phrase_system`, and overrule the configuration."""

    def __init__(self, config: MosesConfig, models: Models, **limits: float) -> None:
        self.config, self.models = config, models
        self.settings, self.features = Settings.of(config), Features.of(config)
        self._fields = {
            "table": models.table,
            "reordering": models.reordering,
            "lms": ffi.new("wo_lm *[]", models.lms),
            "lm_count": len(models.lms),
            "features": ffi.new("wo_feature *[]", models.plugins),
            "feature_count": len(models.plugins),
            "weights": ffi.new("float[]", self.features.weights),
            "table_limit": self.features.table_limit,
            **_search_limits(self.settings),
            **limits,
        }
        self._pointer = ffi.new("wo_phrase_system *", self._fields)
        self._idle_searches: list[CData] = []

    @contextmanager
    def search(self) -> Iterator[CData]:
        """Lend a `wo_phrase_search *`. They are kept, since each remembers the phrases it met."""
        try:
            search = self._idle_searches.pop()
        except IndexError:
            search = owned(lib.wo_phrase_search_new(self._pointer), lib.wo_phrase_search_free)
        yield search
        self._idle_searches.append(search)


class Models:
    """The files that a configuration names, as C holds them."""

    def __init__(
        self,
        config: MosesConfig,
        encoding: str | None,
        progress: bool,
        reusable: Mapping[Hashable, CData],
    ) -> None:
        # A fault in the configuration should not have to wait for the files.
        Settings.of(config)
        features = Features.of(config)
        self._formats = model_formats(features)
        self._config, self._encoding, self._progress = config, encoding, progress
        self._loaded: dict[Hashable, CData] = {}

        def load(feature: _Feature, read: Callable[[_Feature], CData]) -> CData:
            key = self._identity(feature)
            self._loaded[key] = self._loaded.get(key) or reusable.get(key) or read(feature)
            return self._loaded[key]

        self.plugins = [load(feature, self._open_plugin) for feature in features.plugins]
        self.table = load(features.table, self._read)
        if self.plugins and not lib.wo_phrase_table_has_links(self.table):
            raise features.table.error(
                f"the phrase table has no word links, which {features.plugins[0].name} needs; "
                "give a table with links in its fourth field"
            )
        self.lms = [load(feature, self._read) for feature in features.lms]
        reordering = features.reordering
        self.reordering = load(reordering, self._read) if reordering else ffi.NULL

    def for_another(self, config: MosesConfig) -> Models:
        """Shares what comes from the same, unchanged files."""
        return Models(config, self._encoding, self._progress, self._loaded)

    def _paths(self, feature: _Feature) -> dict[str, Path]:
        return {key: self._config._locate(path) for key, path in feature.paths.items()}

    def _identity(self, feature: _Feature) -> Hashable:
        paths = self._paths(feature).values()
        versions = [(p.stat().st_mtime_ns, p.stat().st_size) for p in paths if p.exists()]
        arguments = [item for item in feature.arguments.items() if item[0] != "table-limit"]
        return (feature.kind, *paths, *versions, *arguments)

    def _read(self, feature: _Feature) -> CData:
        kind, arguments = self._formats[feature.name]
        path = self._paths(feature)["path"]
        read = partial(read_model_file, kind, path, *arguments, lazily=True)
        return read_for(feature, self._encoding, partial(read, progress=self._progress))

    def _open_plugin(self, feature: _Feature) -> CData:
        return read_for(feature, self._encoding, partial(self._open_plugin_in, feature))

    def _open_plugin_in(self, feature: _Feature, encoding: str | None) -> CData:
        with ExitStack() as files:
            paths = {key: str(path) for key, path in self._paths(feature).items()}
            stand_ins = {
                key: files.enter_context(plain_copy(path, encoding, text=key == "path"))
                for key, path in paths.items()
            }
            line = os.fsencode(feature.line(stand_ins))
            try:
                return create("wo_feature", lib.wo_feature_open, line, free=lib.wo_feature_close)
            except InputError as error:
                message = str(error)
            for key, stand_in in stand_ins.items():
                message = message.replace(stand_in, paths[key])
            raise InputError(message)


class ModelFormat(NamedTuple):
    """What `read_model_file` needs to know of a feature's file."""

    kind: FileKind
    arguments: tuple[object, ...]


def model_formats(features: Features) -> dict[str, ModelFormat]:
    """Returns the format of each table and language model, by feature name."""
    formats = {lm.name: ModelFormat(LANGUAGE_MODEL, ()) for lm in features.lms}
    count = len(features.columns[features.table.name])
    formats[features.table.name] = ModelFormat(PHRASE_TABLE, (count,))
    if feature := features.reordering:
        formats[feature.name] = ModelFormat(REORDERING_TABLE, directions(feature))
    return formats


def read_for(feature: _Feature, encoding: str | None, read: Callable[..., T]) -> T:
    """UTF-8 comes first, since the encoding that the user names may be the input's alone."""
    try:
        return read(encoding=None)
    except InputError as error:
        if not encoding or "--encoding" not in str(error):
            raise feature.error(str(error)) from None
    return read(encoding=encoding)


def _search_limits(settings: Settings) -> dict[str, float]:
    return {
        "cube_pruning": settings.search_algorithm == 1,
        "max_phrase_length": settings.max_phrase_length,
        "distortion_limit": settings.distortion_limit,
        "stack_size": settings.stack,
        "pop_limit": settings.cube_pruning_pop_limit,
        "beam": -math.log(settings.beam_threshold) if settings.beam_threshold else math.inf,
    }
