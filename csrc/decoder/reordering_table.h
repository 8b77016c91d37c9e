/* Looking up lexicalised reordering scores. */
#pragma once

#include "decoder/tables.h"

typedef enum wo_orientation { WO_MONOTONE, WO_SWAP, WO_DISCONTINUOUS } wo_orientation;

/* A phrase's scores for how it lies to the phrase before, and for how the next lies to it. */
typedef struct wo_orientation_scores {
    float backward[WO_ORIENTATIONS], forward[WO_ORIENTATIONS];
} wo_orientation_scores;

/* Takes two wo_phrase_keys. Zeros for a pair that is not listed, or if `table` is NULL. */
wo_orientation_scores wo_orientation_scores_of(const wo_reordering_table *table, uint64_t source,
                                               uint64_t target);
