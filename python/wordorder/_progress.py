"""Progress bars on standard error, for loops in Python and for long calls into C."""

from __future__ import annotations

import sys
from typing import Any

from wordorder._native import CData, ffi, keep_exception, lib, string_of


class Progress:
    """One bar for each stage. Pass `pointer` to C even when hidden: Ctrl-C acts through it."""

    def __init__(self, show: bool) -> None:
        self._show = show
        self._stage = ""
        self._logged: set[str] = set()
        self._bar: Any = None
        self._handle = ffi.new_handle(self)
        self.pointer = ffi.new("wo_progress *", [lib.report_progress, self._handle])

    def report(self, stage: str, done: int, total: int = 0) -> None:
        """`total` is 0 when it is not known."""
        if not self._show:
            return
        if stage != self._stage:
            from tqdm import tqdm

            self.close()
            self._stage = stage
            # disable=None keeps bars out of log files, which get a line for each stage.
            self._bar = tqdm(desc=stage, total=total or None, unit="", leave=False, disable=None)
            if self._bar.disable and stage not in self._logged:
                self._logged.add(stage)
                print(stage, file=sys.stderr)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        self._stage, self._bar = "", None

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _report_progress(context: CData, stage: CData, done: int, total: int) -> int:
    ffi.from_handle(context).report(string_of(stage), done, total)
    return 0


ffi.def_extern("report_progress", error=1, onerror=keep_exception)(_report_progress)
