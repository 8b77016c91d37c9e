"""The flags that move a corpus run to a Dask cluster."""

from __future__ import annotations

import logging
from functools import wraps
from typing import Any

import click

from wordorder.cli.options import Command, stacked
from wordorder.core._job import SHARD_SIZE
from wordorder.errors import InputError


def cluster_options(command: Command) -> Command:
    """Adds the flags, and passes the command a `Cluster` or None as `cluster`."""

    @wraps(command)
    def run(scheduler: str | None, shards: str | None, shard_size: int, **others: Any) -> None:
        if scheduler:
            from wordorder.core.cluster import Cluster

            # Dask logs a traceback when it loses the scheduler, which the run reports by itself.
            logging.getLogger("distributed.client").addFilter(lambda record: not record.exc_info)
            command(cluster=Cluster(scheduler, shards, shard_size), **others)
        elif shards:
            raise InputError("--shards is for runs on a cluster; give --scheduler too")
        else:
            command(cluster=None, **others)

    return stacked(
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        click.option("--shards", metavar="DIR", help="Keep finished shards here, to resume from."),
        click.option("--shard-size", default=SHARD_SIZE, help="Sentences in a shard."),
    )(run)
