"""The search in C, which both the decoder and a model's calibration use."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from wordorder._native import CData, call, create, ffi, lib, owned
from wordorder.flex.weights import as_vector
from wordorder.formats._batch import Batch
from wordorder.lm.language_model import LanguageModel

# Training records these two as the model's default search. A narrower one leaves too few
# candidates to tune on.
BEAM = 300
MARGIN = 1.0
# A model from the first release records none, and its translations must not change.
FIRST_RELEASE_SEARCH = {"beam": 120, "margin": 0.5}
RULE_LIMIT = 30


def new_decoder(
    model: CData,
    lm: LanguageModel | None,
    weights: Mapping[str, Sequence[float]],
    beam: int = BEAM,
    rule_limit: int = RULE_LIMIT,
    margin: float = MARGIN,
    glue: bool = False,
) -> CData:
    """A `wo_flex_decoder *`, which the model and the language model must outlive."""
    vector = as_vector(weights)
    settings = [vector, beam, rule_limit, margin * (sum(map(abs, vector)) or 1), glue]
    return create(
        "wo_flex_decoder",
        lib.wo_flex_decoder_new,
        model,
        lm._pointer if lm else ffi.NULL,
        ffi.new("wo_flex_settings *", settings),
        free=lib.wo_flex_decoder_free,
    )


def new_workspace(decoder: CData) -> CData:
    return owned(lib.wo_flex_workspace_new(decoder), lib.wo_flex_workspace_free)


def decode(workspace: CData, batch: Batch, nbest: int, *, rules: bool) -> Iterator[CData]:
    """Each sentence's array of `wo_flex_translation`, which lasts until the next is asked for."""
    found, count = ffi.new("wo_flex_translation **"), ffi.new("size_t *")
    for index in range(len(batch)):
        sentence = batch.sentence_pointer(index)
        with batch.blaming(index):
            call(lib.wo_flex_translate, workspace, sentence, nbest, rules, found, count)
        yield found[0][0 : count[0]]
