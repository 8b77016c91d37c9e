"""From a bitext to a folder that Moses and the built-in decoder both load."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import get_args

from wordorder._limits import DEFAULT_SEED, DEFAULT_THREADS
from wordorder._native import call, lib
from wordorder.align.aligner import GivenStart, check_no_start, needs_of_start, opened_start
from wordorder.core.model import Model
from wordorder.errors import InputError, check_range, wrong_kind
from wordorder.formats._arguments import checked
from wordorder.formats._streams import FilePath, OrPath, opened
from wordorder.formats.alignments import Alignments
from wordorder.formats.sentence import Sentences
from wordorder.formats.sentences import as_moses_input
from wordorder.phrase.extraction import Extraction
from wordorder.reorder.preorderer import Preorderer
from wordorder.system import _configuration as names
from wordorder.system._configuration import untuned_configuration
from wordorder.system._copies import HELD_OUT_ONE_IN, Bitext, Copier
from wordorder.system._steps import Steps, StructureKind
from wordorder.tuning.rounds import ROUNDS

log = logging.getLogger(__name__)


@checked
def build_system(
    folder: FilePath,
    source: Sentences,
    target: Sentences,
    alignments: Alignments | None = None,
    *,
    start: GivenStart | None = None,
    dev_source: Sentences | None = None,
    dev_target: Sentences | None = None,
    preorderer: OrPath[Preorderer] | None = None,
    structure: OrPath[Model] | StructureKind | None = None,
    soft_preorder: OrPath[Preorderer] | None = None,
    lm_text: Sentences | None = None,
    only_for: Sentences | None = None,
    max_phrase_length: int = Extraction.max_length,
    max_translations: int = Extraction.max_translations,
    min_count: int = Extraction.min_count,
    lm_order: int = 5,
    lexicalized_reordering: bool = True,
    distortion_limit: int = 6,
    rounds: int = ROUNDS,
    seed: int = DEFAULT_SEED,
    threads: int = DEFAULT_THREADS,
    pass_over_limit: bool = False,
    progress: bool = False,
) -> Path:
    """Build and tune a phrase-based system in `folder`, and return the path of its moses.ini.

    :param folder: Where the system goes. A later call with the same folder repeats only the steps
        that it would change.
    :param source: The source sentences.
    :param target: Their translations.
    :param alignments: Their word links. By default eflomal aligns the text, after any preordering.
    :param start: The order that the source is put in for the aligner, as for `align_words`. By
        default it is unchanged, or "auto" with a `structure`, whose model needs the better links.
    :param dev_source: Sentences to tune on. By default some are held out.
    :param dev_target: Their translations.
    :param preorderer: Reorders the source first, so the system then takes preordered input.
    :param structure: The model of a ReorderingStructure feature to add. The feature gains most
        when its model and the phrase table come from the same links, so "btg" or "edges" trains
        one of that kind on the system's own.
    :param soft_preorder: The model of a Preorder feature to add.
    :param lm_text: Text for the language model, instead of `target`.
    :param only_for: Limit the tables to the phrases of these sentences and of the development set.
    :param max_phrase_length: The most words on either side of a phrase pair.
    :param max_translations: The most translations of a phrase; 0 keeps all.
    :param min_count: How often a pair with several source words must occur.
    :param lm_order: The language model's longest n-gram.
    :param lexicalized_reordering: Score each phrase's orientation.
    :param distortion_limit: The longest jump in the source; 0 is monotone, and -1 is no limit.
    :param rounds: The most rounds of tuning; 0 leaves the system untuned.
    :param seed: The same seed gives the same result.
    :param threads: How many threads to use.
    :param pass_over_limit: Count a sentence that is over a limit and pass it by, instead of raising
        `LimitError`.
    :param progress: Show progress bars on standard error.
    """
    extraction = Extraction(max_phrase_length, min_count, max_translations)
    check_range("lm_order", lm_order, 2, lib.WO_LM_MAX_ESTIMATED_ORDER)
    check_range("distortion_limit", distortion_limit, -1, lib.WO_MAX_WORDS)
    if (dev_source is None) != (dev_target is None):
        raise InputError("half a development set is given; give --dev-source and --dev-target")
    preorderer, soft_preorder = opened(preorderer), opened(soft_preorder)
    structure_kind = next((kind for kind in get_args(StructureKind) if kind == structure), None)
    given_structure = None if structure_kind else _opened_structure(structure)
    models = _checked_models(preorderer, given_structure, soft_preorder)
    if alignments is not None:
        check_no_start(start)
    elif start is None and structure is not None and preorderer is None:
        start = "auto"
    start_of_links = opened_start(start or "unchanged")
    steps = Steps(folder, threads, pass_over_limit, progress)
    readers = [each for each in (*models.values(), start_of_links) if isinstance(each, Model)]
    work, copier = steps.folder.work, Copier(pass_over_limit, progress, readers)

    # Everything is read before any long step, so that bad input is refused at once.
    holds_out = dev_source is None and rounds > 0
    input_needs, all_needs = _needs([preorderer]), _needs(models.values())
    train, dev = Bitext.named(work, "given", linked=alignments is not None), None
    train_needs = (all_needs if holds_out else input_needs) | needs_of_start(start_of_links)
    annotated = start_of_links == "auto" or structure_kind is not None
    size = copier.copy_bitext(source, target, alignments, train, train_needs, annotated=annotated)
    if holds_out and size < HELD_OUT_ONE_IN:
        raise InputError(
            f"{size} sentence pairs are too few to hold some out for tuning; "
            "give --dev-source and --dev-target, or --rounds 0"
        )
    if dev_source is not None and dev_target is not None:
        dev = Bitext.named(work, "given-dev", linked=False)
        copier.copy_bitext(dev_source, dev_target, None, dev, all_needs, annotated=annotated)
    lm_path = None if lm_text is None else copier.copy_text(lm_text, work / "lm-text")
    wanted = []
    if only_for is not None:
        wanted.append(copier.copy_text(as_moses_input(only_for), work / "wanted", input_needs))
    if copier.left_out:
        log.warning("sentences left out for being over a limit: %d", copier.left_out)

    if holds_out:
        train, dev = steps.hold_out(train, size)
    for name, model in models.items():
        model.save(steps.folder.root / name)
    if preorderer is not None:
        train = steps.preorder_bitext(preorderer, train)
        dev = dev and steps.preorder_bitext(preorderer, dev._replace(links=None))
        wanted = [steps.preorder(preorderer, path) for path in wanted]
    # Alignment follows preordering, since an aligner does better on nearly monotone text.
    links = train.links or steps.align(train, start_of_links)
    if structure_kind:
        models[names.STRUCTURE] = steps.train_structure(structure_kind, train.source, links, seed)
    if wanted and dev:
        wanted.append(dev.source)
    steps.extract_phrases(train, links, extraction, wanted)
    steps.estimate_language_model(lm_path or train.target, lm_order)
    text = untuned_configuration(models, lm_order, distortion_limit, lexicalized_reordering)
    path = steps.tune(text, list(models), dev, rounds, seed)
    if preorderer is not None:
        log.info("preorder this system's input with %s", path.with_name(names.PREORDERER))
    return path


def _opened_structure(structure: OrPath[Model] | None) -> Model | None:
    if structure is None or isinstance(structure, Model):
        return structure
    if isinstance(structure, str | PathLike) and Path(structure).exists():
        return Model.load(structure)
    raise wrong_kind(
        "structure", structure, "btg or edges to train a model, or a model or its file"
    )


def _checked_models(
    preorderer: Model | None, structure: Model | None, soft_preorder: Model | None
) -> dict[str, Model]:
    """Returns the models that were given, by the names of their files."""
    roles = [
        (names.PREORDERER, preorderer, lib.wo_check_preorders),
        (names.STRUCTURE, structure, lib.wo_check_scores_edges),
        (names.SOFT_PREORDER, soft_preorder, lib.wo_check_preorders),
    ]
    for _, model, check in roles:
        if model is not None:
            call(check, model._pointer)
    return {name: model for name, model, _ in roles if model is not None}


def _needs(models: Iterable[Model | None]) -> int:
    bits = 0
    for model in filter(None, models):
        bits |= lib.wo_model_needs(model._pointer)
    return bits
