"""The unit of work in a corpus run."""

from collections.abc import Callable
from typing import NamedTuple

from wordorder.formats._batch import Batch

# How many sentences a cluster's worker is sent at a time.
SHARD_SIZE = 10_000


class Written(NamedTuple):
    """What a job makes of one batch."""

    text: bytes
    links: bytes = b""
    passed: int = 0
    orders: bytes = b""


# A job pickles, so that it can be sent to a cluster.
Job = Callable[[Batch], Written]
