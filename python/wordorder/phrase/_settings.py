"""The sections of moses.ini that the decoder supports, checked and typed."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from wordorder._limits import MAX_THREADS
from wordorder._native import lib
from wordorder.phrase.moses_ini import MosesConfig, _Option, full_name

log = logging.getLogger(__name__)

UNLIMITED: int = lib.WO_PHRASE_UNLIMITED


class NbestList(NamedTuple):
    path: str
    size: int
    distinct: bool


@dataclass(frozen=True)
class Settings:
    """Each field is the section of that name, with Moses' default."""

    search_algorithm: int = 0
    distortion_limit: int = UNLIMITED
    stack: int = 200
    beam_threshold: float = 1e-5
    cube_pruning_pop_limit: int = 1000
    max_phrase_length: int = 20
    threads: int = 1
    verbose: int = 1
    input_file: str | None = None
    n_best_list: NbestList | None = None
    print_alignment_info_in_n_best: bool = False
    include_segmentation_in_n_best: bool = False
    print_alignment_info: bool = False
    report_segmentation: bool = False

    @classmethod
    def of(cls, config: MosesConfig) -> Settings:
        given = {}
        for written, option in config._options.items():
            name = full_name(written)
            # Moses passes over a section with a short name. Two of them change no translation.
            if name != written and (name in config._options or name not in ("verbose", "threads")):
                continue
            if name in _READERS:
                given[name.replace("-", "_")] = _READERS[name](option)
            elif name in _IGNORED_SECTIONS:
                continue
            elif name not in _FIXED:
                raise option.error(f"{name} is not supported; remove it, or translate with Moses")
            elif (value := " ".join(" ".join(option.values).split())) not in _FIXED[name]:
                raise option.error(
                    f"{name} '{value}' is not supported; write '{_FIXED[name][0]}', "
                    "or translate with Moses"
                )
        return cls(**given)


def warn_of_short_sections(config: MosesConfig) -> None:
    """mert-moses.pl writes a flag such as -dl as the section [dl], which then has no effect."""
    for written, option in config._options.items():
        name = full_name(written)
        if name == written or name in ("verbose", "threads"):
            continue
        if Settings.of(config.with_options({name: option.values})) != Settings.of(config):
            log.warning(
                "%s: [%s] has no effect, as in Moses; put its value in [%s] to apply it",
                *(option.place, written, name),
            )


def parse_integer(text: str, lowest: int, highest: int = UNLIMITED) -> int | None:
    try:
        return int(text) if lowest <= int(text) <= highest else None
    except ValueError:
        return None


def _single(option: _Option) -> str:
    if len(option.values) != 1:
        raise option.error(f"{option.name} has {len(option.values)} values; give one")
    return option.values[0]


def _integer(option: _Option, lowest: int, highest: int = UNLIMITED) -> int:
    if (number := parse_integer(_single(option), lowest, highest)) is None:
        limits = f"from {lowest} to {highest}" if highest < UNLIMITED else f"of {lowest} or more"
        raise option.error(f"{option.name} cannot be '{_single(option)}'; give an integer {limits}")
    return number


def _switch(option: _Option) -> bool:
    return not option.values or option.truth(option.name, _single(option))


def _algorithm(option: _Option) -> int:
    if _single(option) not in ("0", "1"):
        raise option.error(
            f"search-algorithm {_single(option)} is not supported; choose 0 (stack search) or "
            "1 (cube pruning), or translate with Moses"
        )
    return int(_single(option))


def _distortion_limit(option: _Option) -> int:
    limit = _integer(option, -1)
    return UNLIMITED if limit < 0 else limit


def _threshold(option: _Option) -> float:
    text = _single(option)
    try:
        threshold = float(text)
    except ValueError:
        threshold = math.nan
    if not 0 <= threshold <= 1:
        raise option.error(f"{option.name} cannot be '{text}'; give a number from 0 to 1")
    return threshold


def _threads(option: _Option) -> int:
    return (os.cpu_count() or 1) if option.values == ("all",) else _integer(option, 1, MAX_THREADS)


def _nbest_list(option: _Option) -> NbestList:
    values = option.values
    size = parse_integer(values[1], 1) if len(values) > 1 else None
    if size is None or values[2:] not in ((), ("distinct",)):
        raise option.error(
            f"n-best-list cannot be '{' '.join(values)}'; give a file, a size and perhaps "
            "'distinct' (in moses.ini, on a line each)"
        )
    return NbestList(values[0], size, len(values) == 3)


_READERS: dict[str, Callable[[_Option], Any]] = {
    "search-algorithm": _algorithm,
    "distortion-limit": _distortion_limit,
    "stack": lambda option: _integer(option, 0) or UNLIMITED,
    "beam-threshold": _threshold,
    "cube-pruning-pop-limit": lambda option: _integer(option, 1),
    "max-phrase-length": lambda option: _integer(option, 1),
    "threads": _threads,
    "verbose": lambda option: _integer(option, 0) if option.values else 1,
    "input-file": _single,
    "n-best-list": _nbest_list,
    "print-alignment-info-in-n-best": _switch,
    "include-segmentation-in-n-best": _switch,
    "print-alignment-info": _switch,
    "report-segmentation": _switch,
}
# These sections may only describe what the decoder does anyway.
_FIXED = {
    "input-factors": ("0", "0 1", "0 1 2", "0 1 2 3"),
    "output-factors": ("0",),
    "mapping": ("0 T 0", "T 0"),
    "inputtype": ("0",),
    "xml-input": ("pass-through",),
    "factor-delimiter": ("|",),
    "start-translation-id": ("0",),
    "labeled-n-best-list": ("true", "1", "yes", ""),
    **dict.fromkeys(("stack-diversity", "cube-pruning-diversity"), ("0",)),
}
# These concern Moses' caches, its binary tables, and its limit on the search for distinct entries.
_IGNORED_SECTIONS = (
    "description",
    "no-cache",
    "clean-lm-cache",
    "minphr-memory",
    "minlexr-memory",
    "n-best-factor",
)
