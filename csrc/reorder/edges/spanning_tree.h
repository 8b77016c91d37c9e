#pragma once

#include "core/base/arena.h"

/* The heads (from 1, and 0 for the root) of the tree with the highest sum of edges in a matrix laid
 * out as by wo_edge_matrix. It may be non-projective, and several words may hang from the root.
 * NULL when memory runs out. */
int32_t *wo_edges_maximum_spanning_tree(const float *matrix, size_t length, wo_arena *arena);
