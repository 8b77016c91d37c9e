/* The rows of a grid in cube pruning: its hypotheses, ranked as in Moses by their score less the
 * weighted distortion of jumping to the grid's span.
 *
 * Few of a grid's rows are ever used, so they are not sorted. Each is found when it is needed, by a
 * scan of four hypotheses at a time. */
#pragma once

#include <math.h>

#include "phrase/decoder/hypothesis.h"

/* What ranking reads of four hypotheses. Lanes beyond the group's last score -INFINITY. */
typedef struct wo_phrase_row_block {
    wo_quad scores, ends;
} wo_phrase_row_block;

static inline size_t wo_phrase_block_count(size_t hypotheses) {
    return (hypotheses + WO_QUAD - 1) / WO_QUAD;
}

/* Gives each group of a finished stack its blocks, and each hypothesis its language models'
 * histories. Returns false when memory runs out. */
bool wo_phrase_prepare_rows(const wo_phrase_system *system, wo_phrase_stack *stack,
                            wo_arena *arena);

/* Writes a priority for each lane of the grid's blocks. It is -INFINITY where the jump is over the
 * distortion limit. */
void wo_phrase_score_rows(const wo_phrase_system *system, const wo_phrase_grid *grid,
                          float *priorities);

/* Returns the first of the best among a grid's `count` hypotheses and strikes it out, or returns
 * WO_ABSENT if none is left. */
uint32_t wo_phrase_take_best_row(float *priorities, size_t count);
