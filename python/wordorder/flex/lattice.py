"""A rule with flexible non-terminals, as a lattice of all its orders."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from wordorder._native import CData, create, ffi, lib, string_of
from wordorder.errors import InputError, check_choice
from wordorder.flex.model import FlexModel
from wordorder.formats._arguments import checked
from wordorder.formats._streams import OrPath, opened

# These are in the order of wo_symbol_kind.
Kind = Literal["terminal", "fixed", "flexible"]


@checked
@dataclass(frozen=True)
class Symbol:
    """Part of a rule's target side.

    :param word: A terminal's word, or that of a non-terminal's source head.
    :param tag: That word's part of speech.
    :param head: The index of the symbol that it depends on, or None for the root.
    :param kind: "terminal", or a non-terminal that is "fixed" or "flexible".
    :param prefers_left: Whether a flexible non-terminal would rather be on the left of its head.
    """

    word: str
    tag: str | None = None
    head: int | None = None
    kind: Kind = "terminal"
    prefers_left: bool = False

    def __post_init__(self) -> None:
        check_choice("kind", self.kind, get_args(Kind))

    def __str__(self) -> str:
        return {"terminal": "{}", "fixed": "[{}]", "flexible": "[{}]*"}[self.kind].format(self.word)


class EdgeFeatures(NamedTuple):
    """The paper's features, each from 0 to 1. The six in the middle are P(i | ...)."""

    unambiguous: float
    preference: float
    words_given_fe: float
    words_given_f: float
    words_given_e: float
    tags_given_fe: float
    tags_given_f: float
    tags_given_e: float
    relative_position: float


class LatticeEdge(NamedTuple):
    """`symbol` is an index into the lattice's symbols."""

    start: int
    end: int
    symbol: int
    features: EdgeFeatures


@checked
class Lattice:
    """Each path from vertex 0 to the last is one order of `symbols`.

    :param symbols: Terminals and fixed non-terminals in target order, with flexible ones listed
        anywhere.
    :param constraints: Pairs of flexible symbols' indexes, of which the first must come first.
    :param model: Gives the edges their features. Without one, every event is unseen.
    """

    def __init__(
        self,
        symbols: Iterable[Symbol],
        constraints: Iterable[tuple[int, int]] = (),
        *,
        model: OrPath[FlexModel] | None = None,
    ) -> None:
        self.symbols: Sequence[Symbol] = tuple(symbols)
        pointer = _build(self.symbols, list(constraints), opened(model))
        count = ffi.new("size_t *")
        edges = lib.wo_lattice_edges(pointer, count)
        self.vertex_count: int = lib.wo_lattice_vertex_count(pointer)
        # The edges are sorted by `start`, which is always below `end`.
        self.edges: Sequence[LatticeEdge] = tuple(
            LatticeEdge(getattr(edge, "from"), edge.to, edge.symbol, EdgeFeatures(*edge.features))
            for edge in edges[0 : count[0]]
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        return self.symbols == other.symbols and self.edges == other.edges

    def __hash__(self) -> int:
        return hash(self.symbols)

    def __repr__(self) -> str:
        return f"<Lattice of {' '.join(map(str, self.symbols))}: {self.path_count:,} paths>"

    @property
    def path_count(self) -> int:
        """How many orders it holds."""
        ways = [1] + [0] * (self.vertex_count - 1)
        for edge in self.edges:
            ways[edge.end] += ways[edge.start]
        return ways[-1]

    def paths(self) -> Iterator[tuple[LatticeEdge, ...]]:
        """Every order, one at a time. There may be billions."""
        leaving: list[list[LatticeEdge]] = [[] for _ in range(self.vertex_count)]
        for edge in self.edges:
            leaving[edge.start].append(edge)

        def onward(path: tuple[LatticeEdge, ...], vertex: int) -> Iterator[tuple[LatticeEdge, ...]]:
            if not leaving[vertex]:
                yield path
            for edge in leaving[vertex]:
                yield from onward((*path, edge), edge.end)

        return onward((), 0)


@checked
def draw_lattices(lattices: Iterable[Lattice], *, features: bool = False) -> str:
    """One Graphviz graph with a box for each lattice.

    :param lattices: The lattices to draw.
    :param features: Show the features of flexible edges.
    """
    boxes = (_box(lattice, number, features) for number, lattice in enumerate(lattices))
    return f"digraph {{\n  rankdir=LR; node [shape=point];\n{''.join(boxes)}}}\n"


def _box(lattice: Lattice, number: int, features: bool) -> str:
    lines = [f"label={_quoted(' '.join(map(str, lattice.symbols)))}"]
    for edge in lattice.edges:
        symbol = lattice.symbols[edge.symbol]
        label, flexible = [str(symbol)], symbol.kind == "flexible"
        if flexible and features:
            label.append(" ".join(f"{value:.2g}" for value in edge.features))
        style = ", style=dashed, color=blue, fontcolor=blue" if flexible else ""
        ends = f"v{number}_{edge.start} -> v{number}_{edge.end}"
        lines.append(f"{ends} [label={_quoted(*label)}{style}]")
    body = "".join(f"    {line};\n" for line in lines)
    return f"  subgraph cluster{number} {{\n{body}  }}\n"


def _quoted(*lines: str) -> str:
    """Graphviz reads backslashes and HTML entities even inside quotes."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(line.translate(escapes) for line in lines) + '"'


def _build(
    symbols: Sequence[Symbol], constraints: list[tuple[int, int]], model: FlexModel | None
) -> CData:
    texts = {text for symbol in symbols for text in (symbol.word, symbol.tag) if text is not None}
    strings = {None: ffi.NULL} | {text: ffi.new("char[]", text.encode()) for text in texts}
    rows = [
        (
            get_args(Kind).index(symbol.kind),
            strings[symbol.word],
            strings[symbol.tag],
            -1 if symbol.head is None else symbol.head,
            symbol.prefers_left,
        )
        for symbol in symbols
    ]
    try:
        arrays = ffi.new("wo_symbol[]", rows), ffi.new("wo_precedence[]", constraints)
    except (OverflowError, TypeError, ValueError):
        raise InputError("a head or a constraint is out of range; give a symbol's index") from None
    return create(
        "wo_lattice",
        lib.wo_lattice_new,
        model._pointer if model else ffi.NULL,
        *(item for array in arrays for item in (array, len(array))),
        free=lib.wo_lattice_free,
    )


def _symbol_of(symbol: CData) -> Symbol:
    return Symbol(
        string_of(symbol.word),
        string_of(symbol.tag) if symbol.tag else None,
        None if symbol.head < 0 else symbol.head,
        get_args(Kind)[symbol.kind],
        bool(symbol.prefers_left),
    )
