"""Where the installed C library is, for programs that link to it."""

from __future__ import annotations

from pathlib import Path

from wordorder import _kernels
from wordorder.formats._arguments import checked

# An editable install keeps built files apart from the Python sources, but beside the extension.
BUILT_FILES = Path(_kernels.__file__).parent
INCLUDE_DIR = BUILT_FILES / "include"
LIB_DIR = BUILT_FILES / "lib"
STATIC_LIBRARY = LIB_DIR / "libwordorder.a"


@checked
def c_flags(*, compile: bool = True, link: bool = True, static: bool = False) -> list[str]:
    """The compiler's arguments for a program that uses `wordorder.h`.

    :param compile: Include the flags for compiling.
    :param link: Include the flags for linking.
    :param static: Link the static library instead of the shared one.
    """
    shared = [f"-L{LIB_DIR}", f"-Wl,-rpath,{LIB_DIR}", "-lwordorder"]
    linking = [str(STATIC_LIBRARY), "-lz", "-lm", "-pthread"] if static else shared
    return ([f"-I{INCLUDE_DIR}"] if compile else []) + (linking if link else [])
