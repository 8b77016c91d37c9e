/* All the spans of one width are independent, so each step works on eight of them at once, with no
 * shuffles and no sums across lanes. The pairs that a node swaps are those inside its span less
 * those inside its children, so pair scores fold into span scores and cost nothing per node. */
#include "reorder/btg/chart.h"

static const float IMPOSSIBLE = -1e30f, NEGLIGIBLE = 1e-9f;
/* This is divided by the square of the length, so the spans left out hold under half of it in all.
 */
static const float ROUGHLY_NEGLIGIBLE = 0.1f;

/* A spare row stands for the spans that are longer than the sentence. */
static size_t plane_size(const btg_chart *chart) { return btg_cell_count(chart) + chart->stride; }

static btg_chart lay_out(size_t length, wo_arena *arena) {
    btg_chart chart = {.length = length, .stride = (length + 2 * WO_LANES - 1) & ~(size_t)7};
    float *cells = WO_TAKE(arena, float, (BTG_ROLES + 1) * plane_size(&chart));
    if (!cells) return chart;
    for (int role = 0; role < BTG_ROLES; role++)
        chart.roles[role] = cells + role * plane_size(&chart);
    chart.scale = cells + BTG_ROLES * plane_size(&chart);
    return chart;
}

static size_t bytes_in(const btg_chart *chart) {
    return (BTG_ROLES + 1) * plane_size(chart) * sizeof(float);
}

btg_chart wo_btg_chart(size_t length, wo_arena *arena) {
    btg_chart chart = lay_out(length, arena);
    if (chart.scale) memset(chart.roles[0], 0, bytes_in(&chart));
    return chart;
}

btg_chart wo_btg_copy_chart(const btg_chart *chart, wo_arena *arena) {
    btg_chart copy = lay_out(chart->length, arena);
    if (copy.scale) memcpy(copy.roles[0], chart->roles[0], bytes_in(chart));
    return copy;
}

void wo_btg_keep_only_swaps(btg_chart *chart) {
    memset(chart->roles[0], 0, BTG_SWAP * plane_size(chart) * sizeof(float));
    memset(chart->scale, 0, plane_size(chart) * sizeof(float));
}

void wo_btg_keep_joined(btg_chart *scores, const bool *joined) {
    for (size_t width = 1; joined && width < scores->length; width++)
        for (size_t begin = 0; begin + width <= scores->length; begin++) {
            if (!joined[begin] && !joined[begin + width]) continue;
            size_t cell = btg_cell(scores, begin, width);
            scores->roles[BTG_LEFT + BTG_INVERTED][cell] = IMPOSSIBLE;
            scores->roles[BTG_RIGHT + BTG_INVERTED][cell] = IMPOSSIBLE;
        }
}

#define CELLS(chart, role, cell) WO_AT((chart).roles[role] + (cell))

/* Leaves in BTG_SWAP the sum over the pairs that start with the span's first word, and in `scale`
 * the sum over all its pairs. */
WO_INLINE void fold_swaps(btg_chart c) {
    for (size_t width = 2; width <= c.length; width++)
        for (size_t begin = 0; begin + width <= c.length; begin += WO_LANES) {
            size_t cell = btg_cell(&c, begin, width), shorter = cell - c.stride;
            if (width > 2) CELLS(c, BTG_SWAP, cell) += CELLS(c, BTG_SWAP, shorter);
            wo_floats within = CELLS(c, BTG_SWAP, cell) + WO_AT(c.scale + shorter + 1);
            WO_AT(c.scale + cell) = within;
            CELLS(c, BTG_OWN + BTG_INVERTED, cell) += within;
            CELLS(c, BTG_LEFT + BTG_INVERTED, cell) -= within;
            CELLS(c, BTG_RIGHT + BTG_INVERTED, cell) -= within;
        }
}

/* Does the reverse of fold_swaps, to find the probability that each pair swaps. */
WO_INLINE void unfold_swaps(btg_chart m) {
    for (size_t width = m.length; width >= 2; width--)
        for (size_t begin = 0; begin + width <= m.length; begin += WO_LANES) {
            size_t cell = btg_cell(&m, begin, width), longer = cell + m.stride;
            wo_floats within =
                CELLS(m, BTG_OWN + BTG_INVERTED, cell) - CELLS(m, BTG_LEFT + BTG_INVERTED, cell) -
                CELLS(m, BTG_RIGHT + BTG_INVERTED, cell) + WO_AT(m.scale + longer - 1);
            WO_AT(m.scale + cell) = within;
            CELLS(m, BTG_SWAP, cell) = within + CELLS(m, BTG_SWAP, longer);
        }
}

/* These give the cells of the two children, for the split that has `left` words on the left. */
WO_INLINE size_t left_cell(btg_chart c, size_t begin, size_t left) {
    return btg_cell(&c, begin, left);
}

WO_INLINE size_t right_cell(btg_chart c, size_t begin, size_t left, size_t width) {
    return btg_cell(&c, begin + left, width - left);
}

WO_INLINE wo_floats children(btg_chart c, size_t begin, size_t left, size_t width, int type) {
    return CELLS(c, BTG_LEFT + type, left_cell(c, begin, left)) +
           CELLS(c, BTG_RIGHT + type, right_cell(c, begin, left, width));
}

typedef struct by_type {
    wo_floats straight, inverted;
} by_type;

WO_INLINE by_type own_scores(btg_chart c, size_t cell) {
    return (by_type){CELLS(c, BTG_OWN + BTG_STRAIGHT, cell),
                     CELLS(c, BTG_OWN + BTG_INVERTED, cell)};
}

WO_INLINE by_type best_nodes(btg_chart c, size_t begin, size_t width) {
    wo_floats straight = wo_splat(IMPOSSIBLE), inverted = straight;
    for (size_t left = 1; left < width; left++) {
        straight = wo_max(straight, children(c, begin, left, width, BTG_STRAIGHT));
        inverted = wo_max(inverted, children(c, begin, left, width, BTG_INVERTED));
    }
    by_type own = own_scores(c, btg_cell(&c, begin, width));
    return (by_type){straight + own.straight, inverted + own.inverted};
}

/* Adds the score of a span's subtree to its roles as a child. As a right child, that score depends
 * on the parent's type. */
WO_INLINE void add_to_child_roles(btg_chart c, size_t cell, wo_floats on_left, by_type on_right) {
    CELLS(c, BTG_LEFT + BTG_STRAIGHT, cell) += on_left;
    CELLS(c, BTG_LEFT + BTG_INVERTED, cell) += on_left;
    CELLS(c, BTG_RIGHT + BTG_STRAIGHT, cell) += on_right.straight;
    CELLS(c, BTG_RIGHT + BTG_INVERTED, cell) += on_right.inverted;
}

WO_KERNEL(wo_btg_viterbi, (btg_chart * scores, bool normal_form, float *best),
          (scores, normal_form, best)) {
    btg_chart c = *scores;
    fold_swaps(c);
    wo_floats either = {0};
    for (size_t width = 2; width <= c.length; width++)
        for (size_t begin = 0; begin + width <= c.length; begin += WO_LANES) {
            by_type node = best_nodes(c, begin, width);
            either = wo_max(node.straight, node.inverted);
            add_to_child_roles(c, btg_cell(&c, begin, width), either,
                               normal_form ? (by_type){node.inverted, node.straight}
                                           : (by_type){either, either});
        }
    *best = either[0];
}

WO_INLINE wo_floats weight_of(wo_floats score, bool rough) {
    return rough ? wo_rough_exp2(score) : wo_exp2(score);
}

/* Leaves the span's own scores less the best node's, and in `scale` one over the sum of the nodes'
 * weights. So the nodes' shares add up to 1, however much large scores have been rounded. */
WO_INLINE wo_floats sum_nodes(btg_chart c, size_t begin, size_t width, bool rough) {
    size_t cell = btg_cell(&c, begin, width);
    by_type best = best_nodes(c, begin, width);
    wo_floats peak = wo_max(best.straight, best.inverted), sum = {0};
    CELLS(c, BTG_OWN + BTG_STRAIGHT, cell) -= peak;
    CELLS(c, BTG_OWN + BTG_INVERTED, cell) -= peak;
    by_type own = own_scores(c, cell);
    for (size_t left = 1; left < width; left++)
        sum += weight_of(children(c, begin, left, width, BTG_STRAIGHT) + own.straight, rough) +
               weight_of(children(c, begin, left, width, BTG_INVERTED) + own.inverted, rough);
    WO_AT(c.scale + cell) = 1 / sum;
    return peak + wo_log2(sum);
}

WO_KERNEL(wo_btg_inside, (btg_chart * scores, bool rough, float *log_sum),
          (scores, rough, log_sum)) {
    btg_chart c = *scores;
    fold_swaps(c);
    wo_floats inside = {0};
    for (size_t width = 2; width <= c.length; width++)
        for (size_t begin = 0; begin + width <= c.length; begin += WO_LANES) {
            inside = rough ? sum_nodes(c, begin, width, true) : sum_nodes(c, begin, width, false);
            add_to_child_roles(c, btg_cell(&c, begin, width), inside, (by_type){inside, inside});
        }
    *log_sum = inside[0];
}

WO_INLINE bool all_zero(wo_floats x) {
    uint64_t pairs[WO_LANES / 2];
    memcpy(pairs, &x, sizeof pairs);
    return !(pairs[0] | pairs[1] | pairs[2] | pairs[3]);
}

/* Propagates the marginals of eight spans to their children, unless all are negligible. Padding has
 * a marginal of zero. */
WO_INLINE void propagate_marginals(btg_chart c, btg_chart m, size_t begin, size_t width,
                                   wo_floats mass, bool rough) {
    size_t cell = btg_cell(&c, begin, width);
    float negligible = rough ? ROUGHLY_NEGLIGIBLE / (float)(c.length * c.length) : NEGLIGIBLE;
    wo_floats scale = wo_where_above(mass, negligible, mass * WO_AT(c.scale + cell));
    WO_AT(c.scale + cell) = scale;
    if (all_zero(scale)) return;
    by_type own = own_scores(c, cell), total = {{0}, {0}};
    for (size_t left = 1; left < width; left++) {
        size_t on_left = left_cell(c, begin, left), on_right = right_cell(c, begin, left, width);
        by_type share = {
            scale * weight_of(children(c, begin, left, width, BTG_STRAIGHT) + own.straight, rough),
            scale * weight_of(children(c, begin, left, width, BTG_INVERTED) + own.inverted, rough)};
        CELLS(m, BTG_LEFT + BTG_STRAIGHT, on_left) += share.straight;
        CELLS(m, BTG_LEFT + BTG_INVERTED, on_left) += share.inverted;
        CELLS(m, BTG_RIGHT + BTG_STRAIGHT, on_right) += share.straight;
        CELLS(m, BTG_RIGHT + BTG_INVERTED, on_right) += share.inverted;
        total.straight += share.straight;
        total.inverted += share.inverted;
    }
    CELLS(m, BTG_OWN + BTG_STRAIGHT, cell) = total.straight;
    CELLS(m, BTG_OWN + BTG_INVERTED, cell) = total.inverted;
}

WO_KERNEL(wo_btg_outside, (btg_chart * scores, bool rough, btg_chart *marginals),
          (scores, rough, marginals)) {
    btg_chart c = *scores, m = *marginals;
    if (c.length < 2) return;
    propagate_marginals(c, m, 0, c.length, (wo_floats){1}, rough);
    for (size_t width = c.length - 1; width >= 2; width--)
        for (size_t begin = 0; begin + width <= c.length; begin += WO_LANES) {
            wo_floats mass = {0};
            for (int role = BTG_LEFT; role < BTG_RIGHT + BTG_TYPES; role++)
                mass += CELLS(m, role, btg_cell(&c, begin, width));
            propagate_marginals(c, m, begin, width, mass, rough);
        }
    unfold_swaps(m);
}
