/* Forced decoding: finding the best derivation of a given translation. */
#pragma once

#include "core/formats/batch.h"
#include "phrase/decoder/decoder.h"

/* Finds the best derivation of sentence `index` of `target` from the same sentence of `source`, and
 * stores its links in the source record. They are the phrase table's word links or, with
 * `whole_phrases`, every pair of words within each phrase pair. `*phrases` gets the number of
 * phrase pairs in the derivation, or 0 if there is none. */
wo_status wo_phrase_force_links(wo_phrase_search *search, wo_batch *source, const wo_batch *target,
                                size_t index, bool whole_phrases, size_t *phrases, wo_error *error);
