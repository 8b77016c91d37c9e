"""What all models share: a file that C reads, saving and pickling."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from wordorder._native import CData, bytes_of, create, ffi, lib, string_of
from wordorder.core._monitor import Monitor
from wordorder.core._record import described, read_record
from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._batch import Batch
from wordorder.formats._corpus import Corpus
from wordorder.formats._streams import FilePath, StreamError, byte_chunks, display_name, open_file
from wordorder.formats.sentence import SentenceLike

M = TypeVar("M", bound="Model")

JAVA_SERIALISED = b"\xac\xed"
_CLASSES = {
    "btg": ("wordorder.reorder.btg", "BtgPreorderer"),
    "dep": ("wordorder.reorder.dep.model", "DependencyPreorderer"),
    "edges": ("wordorder.reorder.edges", "EdgeModel"),
    "flex": ("wordorder.flex.model", "FlexModel"),
    "mstparser": ("wordorder.java.mstparser", "MstParserModel"),
}


@checked
class Model:
    """A trained model. It never changes, threads may share it, and it pickles."""

    # How a message names the models of this class.
    _described_as = "a wordorder model"

    def __init__(self, pointer: CData) -> None:
        """Not for callers: use `train` or `load`."""
        self._pointer = pointer

    @classmethod
    def _create(cls: type[M], function: Callable[..., int], *arguments: object) -> M:
        """Calls a C function whose last parameters are `wo_model **` and `wo_error *`."""
        return cls(_new_model(function, *arguments))

    @classmethod
    def load(cls: type[M], path: FilePath) -> M:
        """Open a model file, and refuse it if it is not of this class.

        :param path: A file that `save` wrote, which may be compressed.
        """
        model = _wrap(_read(path))
        if not isinstance(model, cls):
            raise InputError(
                f"{display_name(path)}: this model is of kind '{model.kind}'; "
                f"give {cls._described_as}"
            )
        return model

    @property
    def kind(self) -> str:
        """One of "btg", "dep", "edges", "flex" and "mstparser"."""
        return string_of(lib.wo_model_kind(self._pointer))

    @property
    def needs(self) -> frozenset[str]:
        """What its input must have beside words: "tags", "tree", both or neither."""
        bits = lib.wo_model_needs(self._pointer)
        names = {"tags": lib.WO_TAGS, "tree": lib.WO_TREE}
        return frozenset(name for name, bit in names.items() if bits & bit)

    @property
    def info(self) -> dict[str, Any]:
        """What the model is and what it was trained on, as `wordorder info --json` prints it.

        A model from the first release has only `kind`, `needs` and `bytes`.
        """
        size = lib.wo_model_bytes(self._pointer).size
        basics = {"kind": self.kind, "needs": sorted(self.needs), "bytes": size}
        return basics | read_record(self._pointer)

    def _recording(self: M, corpus: Corpus | None = None, **facts: object) -> M:
        """A copy that also records the corpus that it was trained on, or more facts, or both.

        The facts must suit JSON, and be the same whenever and wherever training is repeated.
        """
        return type(self)(described(self._pointer, corpus, facts))

    def _prepared(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        """The batches of one run, with the model's column of tags, and watched for a mismatch."""
        return map(Monitor(self._pointer).prepare, batches)

    def _batch_of(self, sentence: SentenceLike) -> Batch:
        """Prepares one sentence as `_prepared` does. All such calls count as one run."""
        return self._monitor.prepare(Batch.of([sentence]))

    @cached_property
    def _monitor(self) -> Monitor:
        return Monitor(self._pointer)

    def save(self, path: FilePath) -> None:
        """Write the model. The file appears whole or not at all.

        :param path: The file to write.
        """
        stored = lib.wo_model_bytes(self._pointer)
        with atomic_write(path) as file:
            file.write(ffi.buffer(stored.data, stored.size))

    def __repr__(self) -> str:
        needs = ", ".join(["words", *sorted(self.needs)])
        size = lib.wo_model_bytes(self._pointer).size
        return f"<{type(self).__name__}: kind {self.kind}; needs {needs}; {size:,} bytes>"

    def __reduce__(self) -> tuple[Callable[[bytes], Model], tuple[bytes]]:
        return _from_bytes, (bytes_of(lib.wo_model_bytes(self._pointer)),)


@checked
def load(path: FilePath) -> Model:
    """Open a model of any kind. To refuse other kinds, call `load` on the model's class.

    :param path: A file that `save` wrote, which may be compressed.
    """
    return Model.load(path)


def _new_model(function: Callable[..., int], *arguments: object) -> CData:
    return create("wo_model", function, *arguments, free=lib.wo_model_free)


def _read(path: FilePath) -> CData:
    with open_file(path) as file:
        # C reads a plain file straight into place, which saves two copies of a large model.
        if Path(path).is_file() and os.pread(file.fileno(), 1, 0) == b"\x89":
            return _new_model(lib.wo_model_load, os.fsencode(path))
        try:
            data = b"".join(byte_chunks(file))
            if data.startswith(JAVA_SERIALISED):
                raise InputError(
                    "this file is Java-serialised; if MSTParser wrote it and you trust it, "
                    "pass --engine mstparser"
                )
            return _new_model(lib.wo_model_of_bytes, data, len(data))
        except (InputError, StreamError) as error:
            raise InputError(f"{display_name(path)}: {error}") from None


def _wrap(pointer: CData) -> Model:
    module, name = _CLASSES[string_of(lib.wo_model_kind(pointer))]
    model: Model = getattr(import_module(module), name)(pointer)
    return model


def _from_bytes(data: bytes) -> Model:
    """Stored pickles name this function, so it must keep its name and its place."""
    return _wrap(_new_model(lib.wo_model_of_bytes, data, len(data)))
