/* Forced decoding: finding the best derivation of a given translation. */
#pragma once

#include "core/formats/batch.h"
#include "phrase/decoder/decoder.h"

/* Gives a record of `source` the links of the best derivation of its partner in `target`: the
 * table's word links, or with `whole_phrases` every pair of words in each phrase pair. `phrases` is
 * how many phrase pairs that took, or 0 if there is no derivation. */
wo_status wo_phrase_force_links(wo_phrase_search *search, wo_batch *source, const wo_batch *target,
                                size_t index, bool whole_phrases, size_t *phrases, wo_error *error);
