#pragma once

#include "core/base/arena.h"

/* Finds the tree with the highest sum of edges in a matrix laid out as by wo_edge_matrix, and
 * returns each word's head, counted from 1 with 0 for the root. The tree may be non-projective, and
 * several words may hang from the root. Returns NULL when memory runs out. */
int32_t *wo_edges_maximum_spanning_tree(const float *matrix, size_t length, wo_arena *arena);
