/* The stack being filled: recombination as candidates arrive, and pruning when it closes. */
#pragma once

#include "core/base/heap.h"
#include "phrase/decoder/hypothesis.h"

typedef struct wo_phrase_candidate {
    wo_phrase_arc arc;
    const wo_phrase_grid *grid;
    uint32_t loser; /* the next candidate that recombined with it, or WO_ABSENT */
} wo_phrase_candidate;

/* A zeroed frontier is empty. */
typedef struct wo_phrase_frontier {
    size_t state_size; /* a multiple of 8 */
    bool keeps_losers; /* which only n-best lists need */
    WO_ARRAY(wo_phrase_candidate) candidates;
    WO_ARRAY(uint32_t) winners;
    WO_ARRAY(char) states; /* one for each winner */
    wo_map places;         /* from a recombination key to an index of `winners` */
    bool failed;
} wo_phrase_frontier;

/* Returns whether the candidate recombined with none. Running out of memory sticks. */
bool wo_phrase_frontier_add(wo_phrase_frontier *frontier, const wo_phrase_grid *grid,
                            wo_phrase_arc arc, const char *state);

/* Moves the best `size` hypotheses within `beam` of the best to `arena`.
 * False when memory runs out. */
bool wo_phrase_frontier_close(wo_phrase_frontier *frontier, size_t size, float beam,
                              wo_phrase_stack *stack, wo_arena *arena, wo_arena *scratch);
/* Readies it for the next stack. */
void wo_phrase_frontier_clear(wo_phrase_frontier *frontier);
void wo_phrase_frontier_free(wo_phrase_frontier *frontier);

static inline bool wo_phrase_is_complete(const wo_phrase_grid *grid) {
    return grid->group_key == 0;
}
