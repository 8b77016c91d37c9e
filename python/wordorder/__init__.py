"""Word reordering for machine translation.

`__init__.pyi` lists the public names. Each is imported when it is first used, so that a program
pays only for what it runs.
"""

import re
import sys
from importlib import import_module
from pathlib import Path

from wordorder._moved import MovedModules

sys.meta_path.append(MovedModules())

_MODULES = {
    name: module
    for module, name in re.findall(
        r"^from (\S+) import (\w+) as", Path(__file__).with_suffix(".pyi").read_text(), re.MULTILINE
    )
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = getattr(import_module(_MODULES[name]), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return __all__
