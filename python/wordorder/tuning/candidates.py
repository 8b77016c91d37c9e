"""What a decoder and its tuner hand each other: weights one way, and candidates the other."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Each feature's weights, by its name. Their order is that of the columns of `Candidates.features`.
Weights: TypeAlias = dict[str, tuple[float, ...]]


@dataclass(frozen=True)
class Candidates:
    """A sentence's translations, best first, with a row of unweighted scores for each."""

    texts: Sequence[str]
    features: NDArray[Any]


def weights_by_name(values: Iterable[float], like: Mapping[str, Sequence[float]]) -> Weights:
    remaining = iter(values)
    return {name: tuple(islice(remaining, len(like[name]))) for name in like}
