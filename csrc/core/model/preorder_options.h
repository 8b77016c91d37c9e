#pragma once

#include <stdbool.h>

#include "wordorder.h"

#define WO_MAX_NBEST 10000

/* These options say how to preorder. Zero is the default of every field but `nbest`. */
typedef struct wo_preorder_options {
    size_t nbest;
    bool trees;
    bool best_derivation; /* btg: the likeliest tree, not the order of best expected tau */
    size_t beam;          /* btg: the width of the top-down search */
    double initial_bound; /* dep: the paper's p, in bound = p^(n(n-1)/2) */
    size_t node_limit;    /* dep: search nodes for each tree node */
    /* Kept spans, for one sentence: word i must come straight after word i - 1 if joined[i] is set.
     * There is an entry for each of the length + 1 boundaries, and the outer two are false. */
    const bool *joined;
    /* The sentence as it was written, for the leaves of trees. wo_apply_preorder sets it. */
    const wo_sentence *written;
} wo_preorder_options;
