/* What a finished parse gives its caller. */
#pragma once

#include "reorder/btg/beam.h"

/* Returns the source positions in the order that the final state `last` gives them, or NULL when
 * memory runs out. */
int32_t *wo_btg_order(const btg_state *last, size_t length, wo_arena *arena);

/* Fills `result` with the orders of `count` final states, and with their bracketed trees if `trees`
 * is set. A state's score s is reported as offset + unit * s. */
wo_status wo_btg_fill_preordering(const btg_state *states, size_t count, double offset, double unit,
                                  const wo_sentence *sentence, bool trees, wo_arena *arena,
                                  wo_preordering *result, wo_error *error);
