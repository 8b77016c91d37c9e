/* The probability that one word directly follows another, under a distribution over BTG trees. */
#pragma once

#include "reorder/btg/chart.h"

/* Adds the probability of each edge to `matrix`, which is laid out as by wo_edge_matrix. Both
 * charts must be as wo_btg_outside left them. Returns false when memory runs out. */
bool wo_btg_adjacency(wo_simd simd, const btg_chart *scores, const btg_chart *marginals,
                      wo_arena *arena, float *matrix);
