"""Compiling a phrase-based system into files that are mapped and used in place."""

from __future__ import annotations

import shutil
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO

from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write, check_is_no_input
from wordorder.formats._model_files import compile_model_file, is_compiled
from wordorder.formats._streams import FilePath, display_name, open_file
from wordorder.phrase._features import Features
from wordorder.phrase._overrides import with_overrides_applied
from wordorder.phrase._settings import Settings
from wordorder.phrase._system import model_formats, read_for
from wordorder.phrase.moses_ini import MosesConfig, _Feature

CONFIG = "moses.ini"
_TABLE, _REORDERING = "phrase-table.bin", "reordering-table.bin"


@checked
def compile_system(
    config: MosesConfig | FilePath,
    folder: FilePath,
    *,
    encoding: str | None = None,
    progress: bool = False,
) -> Path:
    """Write a system's tables and language models in a form that opens at once.

    Returns the path of the new moses.ini, which gives the same translations and scores with any
    weights. Only wordorder reads the files that it names.

    :param config: A `MosesConfig`, or the path of a moses.ini.
    :param folder: Where the compiled system goes. One that is there already is replaced.
    :param encoding: The encoding of any file of the configuration that is not Unicode.
    :param progress: Show progress bars on standard error.
    """
    if not isinstance(config, MosesConfig):
        config = MosesConfig.read(config, encoding=encoding)
    compilation = Compilation(config, Path(folder))
    compilation.check_harms_nothing()
    compilation.write_files(encoding, progress)
    compilation.config.write(compilation.config_path)
    return compilation.config_path


class Compilation:
    """`config` is the compiled system's configuration, and `paths` are its files by feature."""

    def __init__(self, source: MosesConfig, folder: Path) -> None:
        self._source = source = with_overrides_applied(source)
        Settings.of(source)
        features = Features.of(source)
        self._formats = model_formats(features)
        self._folder, self.config_path = folder, folder / CONFIG
        self.paths = {name: folder / file for name, file in _file_names(features).items()}
        home, options = folder.absolute(), dict(source._options)
        if given := options.get("input-file"):
            moved = tuple(source._moved(file, home) for file in given.values)
            options["input-file"] = replace(given, values=moved)
        self.config = replace(
            source,
            _folder=home,
            _sought_in=(home,),
            _options=options,
            _features=tuple(map(self._relocated, source._features)),
        )

    def _relocated(self, feature: _Feature) -> _Feature:
        own = self.paths.get(feature.name)
        paths = {
            key: own.name if own else self._source._moved(file, self._folder.absolute())
            for key, file in feature.paths.items()
        }
        return replace(feature, arguments={**feature.arguments, **paths})

    def check_harms_nothing(self) -> None:
        """Only an earlier compiled system may be written over."""
        present = [path for path in (self.config_path, *self.paths.values()) if path.exists()]
        if present and not self._holds_compiled_system():
            raise InputError(
                f"{display_name(self._folder)}: the folder already holds a {present[0].name} that "
                "is no part of a compiled system; choose a new folder"
            )
        texts = [self._file_of(f) for f in self._source._features if f.name in self._formats]
        for path in self.paths.values():
            check_is_no_input(path, [text for text in texts if not is_compiled(text)])

    def _holds_compiled_system(self) -> bool:
        if self.config_path.is_file():
            return f"path={_TABLE}".encode() in self.config_path.read_bytes().split()
        return is_compiled(self._folder / _TABLE)

    def write_files(self, encoding: str | None, progress: bool) -> None:
        """No file is replaced until all are written, so a failure leaves no mixture of systems."""
        features = [feature for feature in self._source._features if feature.name in self.paths]
        # A missing file should not have to wait for the others.
        for feature in features:
            if not (path := self._file_of(feature)).exists():
                raise feature.error(f"{display_name(path)}: there is no such file; check the path")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{display_name(self._folder)}: cannot make the folder: {error.strerror}; "
                "choose another path"
            ) from None
        with ExitStack() as files:
            for feature in features:
                file = files.enter_context(atomic_write(self.paths[feature.name]))
                read_for(feature, encoding, partial(self._write, feature, file, progress))

    def _file_of(self, feature: _Feature) -> Path:
        return self._source._locate(feature.paths.get("model") or feature.paths["path"])

    def _write(
        self, feature: _Feature, file: BinaryIO, progress: bool, *, encoding: str | None
    ) -> None:
        path = self._file_of(feature)
        if feature.name not in self._formats:
            with open_file(path) as model:
                shutil.copyfileobj(model, file)
            return
        kind, arguments = self._formats[feature.name]
        output = file, self.paths[feature.name]
        compile_model_file(kind, path, output, *arguments, encoding=encoding, progress=progress)


def _file_names(features: Features) -> dict[str, str]:
    """Names each feature's file. Matrices belong to one input, so they are not copied."""
    names = {features.table.name: _TABLE}
    if features.reordering:
        names[features.reordering.name] = _REORDERING
    for number, lm in enumerate(features.lms):
        names[lm.name] = f"lm-{number}.bin"
    for number, plugin in enumerate(features.plugins):
        if [*plugin.paths] == ["model"]:
            names[plugin.name] = f"model-{number}.wo"
    return names
