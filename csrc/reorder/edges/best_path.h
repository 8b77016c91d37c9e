#pragma once

#include "core/base/arena.h"

/* Finds the path from the root through every word that has the highest sum of edges, and returns
 * its positions, counted from 0. It is exact up to 14 words, and a local optimum beyond. Returns
 * NULL when memory runs out. */
int32_t *wo_edges_best_path(const float *matrix, size_t length, wo_arena *arena);
