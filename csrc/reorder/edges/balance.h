#pragma once

#include "core/base/arena.h"

/* Turns raw edge scores into log probabilities, in place. On a path each word is entered once and
 * left at most once, so words compete for what follows them as well as for what precedes them.
 * Returns the probabilities themselves, or NULL when memory runs out. */
const float *wo_edges_balance(float *matrix, size_t length, wo_arena *arena);
