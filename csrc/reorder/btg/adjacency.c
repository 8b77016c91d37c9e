/* Two words become neighbours at one node: the last word of the child that goes first, and the
 * first word of the other. Given a span, its subtree is independent of all else, so each span has
 * one distribution of first words and one of last words. That takes n^4 steps, but few spans are
 * likely: the others are taken to keep their order, and the nodes inside them are left out. */
#include "reorder/btg/adjacency.h"

enum { FIRST, LAST, ENDS };

typedef struct forest {
    const btg_chart *scores, *marginals;
    size_t length;
    /* For each chart cell, this gives the probability that each word of the span comes first, or
     * last, in its new order. It is NULL for a span that was pruned. */
    float **ends[ENDS];
    float *following; /* scratch, by word */
    wo_arena *arena;
    float *matrix;
} forest;

WO_INLINE void add_scaled(float *sum, const float *added, size_t count, float factor) {
    for (size_t i = 0; i < count; i++) sum[i] += factor * added[i];
}

/* Adds to `words`, which starts at the span, `weight` times the distribution of one of its ends. */
WO_INLINE void add_end(const forest *f, float *words, size_t begin, size_t end, int which,
                       float weight) {
    const float *known = f->ends[which][btg_cell(f->scores, begin, end - begin)];
    if (known)
        add_scaled(words, known, end - begin, weight);
    else
        words[which == FIRST ? 0 : end - begin - 1] += weight;
}

WO_INLINE float node_probability(const forest *f, size_t begin, size_t split, size_t end,
                                 int type) {
    return f->scores->scale[btg_cell(f->scores, begin, end - begin)] *
           wo_exp2(wo_splat(wo_btg_node_weight(f->scores, begin, split, end, type)))[0];
}

WO_INLINE void find_ends(forest *f, size_t begin, size_t end, float mass) {
    size_t width = end - begin, cell = btg_cell(f->scores, begin, width);
    float *words = WO_TAKE_ZEROED(f->arena, float, ENDS *width);
    if (!words) return;
    for (size_t split = begin + 1; split < end; split++)
        for (int type = 0; type < BTG_TYPES; type++) {
            float share = node_probability(f, begin, split, end, type) / mass;
            int of_left = type == BTG_STRAIGHT ? FIRST : LAST, of_right = ENDS - 1 - of_left;
            add_end(f, words + of_left * width, begin, split, of_left, share);
            add_end(f, words + of_right * width + split - begin, split, end, of_right, share);
        }
    f->ends[FIRST][cell] = words;
    f->ends[LAST][cell] = words + width;
}

WO_INLINE bool is_likely(const forest *f, size_t begin, size_t end) {
    return f->ends[FIRST][btg_cell(f->scores, begin, end - begin)];
}

/* Adds the edges out of a span, over all the nodes at which it is the child that goes first. */
WO_INLINE void add_edges_from_span(forest *f, size_t begin, size_t end) {
    size_t length = f->length;
    memset(f->following, 0, length * sizeof(float));
    for (size_t after = end + 1; after <= length; after++)
        if (is_likely(f, begin, after))
            add_end(f, f->following + end, end, after, FIRST,
                    node_probability(f, begin, end, after, BTG_STRAIGHT));
    for (size_t before = 0; before < begin; before++)
        if (is_likely(f, before, end))
            add_end(f, f->following + before, before, begin, FIRST,
                    node_probability(f, before, begin, end, BTG_INVERTED));
    const float *last = f->ends[LAST][btg_cell(f->scores, begin, end - begin)];
    for (size_t word = last ? begin : end - 1; word < end; word++)
        add_scaled(f->matrix + (word + 1) * length, f->following, length,
                   last ? last[word - begin] : 1);
}

void wo_btg_walk_forest(wo_simd simd, forest *f);

WO_KERNEL(wo_btg_walk_forest, (forest * f), (f)) {
    size_t length = f->length;
    /* The pruning threshold rises with the length, to bound the time and the memory. */
    float threshold = (float)(length * length) * 1e-8f;
    for (size_t width = 2; width <= length; width++)
        for (size_t begin = 0; begin + width <= length; begin++) {
            size_t cell = btg_cell(f->scores, begin, width);
            float mass = f->marginals->roles[BTG_OWN + BTG_STRAIGHT][cell] +
                         f->marginals->roles[BTG_OWN + BTG_INVERTED][cell];
            if (mass > threshold) find_ends(f, begin, begin + width, mass);
        }
    for (size_t begin = 0; begin < length; begin++)
        for (size_t end = begin + 1; end <= length; end++) add_edges_from_span(f, begin, end);
    add_end(f, f->matrix, 0, length, FIRST, 1);
}

bool wo_btg_adjacency(wo_simd simd, const btg_chart *scores, const btg_chart *marginals,
                      wo_arena *arena, float *matrix) {
    size_t length = scores->length, cells = btg_cell_count(scores);
    forest f = {
        .scores = scores,
        .marginals = marginals,
        .length = length,
        .ends = {WO_TAKE_ZEROED(arena, float *, cells), WO_TAKE_ZEROED(arena, float *, cells)},
        .following = WO_TAKE(arena, float, length),
        .arena = arena,
        .matrix = matrix};
    if (!arena->failed) wo_btg_walk_forest(simd, &f);
    return !arena->failed;
}
