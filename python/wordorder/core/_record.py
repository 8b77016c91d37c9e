"""A model's record of its training: a profile of the text, which C uses, and facts in JSON."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wordorder._native import CData, bytes_of, create, ffi, lib, new_buffer, string_of
from wordorder.errors import InputError
from wordorder.formats._corpus import Corpus

_TAG_COLUMNS = {None: lib.WO_NO_COLUMN, "upos": lib.WO_UPOS, "xpos": lib.WO_XPOS}


def described(model: CData, corpus: Corpus | None, facts: Mapping[str, object]) -> CData:
    """A copy of a `wo_model *` with `facts` added to its own, and with the corpus's profile."""
    import json

    profile, known = ffi.NULL, _facts(model)
    if corpus is not None:
        from importlib.metadata import version

        profile, needs = new_buffer(), lib.wo_model_needs(model)
        column = corpus.tag_column if needs & lib.WO_TAGS else None
        lib.wo_store_profile(profile, corpus.pointer, needs, _TAG_COLUMNS[column])
        known |= {
            "version": version("wordorder"),
            "sentences": len(corpus),
            "words": lib.wo_corpus_word_count(corpus.pointer),
            "vocabulary": lib.wo_corpus_words(corpus.pointer).count,
        }
    # An option may have come as one of NumPy's numbers.
    text = json.dumps({**known, **facts}, default=lambda number: number.item()).encode()
    return create("wo_model", lib.wo_describe_model, model, profile, text, free=lib.wo_model_free)


def read_record(model: CData) -> dict[str, Any]:
    facts, profile = _facts(model), lib.wo_model_profile(model)
    if "version" not in facts:
        return facts
    column = lib.wo_model_tag_column(model)
    return {
        "tag_column": string_of(column) if column else None,
        "lowercased": profile.lowercased,
        "tags": _strings(profile.inventories[lib.WO_KNOWN_TAGS]),
        "relations": _strings(profile.inventories[lib.WO_KNOWN_RELATIONS]),
        **facts,
    }


def recorded_fact(model: CData, name: str) -> Any:
    """None if the model lacks it. Telling that needs no JSON parser, which is slow to import."""
    if f'"{name}"'.encode() not in bytes_of(lib.wo_model_facts(model)):
        return None
    return _facts(model).get(name)


def _facts(model: CData) -> dict[str, Any]:
    import json

    try:
        return {**json.loads(bytes_of(lib.wo_model_facts(model)) or "{}")}
    except (ValueError, TypeError):
        raise InputError(
            "the model's record is altered; copy it again, or train it again"
        ) from None


def _strings(inventory: CData) -> list[str]:
    return bytes_of(inventory.strings).decode(errors="replace").split("\0")[:-1]
