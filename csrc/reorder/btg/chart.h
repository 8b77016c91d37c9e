/* Exact inference over all BTG trees of a sentence.
 *
 * A node splits [p, q) at r, straight or inverted. Its score is a sum over three spans: its own,
 * its left child's and its right child's, and over the pairs of words that it swaps. So a chart of
 * n^2 cells holds the scores of all n^3 nodes. Scores are in bits. */
#pragma once

#include "core/base/arena.h"
#include "core/base/simd.h"

enum { BTG_STRAIGHT, BTG_INVERTED, BTG_TYPES };

/* What a span may be scored as. Add a node's type to any of the first three. */
enum {
    BTG_OWN = 0,
    BTG_LEFT = 2,
    BTG_RIGHT = 4,
    BTG_SWAP = 6, /* the span's last word goes before its first */
    BTG_PAIR = 7, /* the same event, as judged without the grammar */
    BTG_ROLES
};

/* Cells are stored by width, so that a vector holds eight neighbouring spans of one width. Rows are
 * padded, and the padding holds finite numbers that mean nothing. */
typedef struct btg_chart {
    size_t length, stride;
    float *roles[BTG_ROLES];
    float *scale; /* scratch space, but see wo_btg_node_weight */
} btg_chart;

WO_INLINE size_t btg_cell(const btg_chart *chart, size_t begin, size_t width) {
    return width * chart->stride + begin;
}

/* Returns the number of cells for one role, with the padding. It is a whole number of vectors. */
WO_INLINE size_t btg_cell_count(const btg_chart *chart) {
    return btg_cell(chart, 0, chart->length + 1);
}

/* A chart of zeros, or a copy. Test `arena->failed` before use. */
btg_chart wo_btg_chart(size_t length, wo_arena *arena);
btg_chart wo_btg_copy_chart(const btg_chart *chart, wo_arena *arena);

/* Sets every cell to zero, but for those of BTG_SWAP and BTG_PAIR. */
void wo_btg_keep_only_swaps(btg_chart *chart);

/* Adds the log of each span's inside sum to its scores as a child, and gives the whole
 * sentence's. A `rough` sum is faster, and weighs each node by wo_rough_exp2. */
void wo_btg_inside(wo_simd simd, btg_chart *scores, bool rough, float *log_sum);

/* After wo_btg_inside, with the same `rough`: fills a chart of zeros with the probability of each
 * role but BTG_PAIR. */
void wo_btg_outside(wo_simd simd, btg_chart *scores, bool rough, btg_chart *marginals);

/* As wo_btg_inside, with the best tree in place of the sum. In `normal_form`, no right child has
 * its parent's type, which leaves each order just one tree. */
void wo_btg_viterbi(wo_simd simd, btg_chart *scores, bool normal_form, float *best);

/* Before wo_btg_viterbi: rules out the trees that part two `joined` words, as wo_preorder_options
 * has them. Such words stay together just when no inverted node begins, splits or ends between
 * them. A node with no tree left under it then weighs less than BTG_RULED_OUT. */
void wo_btg_keep_joined(btg_chart *scores, const bool *joined);
#define BTG_RULED_OUT (-1e20f)

/* After wo_btg_viterbi, the score of the best tree under a node. After wo_btg_outside, the log of
 * the node's probability over the `scale` of its span. */
WO_INLINE float wo_btg_node_weight(const btg_chart *chart, size_t begin, size_t split, size_t end,
                                   int type) {
    return chart->roles[BTG_LEFT + type][btg_cell(chart, begin, split - begin)] +
           chart->roles[BTG_RIGHT + type][btg_cell(chart, split, end - split)] +
           chart->roles[BTG_OWN + type][btg_cell(chart, begin, end - begin)];
}
