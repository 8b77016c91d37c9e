"""The process's one JVM."""

from __future__ import annotations

import atexit
import os
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from wordorder.errors import InputError, JavaError
from wordorder.formats._streams import FilePath

_NO_JVM = "no JVM was found; install default-jdk-headless (Java 11 or later), or set JAVA_HOME"
_SHUT_DOWN = "this process's JVM has been shut down, and a JVM cannot restart; use a new process"
_NOT_THE_PARSER = ("java.", "jdk.", "sun.", "org.jpype.", "org.wordorder.")
_starting = threading.Lock()
_owner: int | None = None
# What we put on the JVM's own class path, and the class loaders that we have made.
_first_classpath: tuple[Path, ...] = ()
_loaders: list[Any] = []
# The state of each class path's files when it was first loaded.
_first_stamps: dict[tuple[Path, ...], int] = {}


def start_jvm(heap: str | None = None, classpath: Sequence[Path] = ()) -> None:
    """Start the JVM unless it runs. `heap`, such as "4g", and `classpath` count only then.

    As under the `java` command, that class path is the system's, which is all that the threads of
    parallel streams can see.
    """
    global _owner, _first_classpath
    import jpype

    if _owner not in (None, os.getpid()):
        raise JavaError("a JVM does not survive a fork; start processes with the 'spawn' method")
    with _starting:
        if not jpype.isJVMStarted():
            if any(os.pathsep in str(entry) for entry in classpath):
                classpath = ()
            _launch(_heap_option(heap), [*classpath, *_entries(jpype.getClassPath())])
            _first_classpath = tuple(classpath)
        if _owner is None:
            # This runs before JPype's handler, which was registered earlier.
            atexit.register(_before_exit)
        _owner = os.getpid()


def _launch(options: Sequence[str], classpath: Sequence[Path]) -> None:
    import jpype

    entries = list(map(str, classpath))
    # -Xrs leaves Ctrl-C to Python.
    options = ["-Xrs", "-XX:+DisplayVMOutputToStderr", *options]
    try:
        jpype.startJVM(*options, classpath=entries, interrupt=True, convertStrings=False)
    except (jpype.JVMNotFoundException, FileNotFoundError):
        raise JavaError(_NO_JVM) from None
    except (OSError, RuntimeError) as error:
        if "cannot be restarted" in str(error):
            raise JavaError(_SHUT_DOWN) from None
        raise JavaError(f"the JVM cannot start: {error}; check JAVA_HOME") from None
    # JPype leaves this unset when a path is not ASCII.
    jpype.JClass("java.lang.System").setProperty("java.class.path", os.pathsep.join(entries))


def _before_exit() -> None:
    """JPype waits, deaf to signals, for Java's threads to end. A scorer's pool never does."""
    import jpype
    import jpype.config

    if _owner != os.getpid():
        jpype.config.onexit = False
    elif _loaders and jpype.config.onexit and jpype.isJVMStarted():
        bridge = jpype.JClass("org.wordorder.Bridge", loader=_loaders[0])
        # Should this fail, the process must still end.
        jpype.config.onexit = False
        jpype.config.onexit = not bridge.shutDownPastScorers(_loaders)


def _heap_option(heap: str | None) -> list[str]:
    """The JVM ends the whole process over a size that it dislikes, so check it first."""
    if heap is None:
        return []
    size = re.fullmatch(r"(\d+)([mg])", heap.lower(), re.ASCII)
    if not size or not 32 <= int(size[1]) * (1024 if size[2] == "g" else 1) <= 1 << 22:
        raise InputError(f"the heap cannot be '{heap}'; give a size such as 512m or 4g")
    return [f"-Xmx{heap}"]


def classpath_entries(classpath: FilePath | Sequence[FilePath]) -> list[Path]:
    """Reads a list, or a class path as Java takes it: `folder/*` is the folder's jars."""
    if isinstance(classpath, str | os.PathLike):
        classpath = [entry for entry in os.fspath(classpath).split(os.pathsep) if entry]
    entries = []
    for path in (Path(entry).absolute() for entry in classpath):
        found = sorted(path.parent.glob("*.[jJ][aA][rR]")) if path.name == "*" else [path]
        if not found or not found[0].exists():
            raise InputError(f"{path}: there is no such jar or folder; check the classpath")
        entries += found
    return entries


def _entries(classpath: str) -> list[Path]:
    return [Path(entry).absolute() for entry in classpath.split(os.pathsep) if entry]


@cache
def _loader(classpath: tuple[Path, ...], isolated: bool, stamp: int = 0) -> Any:
    """`stamp` only keeps the cache from giving the loader of older files."""
    import jpype

    loaders = jpype.JClass("java.lang.ClassLoader")
    parent = loaders.getPlatformClassLoader() if isolated else loaders.getSystemClassLoader()
    file, url = jpype.JClass("java.io.File"), jpype.JClass("java.net.URL")
    urls = jpype.JArray(url)([file(str(path)).toURI().toURL() for path in classpath])
    _loaders.append(jpype.JClass("java.net.URLClassLoader")(urls, parent))
    return _loaders[-1]


def _stamp(classpath: Sequence[Path]) -> int:
    """It changes with any class or jar. A cluster's worker may outlive many versions of them."""
    files = (
        file for path in classpath for file in (path.rglob("*.class") if path.is_dir() else [path])
    )
    return hash(frozenset((file, file.stat().st_mtime_ns) for file in files if file.exists()))


def class_loader(classpath: Sequence[Path], name: str) -> Any:
    """The loader for the class `name`. Each class path has its own, as a JVM's cannot change."""
    import jpype

    stamp = _stamp(classpath)
    recompiled = _first_stamps.setdefault(tuple(classpath), stamp) != stamp
    if recompiled or _first_classpath not in ((), tuple(classpath)):
        # Classes that were loaded earlier must not stand in for this scorer's.
        return _loader((*classpath, *_entries(jpype.getClassPath())), True, stamp)
    loader = _loader(tuple(classpath), False)
    try:
        loader.loadClass(name)
    except jpype.JClass("java.lang.NoClassDefFoundError"):
        # The program's own JVM may have the class without our interface, or without a library.
        own = jpype.JClass("java.lang.System").getProperty("java.class.path", "")
        return _loader((*classpath, *_entries(str(own))), True)
    return loader


def java_class(name: str, classpath: Sequence[Path]) -> Any:
    import jpype

    return jpype.JClass(name, loader=class_loader(classpath, name))


@contextmanager
def context_loader(loader: Any) -> Iterator[None]:
    """Make `loader` the one in which libraries look for their resources and services."""
    import jpype

    thread = jpype.JClass("java.lang.Thread").currentThread()
    before = thread.getContextClassLoader()
    thread.setContextClassLoader(before if loader is None else loader)
    try:
        yield
    finally:
        thread.setContextClassLoader(before)


@contextmanager
def java_errors(what: str, remedy: str = "") -> Iterator[None]:
    """Turn what Java throws, and all its causes, into a message that opens with `what`."""
    import jpype

    try:
        yield
    except jpype.JException as thrown:
        chain = _with_causes(thrown)
        if any(_is_full_heap(cause) for cause in chain):
            message = "Java's heap is full; raise it with --heap, as in 8g"
        else:
            message = f"{_describe(chain)}{remedy and '; '}{remedy}"
        raise JavaError(f"{what}: {message}") from None


def _with_causes(thrown: Any) -> list[Any]:
    chain: list[Any] = []
    while thrown is not None and not any(thrown.equals(seen) for seen in chain):
        chain.append(thrown)
        thrown = thrown.getCause()
    return chain


def _is_full_heap(thrown: Any) -> bool:
    """The same class reports too many threads, and an array that no heap could hold."""
    return bool(
        re.match(r"java.lang.OutOfMemoryError: (Java heap|GC over)", str(thrown.toString()))
    )


def _describe(chain: Sequence[Any]) -> str:
    """Each exception, and the line of the parser's own code at which the first of them arose."""
    texts = [str(thrown.toString()) for thrown in chain]
    # A wrapper's message is often just its cause.
    steps = [text.removesuffix(f": {cause}") for text, cause in pairwise(texts)]
    frames = [
        f" at {frame.toString()}"
        for frame in chain[-1].getStackTrace()
        if not str(frame.getClassName()).startswith(_NOT_THE_PARSER)
    ]
    return ", caused by ".join([*steps, texts[-1]]) + "".join(frames[:1])
