/* Looking up lexicalised reordering scores. */
#pragma once

#include "core/base/map.h"
#include "phrase/decoder/grouped_table.h"
#include "phrase/decoder/tables.h"

struct wo_phrase_reordering_table {
    wo_mapped_file *file;
    bool backward, forward;
};

/* A phrase pair's log probability of each orientation. The backward scores are for how it lies
 * relative to the previous phrase, and the forward ones for how the next phrase lies relative to
 * it. */
typedef struct wo_phrase_orientation_scores {
    float backward[WO_PHRASE_ORIENTATIONS], forward[WO_PHRASE_ORIENTATIONS];
} wo_phrase_orientation_scores;

/* The pairs that a table lists for one source phrase. */
typedef struct wo_phrase_reorderings {
    const wo_phrase_reordering_table *table;
    const uint32_t *cells;
    wo_map
        targets; /* from a target phrase's key to its record's number; the slots are an arena's */
} wo_phrase_reorderings;

/* Finds the pairs of the phrase whose wo_phrase_key is `source`. There are none if `table` is NULL,
 * or if the arena fails. */
wo_phrase_reorderings wo_phrase_find_reorderings(const wo_phrase_reordering_table *table,
                                                 uint64_t source, wo_arena *arena);
/* Looks up a pair by the wo_phrase_key of its target. The scores are zeros if it is not listed. */
wo_phrase_orientation_scores wo_phrase_orientation_scores_of(const wo_phrase_reorderings *pairs,
                                                             uint64_t target);
