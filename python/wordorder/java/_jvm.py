"""The process's one JVM."""

from __future__ import annotations

import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from wordorder.errors import InputError, JavaError
from wordorder.formats._streams import FilePath

_NO_JVM = "no JVM was found; install default-jdk-headless (Java 11 or later), or set JAVA_HOME"
_starting = threading.Lock()
_owner: int | None = None


def start_jvm(heap: str | None = None) -> None:
    """Start the JVM unless it runs. `heap`, such as "4g", counts only then."""
    global _owner
    import jpype

    if _owner not in (None, os.getpid()):
        raise JavaError("a JVM does not survive a fork; start processes with the 'spawn' method")
    with _starting:
        if not jpype.isJVMStarted():
            # -Xrs leaves Ctrl-C to Python.
            options = ["-Xrs", "-XX:+DisplayVMOutputToStderr", *_heap_option(heap)]
            try:
                jpype.startJVM(*options, interrupt=True, convertStrings=False)
            except (jpype.JVMNotFoundException, FileNotFoundError):
                raise JavaError(_NO_JVM) from None
            except (OSError, RuntimeError) as error:
                raise JavaError(f"the JVM cannot start: {error}; check JAVA_HOME") from None
        _owner = os.getpid()


def _heap_option(heap: str | None) -> list[str]:
    """The JVM ends the whole process over a size that it dislikes, so check it first."""
    if heap is None:
        return []
    size = re.fullmatch(r"(\d+)([mg])", heap.lower(), re.ASCII)
    if not size or not 32 <= int(size[1]) * (1024 if size[2] == "g" else 1) <= 1 << 22:
        raise InputError(f"the heap cannot be '{heap}'; give a size such as 512m or 4g")
    return [f"-Xmx{heap}"]


def classpath_entries(classpath: FilePath | Sequence[FilePath]) -> list[Path]:
    """From a list or as Java takes it, where `folder/*` stands for the folder's jars."""
    if isinstance(classpath, str | os.PathLike):
        classpath = [entry for entry in os.fspath(classpath).split(os.pathsep) if entry]
    entries = []
    for path in (Path(entry).absolute() for entry in classpath):
        found = sorted(path.parent.glob("*.jar")) if path.name == "*" else [path]
        if not found or not found[0].exists():
            raise InputError(f"{path}: there is no such jar or folder; check the classpath")
        entries += found
    return entries


@cache
def _loader(classpath: tuple[Path, ...]) -> Any:
    import jpype

    file, url = jpype.JClass("java.io.File"), jpype.JClass("java.net.URL")
    urls = jpype.JArray(url)([file(str(path)).toURI().toURL() for path in classpath])
    return jpype.JClass("java.net.URLClassLoader")(urls)


def java_class(name: str, classpath: Sequence[Path]) -> Any:
    """Each classpath has its own loader, since a running JVM's cannot be changed."""
    import jpype

    return jpype.JClass(name, loader=_loader(tuple(classpath)))


@contextmanager
def java_errors(what: str, remedy: str = "") -> Iterator[None]:
    """Turn what Java throws into a message that opens with `what`."""
    import jpype

    try:
        yield
    except jpype.JClass("java.lang.OutOfMemoryError"):
        raise JavaError(f"{what}: Java's heap is full; raise it with --heap, as in 8g") from None
    except jpype.JException as thrown:
        raise JavaError(f"{what}: {thrown.toString()}{remedy and '; '}{remedy}") from None
