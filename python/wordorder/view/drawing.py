"""The page's pictures, as SVG and HTML. Every token passes through `escape`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from html import escape
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from wordorder.formats._batch import Links

# These sizes are in pixels, for the page's 13px monospace font.
LETTER, GAP, LINE, ROWS_APART, CELL, ARC_STEP = 8, 12, 16, 64, 17, 9


def _width(token: str) -> int:
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in token)
    return LETTER * (len(token) + wide)


def _centres(tokens: Sequence[str]) -> tuple[list[float], int]:
    edges = [0, *accumulate(_width(token) + GAP for token in tokens)]
    return [(left + right) / 2 for left, right in pairwise(edges)], edges[-1]


def _words(tokens: Sequence[str], centres: Sequence[float], y: float, kind: str) -> str:
    return "".join(
        f'<text class="{kind}" x="{x}" y="{y}">{escape(token)}</text>'
        for token, x in zip(tokens, centres, strict=True)
    )


def _isolated(token: str) -> str:
    """What `<bdi>` does, for a tooltip, which takes no markup. Latin words need none."""
    right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in token)
    return f"\u2068{escape(token)}\u2069" if right_to_left else escape(token)


def _svg(width: float, height: float, body: str) -> str:
    return f'<svg width="{width}" height="{height}">{body}</svg>'


def draw_links(upper: Sequence[str], lower: Sequence[str], links: Links) -> str:
    """Two rows of words and the links between them. Those that cross another stand out."""
    (top, top_width), (bottom, bottom_width) = _centres(upper), _centres(lower)
    lines = "".join(
        f'<line class="{"crossing" if any((i - k) * (j - m) < 0 for k, m in links) else "link"}" '
        f'x1="{top[i]}" y1="{LINE + 2}" x2="{bottom[j]}" y2="{ROWS_APART - 2}"/>'
        for i, j in links
    )
    words = _words(upper, top, LINE - 3, "word") + _words(lower, bottom, ROWS_APART + 12, "other")
    return _svg(max(top_width, bottom_width), ROWS_APART + LINE + 2, lines + words)


def draw_dependencies(tokens: Sequence[str], heads: Sequence[int], relations: Sequence[str]) -> str:
    centres, width = _centres(
        [max(pair, key=_width) for pair in zip(tokens, relations, strict=True)]
    )
    rises = [ARC_STEP * min(abs(head - word), 6) + 4 for word, head in enumerate(heads, 1)]
    base = max(rises) * 0.75 + 4
    arcs = "".join(
        f'<path class="arc" d="M{centres[head - 1]} {base}C{centres[head - 1]} {base - rise} '
        f'{x} {base - rise} {x} {base}"/><circle class="tip" cx="{x}" cy="{base}" r="2"/>'
        for x, head, rise in zip(centres, heads, rises, strict=True)
        if head
    )
    words = _words(tokens, centres, base + LINE, "word")
    labels = _words(relations, centres, base + 2 * LINE - 3, "label")
    return _svg(width, base + 2 * LINE + 2, arcs + words + labels)


def draw_brackets(tree: str, kind: str) -> str:
    """A preorderer's tree as nested boxes."""
    openers = {"[": "straight", "<": "inverted"} if kind == "btg" else {"(": "straight"}
    closers = ["]", ">"] if kind == "btg" else [")"]

    def markup(match: re.Match[str]) -> str:
        piece = match[0]
        if piece in openers:
            return f'<span class="{openers[piece]}">'
        if piece in closers:
            return "</span>"
        # Unless each is isolated, a browser turns a run of right-to-left words around.
        word = re.sub(r"\\(.)", r"\1", piece)
        return f"<bdi>{escape(word)}</bdi>"

    brackets = re.escape("".join([*openers, *closers]))
    boxes = re.sub(rf"[{brackets}]|(?:\\.|[^ {brackets}])+", markup, tree)
    return f'<div class="tree">{boxes}</div>'


def draw_matrix(tokens: Sequence[str], matrix: NDArray[np.float32], path: Sequence[int]) -> str:
    """A cell's shade is its share of its column, so raw scores and log probabilities look alike."""
    scores = matrix.astype(np.float64)
    np.fill_diagonal(scores[1:], -np.inf)
    odds = np.exp(scores - scores.max(axis=0))
    shades = np.sqrt(odds / odds.sum(axis=0))
    sources = ["root", *tokens]
    left, top = max(map(_width, sources)) + GAP, max(map(_width, tokens)) + GAP
    on_path = set(zip([0, *(word + 1 for word in path)], path, strict=False))

    parts = []
    for i, source in enumerate(sources):
        y = top + i * CELL
        parts.append(f'<text class="row" x="{left - 4}" y="{y + 13}">{escape(source)}</text>')
        for j, token in enumerate(tokens):
            if i == j + 1:
                continue
            parts.append(
                f'<rect class="{"cell path" if (i, j) in on_path else "cell"}" '
                f'x="{left + j * CELL}" y="{y}" width="{CELL - 2}" height="{CELL - 2}" '
                f'fill-opacity="{max(shades[i, j], 0.04):.2f}">'
                f"<title>{_isolated(source)} → {_isolated(token)}: "
                f"{scores[i, j]:.2f}</title></rect>"
            )
    parts += [
        f'<text transform="translate({left + j * CELL + 12} {top - 4})rotate(-90)">'
        f"{escape(token)}</text>"
        for j, token in enumerate(tokens)
    ]
    return _svg(left + len(tokens) * CELL, top + len(sources) * CELL, "".join(parts))
