"""Java's files on disk: MSTParser's jars, and our own classes, each made ready on first use."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wordorder.errors import JavaError

_SOURCES = Path(__file__).parent / "sources/org/wordorder"
_JAR_CHECKSUMS = {
    "net.sourceforge.mstparser:mstparser:0.5.1": (
        "93f877345c5ac1aa9edf53012e79de45b28662cadc831353bb08ca052213557f"
    ),
    "trove:trove:1.1-beta-5": "39d622849755402168def153ab873f6994bee04196d63c77e71dbd15894d9272",
}


def cache_dir() -> Path:
    general = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("WORDORDER_CACHE") or general / "wordorder").absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise JavaError(f"{folder}: {error.strerror}; set WORDORDER_CACHE to a folder") from None
    return folder


def mstparser_jars() -> list[Path]:
    return [_jar(coordinates, checksum) for coordinates, checksum in _JAR_CHECKSUMS.items()]


def _jar(coordinates: str, checksum: str) -> Path:
    _, name, version = coordinates.split(":")
    jar = cache_dir() / f"{name}-{version}.jar"
    if jar.exists() and _checksum(jar) == checksum:
        return jar
    remedy = "pass --classpath with your own copies of MSTParser 0.5.1 and trove"
    # Maven knows the user's mirrors and proxies, and what is already on the machine.
    if not (maven := shutil.which("mvn")):
        raise JavaError(f"{coordinates} is fetched with Maven; install maven, or {remedy}")
    with tempfile.TemporaryDirectory(dir=jar.parent) as folder:
        goal = ["dependency:copy", f"-Dartifact={coordinates}", f"-DoutputDirectory={folder}"]
        done = subprocess.run(
            [maven, "-B", "-q", *goal], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True
        )
        if done.returncode:
            raise JavaError(f"Maven cannot fetch {coordinates}; check the network, or {remedy}")
        if _checksum(Path(folder, jar.name)) != checksum:
            raise JavaError(f"the {coordinates} that Maven gave has the wrong checksum; {remedy}")
        return Path(folder, jar.name).replace(jar)


def _checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def interface_classes() -> Path:
    """The folder with `EdgeScorer`, `Sentence` and the bridge."""
    return _compiled(_SOURCES, [])


def mstparser_classes(jars: Sequence[Path]) -> Path:
    return _compiled(_SOURCES / "mstparser", [interface_classes(), *jars])


def _compiled(package: Path, classpath: Sequence[Path]) -> Path:
    sources = sorted(package.glob("*.java"))
    fingerprint = "".join([*map(_checksum, sources), *map(str, classpath)])
    classes = cache_dir() / f"classes-{hashlib.sha256(os.fsencode(fingerprint)).hexdigest()[:16]}"
    if classes.is_dir():
        return classes
    home = os.environ.get("JAVA_HOME")
    if not (javac := (home and shutil.which(Path(home, "bin/javac"))) or shutil.which("javac")):
        raise JavaError("no JDK was found; install default-jdk-headless, or set JAVA_HOME")
    with tempfile.TemporaryDirectory(dir=classes.parent) as folder:
        fresh = Path(folder, "classes")
        path = os.pathsep.join(map(str, classpath)) or folder
        command = [javac, "--release", "11", "-proc:none", "-cp", path, "-d", str(fresh)]
        done = subprocess.run([*command, *map(str, sources)], capture_output=True, errors="replace")
        if done.returncode:
            raise JavaError(
                f"the Java bridge does not compile ({done.stderr.splitlines()[0]}); "
                "use JDK 11 or later, and put MSTParser 0.5.1 and trove in any --classpath"
            )
        # Another process may have got there first, with the same classes.
        with suppress(OSError):
            fresh.rename(classes)
    return classes
