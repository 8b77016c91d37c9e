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
    """A sentence's n-best list, as a tuner needs it.

    :param texts: The translations, best first, with spaces between their tokens.
    :param features: A row of unweighted scores for each, with a column for each weight.
    """

    texts: Sequence[str]
    features: NDArray[Any]

    def __eq__(self, other: object) -> bool:
        import numpy as np

        if not isinstance(other, Candidates):
            return NotImplemented
        same_texts = list(self.texts) == list(other.texts)
        return same_texts and np.array_equal(self.features, other.features)


def weights_by_name(values: Iterable[float], like: Mapping[str, Sequence[float]]) -> Weights:
    remaining = iter(values)
    return {name: tuple(islice(remaining, len(like[name]))) for name in like}
