"""Corpus runs on a Dask cluster.

The client reads the input and writes the output, so workers need no shared file system. Jobs have
no side effects, so Dask can give a dead worker's shards to another.
"""

from __future__ import annotations

import hashlib
import pickle
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from wordorder.core._job import SHARD_SIZE, Job, Written
from wordorder.errors import InputError, WordOrderError
from wordorder.formats._atomic import atomic_write
from wordorder.formats._batch import Batch
from wordorder.formats._streams import FilePath

_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class Cluster:
    """Where a corpus is processed, when one machine is too slow.

    :param scheduler: A Dask scheduler's address.
    :param shards: A folder that keeps finished shards, so that a stopped run can resume.
    :param shard_size: How many sentences a shard has.
    """

    scheduler: str
    shards: FilePath | None = None
    shard_size: int = SHARD_SIZE

    def __post_init__(self) -> None:
        if self.shard_size < 1:
            raise InputError(f"a shard needs at least 1 sentence, not {self.shard_size}")

    def _run(self, job: Job, work: Iterable[Batch]) -> Iterator[Written]:
        with _connect(self.scheduler) as client:
            run = _Run(client, job, Path(self.shards) if self.shards else None)
            pending: deque[_Shard] = deque()
            for batch in work:
                pending.append(run.start(batch))
                while len(pending) > 2 * sum(client.nthreads().values()) + 2:
                    yield run.finish(pending.popleft())
            yield from map(run.finish, pending)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise WordOrderError("a cluster needs Dask; install wordorder's extra 'dask'") from None
    try:
        return Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"{scheduler}: no scheduler answers ({error}); check the address"
        ) from None


@dataclass(frozen=True)
class _Shard:
    name: str
    # Either the result of an earlier run, or Dask's future.
    result: Any


class _Run:
    def __init__(self, client: Any, job: Job, folder: Path | None) -> None:
        self._client, self._folder = client, folder
        pickled = pickle.dumps(job)
        self._job_digest = hashlib.sha256(version("wordorder").encode() + pickled).digest()
        # A task rather than scattered data, since the scheduler can run a lost task again.
        self._job = client.submit(pickle.loads, pickled, key=f"job-{self._job_digest.hex()}")
        if folder:
            folder.mkdir(parents=True, exist_ok=True)

    def start(self, batch: Batch) -> _Shard:
        """A shard is named by its job and its input, so a changed one is never taken as done."""
        packed = batch.packed()
        name = hashlib.sha256(self._job_digest + packed).hexdigest()[:32]
        if done := self._stored(name):
            return _Shard(name, done)
        return _Shard(name, self._client.submit(_work, self._job, packed, key=f"shard-{name}"))

    def finish(self, shard: _Shard) -> Written:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        if isinstance(shard.result, Written):
            return shard.result
        try:
            written: Written = shard.result.result()
        except (CancelledError, KilledWorker) as error:
            raise WordOrderError(
                f"the cluster lost a shard ({error}); mend it and run again with the same --shards"
            ) from None
        if self._folder:
            with atomic_write(self._folder / shard.name) as file:
                file.write(b"%d %d %d\n" % (len(written.text), len(written.links), written.passed))
                file.writelines([written.text, written.links])
        return written

    def _stored(self, name: str) -> Written | None:
        if not self._folder or not (self._folder / name).is_file():
            return None
        heading, _, body = (self._folder / name).read_bytes().partition(b"\n")
        try:
            text, links, passed = map(int, heading.split())
        except ValueError:
            return None
        return Written(body[:text], body[text:], passed) if len(body) == text + links else None


def _work(job: Job, packed: bytes) -> Written:
    return job(Batch.unpacked(packed))
