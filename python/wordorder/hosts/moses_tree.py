"""Putting the plugin into a Moses source tree, and taking it out again."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from wordorder.errors import InputError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._streams import FilePath
from wordorder.hosts.c_library import BUILT_FILES, INCLUDE_DIR, STATIC_LIBRARY

_MARK = b"added by wordorder"
_LIBRARY_FOLDER = "moses/FF/wordorder"
_COPIES = {
    **{
        f"{decoder}/FF/{name}": BUILT_FILES / f"{decoder}_adapter" / name
        for decoder in ("moses", "moses2")
        for name in ("WordOrderFeature.h", "WordOrderFeature.cpp")
    },
    f"{_LIBRARY_FOLDER}/WordOrderHost.h": BUILT_FILES / "moses_adapter/WordOrderHost.h",
    f"{_LIBRARY_FOLDER}/wordorder.h": INCLUDE_DIR / "wordorder.h",
    f"{_LIBRARY_FOLDER}/libwordorder.a": STATIC_LIBRARY,
}
_REGISTRATIONS = [
    b'  MOSES_FNAME2("%b", WordOrderFeature);' % feature
    for feature in (b"ReorderingStructure", b"Preorder")
]
# For each of Moses' files: its comment sign, and lines to put before the first that matches.
_INSERTIONS = {
    "moses/FF/Factory.cpp": (
        b"//",
        [
            (rb"namespace Moses\b", b'#include "moses/FF/WordOrderFeature.h"'),
            *((rb" *MOSES_FNAME\(", line) for line in _REGISTRATIONS),
        ],
    ),
    "moses/Jamfile": (
        b"#",
        [
            (rb"lib moses :", b"lib wordorder : ..//z : <file>FF/wordorder/libwordorder.a ;"),
            (rb"FF_Factory\.o\b", b"wordorder"),
        ],
    ),
    "moses2/FF/FeatureRegistry.cpp": (
        b"//",
        [
            (rb"namespace Moses2\b", b'#include "WordOrderFeature.h"'),
            *((rb" *MOSES_FNAME2\(", line) for line in _REGISTRATIONS),
        ],
    ),
    "moses2/Jamfile": (
        b"#",
        [
            (
                rb" *lib moses2_lib :",
                b"lib wordorder : ..//z : <file>../moses/FF/wordorder/libwordorder.a ;",
            ),
            (rb"[ \t]*FF/FeatureRegistry\.cpp\b", b"FF/WordOrderFeature.cpp wordorder"),
        ],
    ),
}


@checked
def install_in_moses(source_dir: FilePath) -> list[Path]:
    """Copy the adapters and the library in, and register them. Returns the files that changed.

    Moses2 gets its adapter too, if the tree has it.

    :param source_dir: The root of Moses' source tree.
    """
    root = Path(source_dir)
    wanted = {root / name: _COPIES[name].read_bytes() for name in _that_apply(_COPIES, root)}
    # Everything is worked out first, so that an unknown Moses is left untouched.
    wanted |= {root / name: _registered(root, name) for name in _that_apply(_INSERTIONS, root)}
    (root / _LIBRARY_FOLDER).mkdir(exist_ok=True)
    return _update(wanted)


@checked
def uninstall_from_moses(source_dir: FilePath) -> list[Path]:
    """Undo `install_in_moses`. Returns the files that changed or went.

    :param source_dir: The root of Moses' source tree.
    """
    root = Path(source_dir)
    edited = _that_apply(_INSERTIONS, root)
    changed = _update({root / name: _unregistered(root, name) for name in edited})
    for copy in (root / name for name in _COPIES):
        if copy.exists():
            copy.unlink()
            changed.append(copy)
    with suppress(OSError):
        (root / _LIBRARY_FOLDER).rmdir()
    return changed


def _that_apply(names: Iterable[str], root: Path) -> list[str]:
    has_moses2 = (root / "moses2/Jamfile").is_file()
    return [name for name in names if has_moses2 or not name.startswith("moses2/")]


def _unregistered(root: Path, name: str) -> bytes:
    if not (root / name).is_file():
        raise InputError(f"{root}: there is no {name}; give the top folder of Moses' source")
    lines = (root / name).read_bytes().splitlines(keepends=True)
    return b"".join(line for line in lines if not line.rstrip().endswith(_MARK))


def _registered(root: Path, name: str) -> bytes:
    text = _unregistered(root, name)
    comment, insertions = _INSERTIONS[name]
    for anchor, line in insertions:
        if not (found := re.search(b"^" + anchor, text, re.MULTILINE)):
            raise InputError(
                f"{root / name}: there is no place for `{line.decode().strip()}`; "
                "use Moses 4 or later"
            )
        at = found.start()
        text = b"%b%b %b %b\n%b" % (text[:at], line, comment, _MARK, text[at:])
    return text


def _update(wanted: dict[Path, bytes]) -> list[Path]:
    """A file that is already right keeps its time, so that nothing is rebuilt."""
    stale = [path for path in wanted if not path.exists() or path.read_bytes() != wanted[path]]
    for path in stale:
        with atomic_write(path) as file:
            file.write(wanted[path])
    return stale
