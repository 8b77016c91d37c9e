/* The best orders of one node's children. */
#pragma once

#include "reorder/dep/tree.h"

/* For children a < b, log_odds[a][b] is the log odds that the two swap. */
typedef struct wo_dep_odds {
    uint32_t count;
    double log_odds[WO_DEP_MAX_CHILDREN][WO_DEP_MAX_CHILDREN];
} wo_dep_odds;

typedef struct wo_dep_permutation {
    double score;      /* the log of the product of its pairs' probabilities */
    uint64_t children; /* Each child's index takes four bits, and the first is in the lowest. */
} wo_dep_permutation;

typedef struct wo_dep_search {
    size_t nbest;
    double initial_bound; /* This and `node_limit` are as in wo_preorder_options. */
    size_t node_limit;
    /* This scratch space has 2^count entries. For each set of children, the search keeps here a
     * lower bound on the cost of ordering them. */
    double *completions;
    /* If bit c is set, child c must come straight after child c - 1. So bit 0 keeps the first child
     * first, and bit `count` keeps the last one last. */
    uint32_t joined;

    wo_dep_permutation *found; /* room for nbest; best first */
    size_t found_count;
    size_t explored; /* search nodes */
} wo_dep_search;

static inline uint32_t wo_dep_child_at(wo_dep_permutation permutation, uint32_t place) {
    return permutation.children >> 4 * place & 15;
}

/* Writes the `nbest` best orders of a node's children to search->found. If the initial bound or the
 * node limit rules out every order, it gives the unchanged one. */
void wo_dep_find_permutations(const wo_dep_odds *odds, wo_dep_search *search);
