"""Java's files on disk: other programs' jars, and our own classes, each made ready on first use."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from wordorder.errors import JavaError
from wordorder.hosts.c_library import BUILT_FILES
from wordorder.java._maven import JOSHUA, MSTPARSER, checksum, pinned_jars

_LIBRARY = BUILT_FILES / "java_library/org/wordorder"
_JOSHUA_ADAPTER = BUILT_FILES / "joshua_adapter"
_JNI_LIBRARY = _LIBRARY / "libwordorder_jni.so"


def cache_dir() -> Path:
    general = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("WORDORDER_CACHE") or general / "wordorder").absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise JavaError(f"{folder}: {error.strerror}; set WORDORDER_CACHE to a folder") from None
    return folder


def mstparser_jars() -> list[Path]:
    otherwise = "pass --classpath with your own copies of MSTParser 0.5.1 and trove"
    return pinned_jars(MSTPARSER, cache_dir(), otherwise)


def joshua_jars() -> list[Path]:
    return pinned_jars(JOSHUA, cache_dir(), "copy Joshua's jars to the cache from another machine")


def interface_classes() -> Path:
    """The folder with the Java library, its native half, and the bridge."""
    return _compiled(_LIBRARY.glob("*.java"), [], [_JNI_LIBRARY])


def mstparser_classes(jars: Sequence[Path]) -> Path:
    return _compiled(_LIBRARY.glob("mstparser/*.java"), [interface_classes(), *jars])


def joshua_classes(jars: Sequence[Path]) -> Path:
    return _compiled(_JOSHUA_ADAPTER.rglob("*.java"), [interface_classes(), *jars])


def _compiled(
    files: Iterable[Path], classpath: Sequence[Path], resources: Sequence[Path] = ()
) -> Path:
    """A folder of classes, with the `resources` in the package org.wordorder."""
    sources = sorted(files)
    fingerprint = "".join([*map(checksum, [*sources, *resources]), *map(str, classpath)])
    classes = cache_dir() / f"classes-{hashlib.sha256(os.fsencode(fingerprint)).hexdigest()[:16]}"
    if classes.is_dir():
        return classes
    home = os.environ.get("JAVA_HOME")
    if not (javac := (home and shutil.which(Path(home, "bin/javac"))) or shutil.which("javac")):
        raise JavaError("no JDK was found; install default-jdk-headless, or set JAVA_HOME")
    with tempfile.TemporaryDirectory(dir=classes.parent) as folder:
        fresh = Path(folder, "classes")
        path = os.pathsep.join(map(str, classpath)) or folder
        # So short a run gains nothing from the JVM's optimising compiler.
        command = [javac, "-J-XX:TieredStopAtLevel=1", "--release", "11", "-proc:none"]
        command += ["-cp", path, "-d", str(fresh)]
        done = subprocess.run([*command, *map(str, sources)], capture_output=True, errors="replace")
        if done.returncode:
            raise JavaError(
                f"the Java bridge does not compile ({done.stderr.splitlines()[0]}); "
                "use JDK 11 or later, and put MSTParser 0.5.1 and trove in any --classpath"
            )
        for resource in resources:
            shutil.copy(resource, fresh / "org/wordorder")
        # Another process may have got there first, with the same classes.
        with suppress(OSError):
            fresh.rename(classes)
    return classes
