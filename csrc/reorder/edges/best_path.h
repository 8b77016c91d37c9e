#pragma once

#include "core/base/arena.h"

/* The positions, from 0, along the path from the root through every word with the highest sum of
 * edges. It is exact up to 14 words, and a local optimum beyond. NULL when memory runs out. */
int32_t *wo_edges_best_path(const float *matrix, size_t length, wo_arena *arena);
