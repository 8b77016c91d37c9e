/* Scoring a finished derivation, through the calls that a decoder makes. */
#pragma once

#include "core/formats/matrices.h"

/* Computes the ReorderingStructure score of a derivation. `spans` holds each phrase's first and
 * last source position, in the order of translation. `links` count from the start of the
 * sentence. */
wo_status wo_score_derivation(const wo_matrix *matrix, bool skip_unaligned, const int32_t *spans,
                              size_t phrase_count, const wo_link *links, size_t link_count,
                              double *score, wo_error *error);
