"""Corpus runs on a Dask cluster.

The client reads the input and writes the output, so workers need no shared file system. Jobs have
no side effects, so Dask can give a dead worker's shards to another.
"""

from __future__ import annotations

import hashlib
import io
import logging
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from wordorder.core._job import SHARD_SIZE, Job, Written
from wordorder.errors import InputError, WordOrderError
from wordorder.formats._arguments import checked
from wordorder.formats._atomic import atomic_write
from wordorder.formats._batch import Batch
from wordorder.formats._streams import FilePath

_CONNECT_SECONDS = 15
# How long a shard is waited for before the cluster is asked whether it still has workers.
_POLL_SECONDS = 2

log = logging.getLogger(__name__)


@checked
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
            run = _Run(self, client, job)
            pending: deque[_Shard] = deque()
            for batch in work:
                pending.append(run.start(batch))
                while len(pending) > 2 * run.threads() + 2:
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


class _JobPickler(pickle.Pickler):
    """Also gathers the `paths` of the files that a job's parts open for themselves on a worker."""

    def __init__(self, job: Job) -> None:
        file = io.BytesIO()
        super().__init__(file)
        self.paths: list[Path] = []
        self.dump(job)
        self.pickled = file.getvalue()

    def reducer_override(self, part: Any) -> Any:
        if hasattr(type(part), "_paths_opened"):
            self.paths += part._paths_opened()
        return NotImplemented


def _digest(path: Path, pattern: str) -> bytes:
    """Hashes a file, or a folder's files that match. A missing path gives no bytes."""
    if not path.exists():
        return b""
    digest = hashlib.sha256()
    for file in filter(Path.is_file, sorted(path.rglob(pattern)) if path.is_dir() else [path]):
        digest.update(b"%s %d\n" % (bytes(file.relative_to(path)), file.stat().st_size))
        with file.open("rb") as stream:
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
    return digest.digest()


class _Run:
    def __init__(self, cluster: Cluster, client: Any, job: Job) -> None:
        self._client, self._address, self._waiting = client, cluster.scheduler, False
        self._folder = folder = Path(cluster.shards) if cluster.shards else None
        pickler = _JobPickler(job)
        pickled, contents = pickler.pickled, [*map(self._contents, pickler.paths)]
        parts = [version("wordorder").encode(), pickled, *contents]
        self._job_digest = hashlib.sha256(b"".join(parts)).digest()
        # This is a task rather than scattered data, since the scheduler can run a lost task again.
        self._job = self._submit(pickle.loads, pickled, key=f"job-{self._job_digest.hex()}")
        try:
            if folder:
                folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"{folder}: cannot make the folder: {error.strerror}; choose another for --shards"
            ) from None

    def threads(self) -> int:
        """Returns how many threads the workers have in all."""
        if self._client.status != "running":
            raise self._stopped("the scheduler is gone")
        try:
            return sum(self._client.nthreads().values())
        except (OSError, CancelledError, AttributeError):
            # Dask drops its `scheduler` attribute as soon as the connection breaks.
            raise self._stopped("the scheduler is gone") from None

    def start(self, batch: Batch) -> _Shard:
        """A shard's name covers its input, its job and the job's files, so none is ever stale."""
        packed = batch.packed()
        name = hashlib.sha256(self._job_digest + packed).hexdigest()[:32]
        if done := self._stored(name):
            return _Shard(name, done)
        return _Shard(name, self._submit(_work, self._job, packed, key=f"shard-{name}"))

    def finish(self, shard: _Shard) -> Written:
        if isinstance(shard.result, Written):
            return shard.result
        written: Written = self._result(shard.result)
        if self._folder:
            with atomic_write(self._folder / shard.name) as file:
                file.write(b"%d %d %d\n" % (len(written.text), len(written.links), written.passed))
                file.writelines([written.text, written.links])
        return written

    def _submit(self, function: Callable[..., object], *arguments: object, **options: Any) -> Any:
        from distributed.client import ClosedClientError

        try:
            return self._client.submit(function, *arguments, **options)
        except (OSError, ClosedClientError):
            raise self._stopped("the scheduler is gone") from None

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker, TimeoutError

        while not future.done():
            idle = not self.threads()
            if idle and not self._waiting:
                log.warning(
                    "%s has no workers, so the run is waiting for them; start some with "
                    "`dask worker %s`",
                    *(self._address, self._address),
                )
            self._waiting = idle
            with suppress(TimeoutError, CancelledError):
                future.exception(_POLL_SECONDS)
        try:
            return future.result()
        except KilledWorker:
            raise self._stopped("a shard killed each worker that took it") from None
        except CancelledError:
            raise self._stopped("the scheduler is gone, or has cancelled a shard") from None

    def _stopped(self, cause: str) -> WordOrderError:
        remedy = (
            f"run the same command again, which resumes from the shards in {self._folder}"
            if self._folder
            else "run again; with --shards DIR, a stopped run can resume"
        )
        return WordOrderError(f"{self._address}: {cause}; bring the cluster back and {remedy}")

    def _contents(self, path: Path) -> bytes:
        """A file that this machine lacks may be on the workers alone."""
        # On a class path such as ".", the run's own output must not count as a change.
        busy = (Path.cwd(), (self._folder or Path()).resolve())
        holds_output = any(each.is_relative_to(path.resolve()) for each in busy)
        pattern = "*.class" if holds_output else "*"
        here = _digest(path, pattern)
        return here or bytes(self._result(self._submit(_digest, path, pattern, pure=False)))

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
