"""Write the C source of the cffi module. Its declarations are read from the headers themselves.

Python sees the public header, and each folder's `binding.h` with the headers that it includes.
"""

import re
import sys
from pathlib import Path

import cffi

ROOT = Path(__file__).resolve().parent.parent
SEARCH_PATH = [ROOT / "csrc", ROOT / "csrc" / "include", ROOT]
NOT_DECLARATIONS = [
    r"/\*.*?\*/",
    r"^#ifdef __cplusplus$.*?^#endif$",
    r"^static inline [^{]*\{([^\n]*\}$|.*?^\}$)",
    r"^#(?!define \w+ \d+$)([^\n]*\\\n)*[^\n]*",
    r"WO_PRINTF\(\d\)[^;]*;",
]
CALLBACKS = """
extern "Python" ptrdiff_t read_bytes(void *, char *, size_t, wo_error *);
extern "Python" int report_progress(void *, const char *, size_t, size_t);
"""


def declarations(header: Path, seen: set[Path]) -> str:
    if header in seen:
        return ""
    seen.add(header)
    text = header.read_text(encoding="utf-8")
    included = [
        declarations(next(d / name for d in SEARCH_PATH if (d / name).exists()), seen)
        for name in re.findall(r'^#include "(.+)"', text, re.MULTILINE)
    ]
    for pattern in NOT_DECLARATIONS:
        text = re.sub(pattern, "", text, flags=re.MULTILINE | re.DOTALL)
    return "".join(included) + text


def main(output: str) -> None:
    bindings = sorted([*ROOT.glob("csrc/**/binding.h"), *ROOT.glob("plugin/binding.h")])
    seen: set[Path] = set()
    builder = cffi.FFI()
    builder.cdef("".join(declarations(header, seen) for header in bindings) + CALLBACKS)
    includes = "".join(f'#include "{header.relative_to(ROOT)}"\n' for header in bindings)
    builder.set_source("wordorder._kernels", includes)
    builder.emit_c_code(output)


if __name__ == "__main__":
    main(sys.argv[1])
