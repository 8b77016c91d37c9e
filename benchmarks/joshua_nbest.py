"""Joshua's derivations as a Moses n-best list, so that `rescore` can check them.

Joshua's own word alignments, `%a`, are wrong in its phrase-based decoder.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

OUTPUT_FORMAT = "%i ||| %s ||| %f ||| %c ||| %d"
_OPTION = re.compile(
    r"^( *)(\d+)-(\d+) \|\|\| \[X\] -> .* /// (.*?) \|\|\| .*?(\[[\d, ]*\])?$", re.M
)


def moses_entries(output: str) -> Iterator[str]:
    """Convert what Joshua printed under OUTPUT_FORMAT. Entries with no derivation are left out."""
    for entry in re.split(r"^(?=\d+ \|\|\| )", output, flags=re.M)[1:]:
        number, text, features, total, derivation = entry.split(" ||| ", 4)
        segments, links, produced = [], [], 0
        # The deeper an option lies in the derivation, the earlier it was translated.
        for _, i, j, target, pairs in sorted(_OPTION.findall(derivation), reverse=True):
            first, words, ends = int(i) - 1, len(target.split()), json.loads(pairs or "[]")
            segments.append(f"{first}-{int(j) - 2}={produced}-{produced + words - 1}")
            links += [
                f"{first + s}-{produced + t}" for s, t in zip(ends[::2], ends[1::2], strict=True)
            ]
            produced += words
        if segments:
            scores = features.replace("=", "= ")
            yield " ||| ".join([number, text, scores, total, " ".join(segments), " ".join(links)])
