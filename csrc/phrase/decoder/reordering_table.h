/* Looking up lexicalised reordering scores. */
#pragma once

#include "phrase/decoder/tables.h"

/* A phrase's scores for how it lies to the phrase before, and for how the next lies to it. */
typedef struct wo_phrase_orientation_scores {
    float backward[WO_PHRASE_ORIENTATIONS], forward[WO_PHRASE_ORIENTATIONS];
} wo_phrase_orientation_scores;

/* Takes two wo_phrase_keys. Zeros for a pair that is not listed, or if `table` is NULL. */
wo_phrase_orientation_scores
wo_phrase_orientation_scores_of(const wo_phrase_reordering_table *table, uint64_t source,
                                uint64_t target);
