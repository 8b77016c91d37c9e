"""Saying when an option is given where it does nothing."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from typing import Any

import click
from click.core import ParameterSource

log = logging.getLogger(__name__)


def warn_of_idle_options(context: click.Context) -> None:
    parent = context.parent.info_name if context.parent else None
    command = f"{parent} {context.info_name}" if parent in ("train", "eval") else context.info_name
    for names, reason in _idle(command or "", context.params):
        warn_if_given(names, reason)


def warn_if_given(names: str, reason: str) -> None:
    """`names` are parameters of the running command, with spaces between them."""
    context = click.get_current_context()
    for option in context.command.params:
        name = option.name or ""
        source = context.get_parameter_source(name)
        if name in names.split() and source is ParameterSource.COMMANDLINE:
            negated = context.params[name] is False
            flag = (option.secondary_opts if negated else option.opts)[-1]
            log.warning("%s does nothing %s", flag, reason)


def _idle(command: str, given: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The parameters that the others leave without effect, each with the reason."""
    value = given.get
    if not value("align") and not value("dev_align"):
        yield "one_based align_order", "without --align"
    if "spacy" in given and not (value("spacy") or value("target_spacy")):
        yield "tokenized", "without --spacy"
    if value("align") and not value("target"):
        yield "target_spacy", "without --target"
    if value("treebank"):
        yield "method features min_count vocabulary classes class_count cost", "with --treebank"
        yield "max_pairs start seed tags threads pass_over_limit", "with --treebank"
    if value("scheduler"):
        yield "threads", "on a cluster, where each worker has its own threads"
    else:
        yield "shard_size", "without --scheduler"
    if value("classes"):
        yield "class_count", "with --classes"
    if value("glue"):
        yield "without", "with --glue, which switches off every group"
    if value("scorer"):
        yield "engine", "with --scorer"
    if value("rounds") == 0:
        yield "seed nbest", "with --rounds 0"
    if command == "train btg" and value("dev_source"):
        yield "hold_back", "with --dev-source, whose sentences are scored instead"
    if command == "train btg" and value("method") == "pa" and value("use") == "tree":
        yield "use", "with 'tree', since the pa method reads no tree"
    if command == "train edges" and value("align"):
        yield "threads", "with --align, since edge models are trained on one thread"
    if command == "train edges":
        idle = "classpath heap" if value("engine") == "native" else "seed hold_back"
        yield idle, f"with the {value('engine')} engine"
    if command == "train flex" and value("lm"):
        yield "lm_order", "with --lm"
    if command == "eval translation" and len(given["hypotheses"]) == 1:
        yield "resamples seed", "with one HYP, since there is no other to test it against"
    if command == "force" and "resample" in given["skip"]:
        yield "seed", "with --skip resample"
    if command == "system" and value("rounds") == 0 and not value("only_for"):
        yield "dev_source dev_target", "with --rounds 0"
    if command == "explain" and value("as_json"):
        yield "all_pairs", "with --json, which has every pair"
    if command == "convert" and value("output") != "factors":
        yield "tags", "without --output factors"
    if command == "config" and (value("java") or value("joshua") or value("mstparser")):
        yield "cflags libs static", "when a Java class path is asked for"
    elif command == "config" and value("cflags") and not value("libs"):
        yield "static", "with --cflags alone"
