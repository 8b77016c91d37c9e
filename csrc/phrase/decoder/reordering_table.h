/* Looking up lexicalised reordering scores. */
#pragma once

#include "phrase/decoder/tables.h"

/* A phrase pair's log probability of each orientation. The backward scores are for how it lies
 * relative to the previous phrase, and the forward ones for how the next phrase lies relative to
 * it. */
typedef struct wo_phrase_orientation_scores {
    float backward[WO_PHRASE_ORIENTATIONS], forward[WO_PHRASE_ORIENTATIONS];
} wo_phrase_orientation_scores;

/* Looks up a pair by the wo_phrase_key of each side. The scores are zeros if the pair is not
 * listed, or if `table` is NULL. */
wo_phrase_orientation_scores
wo_phrase_orientation_scores_of(const wo_phrase_reordering_table *table, uint64_t source,
                                uint64_t target);
