"""Jars of other programs, fetched by Maven and held to pinned SHA-256 sums."""

from __future__ import annotations

import hashlib
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from wordorder.errors import JavaError

MSTPARSER = {
    "net.sourceforge.mstparser:mstparser:0.5.1": (
        "93f877345c5ac1aa9edf53012e79de45b28662cadc831353bb08ca052213557f"
    ),
    "trove:trove:1.1-beta-5": "39d622849755402168def153ab873f6994bee04196d63c77e71dbd15894d9272",
}
# What Joshua's decoder and grammar packer load. Its own list of dependencies lacks colt.
JOSHUA = {
    "org.apache.joshua:joshua-incubating:6.1": (
        "81689ff7c65cf563edc1b402ade592f3f7f4d283ec18b284fbe6ebb9e974bd90"
    ),
    "args4j:args4j:2.0.29": ("2779bf29fa98a2550782edadfc67275eaecc04e1e774d49751b0c9e6d532d89c"),
    "colt:colt:1.2.0": ("e1fcbfbdd0d0caedadfb59febace5a62812db3b9425f3a03ef4c4cbba3ed0ee3"),
    "com.google.code.gson:gson:2.5": (
        "e2a149efcfee7685f3a35a7505cf9aee18ffe22ee3273eb8a2e72a7bf951dd19"
    ),
    "com.google.guava:guava:19.0": (
        "58d4cc2e05ebb012bbac568b032f75623be1cb6fb096f3c60c72a86f7f057de4"
    ),
    "edu.berkeley.nlp:berkeleylm:1.1.2": (
        "912e6d8bf817dd4bba0d5c5174a903bc90f8a22869e74d24dfe5533efaeae356"
    ),
    "log4j:log4j:1.2.17": ("1d31696445697720527091754369082a6651bd49781b6005deb94e56753406f9"),
    "org.slf4j:slf4j-api:1.7.21": (
        "1d5aeb6bd98b0fdd151269eae941c05f6468a791ea0f1e68d8e7fe518af3e7df"
    ),
    "org.slf4j:slf4j-log4j12:1.7.21": (
        "9563e26fd7863cca0f5d468ef09f2927047f8b85a8c76d98766ed5863cb678b2"
    ),
}
_PROJECT = """<project><modelVersion>4.0.0</modelVersion>
<groupId>org.wordorder</groupId><artifactId>fetch</artifactId><version>1</version>
<build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId><configuration>
<outputDirectory>.</outputDirectory><artifactItems>{}</artifactItems>
</configuration></plugin></plugins></build></project>"""
_ITEM = "<item><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></item>"


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def pinned_jars(checksums: Mapping[str, str], folder: Path, otherwise: str) -> list[Path]:
    """The jars, kept in `folder`. `otherwise` tells the user how to do without Maven."""
    jars = {name: folder / "{1}-{2}.jar".format(*name.split(":")) for name in checksums}
    missing = [
        name for name, jar in jars.items() if not jar.exists() or checksum(jar) != checksums[name]
    ]
    if not missing:
        return list(jars.values())
    # Maven knows the user's mirrors and proxies, and what is already on the machine.
    if not (maven := shutil.which("mvn")):
        raise JavaError(f"{missing[0]} is fetched with Maven; install maven, or {otherwise}")
    with tempfile.TemporaryDirectory(dir=folder) as work:
        items = "".join(_ITEM.format(*name.split(":")) for name in missing)
        Path(work, "pom.xml").write_text(_PROJECT.format(items))
        command = [maven, "-B", "-q", "dependency:copy"]
        done = subprocess.run(command, cwd=work, stdin=subprocess.DEVNULL, capture_output=True)
        for name in missing:
            fetched = Path(work, jars[name].name)
            if done.returncode or not fetched.exists():
                raise JavaError(f"Maven cannot fetch {name}; check the network, or {otherwise}")
            if checksum(fetched) != checksums[name]:
                raise JavaError(f"the {name} that Maven gave has the wrong checksum; {otherwise}")
            fetched.replace(jars[name])
    return list(jars.values())
