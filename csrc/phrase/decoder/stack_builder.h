/* Building one stack. Hypotheses are recombined as they arrive, and pruned when the stack is
 * closed. */
#pragma once

#include "core/base/heap.h"
#include "phrase/decoder/hypothesis.h"

/* A hypothesis that has been scored but has not yet survived pruning. Of the candidates that
 * recombine, the best is the winner and the rest are losers. */
typedef struct wo_phrase_candidate {
    wo_phrase_arc arc;
    const wo_phrase_grid *grid;
    uint64_t key;   /* equal for those that recombine */
    uint32_t loser; /* the index of the next that recombined with it, or WO_ABSENT */
} wo_phrase_candidate;

/* A zeroed builder is empty. */
typedef struct wo_phrase_stack_builder {
    size_t state_size; /* a multiple of 8 */
    bool keeps_losers; /* only n-best lists need the losers */
    WO_ARRAY(wo_phrase_candidate) winners, losers;
    WO_ARRAY(char) states; /* one for each winner */
    uint32_t *slots;       /* a hash table of the winners: each one's index plus 1, or 0 if free */
    size_t slot_count;
    wo_map group_of_key; /* from a coverage key to the index of its group, while closing */
    bool failed;
} wo_phrase_stack_builder;

/* Adds the hypothesis that `arc` leads to, whose feature state is `state`. Returns true if it is
 * new, and false if it recombined with an earlier one. Running out of memory is reported when the
 * stack is closed. */
bool wo_phrase_stack_builder_add(wo_phrase_stack_builder *builder, const wo_phrase_grid *grid,
                                 wo_phrase_arc arc, const char *state);

/* Prunes to at most `size` hypotheses (histogram pruning) that score within `beam` of the best
 * (threshold pruning), and makes `stack` of them in `arena`. Returns false when memory runs out. */
bool wo_phrase_stack_builder_close(wo_phrase_stack_builder *builder, size_t size, float beam,
                                   wo_phrase_stack *stack, wo_arena *arena, wo_arena *scratch);
/* Empties the builder for the next stack, and keeps its memory. */
void wo_phrase_stack_builder_clear(wo_phrase_stack_builder *builder);
void wo_phrase_stack_builder_free(wo_phrase_stack_builder *builder);

/* Returns whether the hypotheses that come from this grid cover the whole sentence. */
static inline bool wo_phrase_is_complete(const wo_phrase_grid *grid) {
    return grid->coverage_key == 0;
}
