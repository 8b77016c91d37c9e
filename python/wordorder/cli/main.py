"""The entry point: how each kind of failure ends the process."""

from __future__ import annotations

import gc
import logging
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

import click

from wordorder.cli.commands import command
from wordorder.errors import WordOrderError

BAD_INPUT, FAILED = 2, 1
# A shell sets this variable to ask for its script of completion, and then for completions.
_COMPLETE = "_WORDORDER_COMPLETE"


class _Terminated(BaseException):
    """Raised by a signal, so that unfinished files are removed on the way out."""


def _on_signal(number: int, frame: object) -> NoReturn:
    raise _Terminated(number)


class _Messages(logging.StreamHandler):  # type: ignore[type-arg]
    """Marks warnings, and gives each once, though a command may read a file many times."""

    def __init__(self) -> None:
        super().__init__()
        self._given: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno < logging.WARNING or record.getMessage() not in self._given:
            super().emit(record)
        if record.levelno >= logging.WARNING:
            self._given.add(record.getMessage())

    def format(self, record: logging.LogRecord) -> str:
        return f"{'warning: ' if record.levelno == logging.WARNING else ''}{record.getMessage()}"


def main() -> None:
    if request := os.environ.get(_COMPLETE):
        from click.shell_completion import shell_complete

        sys.exit(shell_complete(command, {}, "wordorder", _COMPLETE, request))
    # What has been imported lasts to the end, so the collector need never look through it.
    gc.freeze()
    log = logging.getLogger("wordorder")
    log.addHandler(_Messages())
    log.setLevel(logging.INFO)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _on_signal)
    try:
        with command.make_context("wordorder", sys.argv[1:]) as context:
            command.invoke(context)
        sys.stdout.flush()
    except click.exceptions.Exit as end:
        sys.exit(end.exit_code)
    except click.ClickException as error:
        error.show()
        _leave(error.exit_code)
    except WordOrderError as error:
        _leave(BAD_INPUT, str(error))
    except BrokenPipeError:
        _leave(0)
    except OSError as error:
        _leave(FAILED, f"{error.filename or 'cannot go on'}: {error.strerror or error}")
    except MemoryError:
        _leave(FAILED, "out of memory; use less data or fewer threads")
    except _Terminated as stop:
        # Dying of the signal itself tells a calling shell to stop its script too.
        signal.signal(stop.args[0], signal.SIG_DFL)
        signal.raise_signal(stop.args[0])


def _leave(status: int, message: str | None = None) -> NoReturn:
    """Exit without waiting for threads that are still in C, in Java or blocked on a pipe."""
    with suppress(OSError):
        sys.stdout.flush()
    if message:
        print(f"wordorder: {message}", file=sys.stderr, flush=True)
    os._exit(status)
