/* The best orders of one node's children. */
#pragma once

#include "reorder/dep/tree.h"

/* log_odds[a][b], for a < b, is that of swapping the two. */
typedef struct wo_dep_odds {
    uint32_t count;
    double log_odds[WO_DEP_MAX_CHILDREN][WO_DEP_MAX_CHILDREN];
} wo_dep_odds;

typedef struct wo_dep_permutation {
    double score;      /* the log of the product of its pairs' probabilities */
    uint64_t children; /* four bits each, from the lowest */
} wo_dep_permutation;

typedef struct wo_dep_search {
    size_t nbest;
    double initial_bound; /* these two as in wo_preorder_options */
    size_t node_limit;
    double *completions; /* scratch, for 2^count numbers */

    wo_dep_permutation *found; /* room for nbest; best first */
    size_t found_count;
    size_t explored; /* search nodes */
} wo_dep_search;

static inline uint32_t wo_dep_child_at(wo_dep_permutation permutation, uint32_t place) {
    return permutation.children >> 4 * place & 15;
}

/* Finds the unchanged order if the bound or the limit lets it find no other. */
void wo_dep_find_permutations(const wo_dep_odds *odds, wo_dep_search *search);
