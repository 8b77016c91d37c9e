/* The chart's sums, probabilities and edges, against a list of every tree. */
#include "btg_support.h"
#include "reorder/btg/adjacency.h"
#include "reorder/btg/beam.h"

enum { LONGEST = 7 };

/* Weighted sums over trees. */
typedef struct oracle {
    btg_chart scores;
    btg_node nodes[LONGEST];
    double total, best;
    double roles[BTG_ROLES][LONGEST][LONGEST + 1], edges[LONGEST + 1][LONGEST];
} oracle;

/* Scores a role, and adds `weight` to its sum. */
static double use(oracle *o, int role, size_t begin, size_t end, double weight) {
    o->roles[role][begin][end] += weight;
    return o->scores.roles[role][btg_cell(&o->scores, begin, end - begin)];
}

static double use_tree(oracle *o, double weight) {
    size_t length = o->scores.length, order[LONGEST] = {0};
    double score = 0;
    for (const btg_node *node = o->nodes; node < o->nodes + length - 1; node++) {
        size_t p = node->span.begin, r = node->split, q = node->span.end;
        score += use(o, BTG_OWN + node->type, p, q, weight) +
                 use(o, BTG_LEFT + node->type, p, r, weight) +
                 use(o, BTG_RIGHT + node->type, r, q, weight);
        for (size_t i = p; node->type == BTG_INVERTED && i < r; i++)
            for (size_t j = r; j < q; j++) score += use(o, BTG_SWAP, i, j + 1, weight);
        for (int side = 0; side < 2; side++)
            order[btg_child(*node, side).place] = btg_child(*node, side).begin;
    }
    for (size_t i = 0; i < length; i++) o->edges[i ? order[i - 1] + 1 : 0][order[i]] += weight;
    return score;
}

static void visit_trees(oracle *o, const btg_stack *stack, size_t made) {
    while (stack && stack->span.end - stack->span.begin == 1) stack = stack->below;
    if (!stack) {
        double score = use_tree(o, 0);
        use_tree(o, exp2(score));
        o->total += exp2(score);
        o->best = fmax(o->best, score);
        return;
    }
    for (uint16_t split = stack->span.begin + 1; split < stack->span.end; split++)
        for (uint16_t type = 0; type < BTG_TYPES; type++) {
            btg_node node = o->nodes[made] = (btg_node){stack->span, split, type};
            btg_stack left = {btg_child(node, 0), stack->below},
                      right = {btg_child(node, 1), &left};
            visit_trees(o, &right, made + 1);
        }
}

static btg_chart random_chart(size_t length, uint64_t *random, wo_arena *arena) {
    btg_chart chart = wo_btg_chart(length, arena);
    for (int role = 0; role < BTG_ROLES; role++)
        for (size_t width = 1; width <= length; width++)
            for (size_t begin = 0; begin + width <= length; begin++)
                chart.roles[role][btg_cell(&chart, begin, width)] = uniform(random);
    return chart;
}

static void check_against_every_tree(wo_simd simd, size_t length, uint64_t *random,
                                     wo_arena *arena) {
    oracle o = {.scores = random_chart(length, random, arena), .best = -INFINITY};
    visit_trees(&o, &(btg_stack){.span = {.end = length}}, 0);

    btg_chart maxima = wo_btg_copy_chart(&o.scores, arena), marginals = wo_btg_chart(length, arena);
    float best, log_sum, *edges = WO_TAKE_ZEROED(arena, float, (length + 1) * length);
    wo_btg_viterbi(simd, &maxima, false, &best);
    wo_btg_inside(simd, &o.scores, false, &log_sum);
    wo_btg_outside(simd, &o.scores, false, &marginals);
    CHECK(wo_btg_adjacency(simd, &o.scores, &marginals, arena, edges));
    CHECK_NEAR(best, o.best);
    CHECK_NEAR(log_sum, log2(o.total));
    for (int role = 0; role < BTG_PAIR; role++)
        for (size_t begin = 0; begin < length; begin++)
            for (size_t end = begin + 1; end <= length; end++)
                CHECK_NEAR(marginals.roles[role][btg_cell(&marginals, begin, end - begin)],
                           o.roles[role][begin][end] / o.total);
    for (size_t i = 0; i < (length + 1) * length; i++)
        CHECK_NEAR(edges[i], o.edges[i / length][i % length] / o.total);
}

/* Past one vector of spans, there are too many trees to list. A swap's probability is still the
 * slope of the log sum. */
static void check_slopes(wo_simd simd, size_t length, uint64_t *random, wo_arena *arena) {
    btg_chart scores = random_chart(length, random, arena), marginals = wo_btg_chart(length, arena);
    btg_chart summed = wo_btg_copy_chart(&scores, arena);
    float log_sums[2];
    wo_btg_inside(simd, &summed, false, log_sums);
    wo_btg_outside(simd, &summed, false, &marginals);
    for (size_t width = 2; width <= length; width += 3)
        for (size_t begin = 0; begin + width <= length; begin++) {
            size_t cell = btg_cell(&scores, begin, width);
            for (int side = 0; side < 2; side++) {
                summed = wo_btg_copy_chart(&scores, arena);
                summed.roles[BTG_SWAP][cell] += side ? 0.125f : -0.125f;
                wo_btg_inside(simd, &summed, false, &log_sums[side]);
            }
            CHECK(fabs(4 * (log_sums[1] - log_sums[0]) - marginals.roles[BTG_SWAP][cell]) < 1e-3);
        }
}

/* Large scores leave many spans negligible, so this also tests leaving those out. */
static void check_rough_marginals(wo_simd simd, size_t length, float sharpness, uint64_t *random,
                                  wo_arena *arena) {
    btg_chart scores = random_chart(length, random, arena), marginals[2];
    for (float *cell = scores.roles[0]; cell < scores.scale; cell++) *cell *= sharpness;
    for (int rough = 0; rough < 2; rough++) {
        btg_chart summed = wo_btg_copy_chart(&scores, arena);
        float log_sum;
        marginals[rough] = wo_btg_chart(length, arena);
        wo_btg_inside(simd, &summed, rough, &log_sum);
        wo_btg_outside(simd, &summed, rough, &marginals[rough]);
    }
    for (int role = 0; role < BTG_PAIR; role++)
        for (size_t width = 1; width <= length; width++)
            for (size_t begin = 0; begin + width <= length; begin++) {
                size_t cell = btg_cell(&scores, begin, width);
                CHECK(fabsf(marginals[0].roles[role][cell] - marginals[1].roles[role][cell]) <
                      0.04f);
            }
}

int main(void) {
    uint64_t random = 1;
    wo_arena arena = {0};
    for (wo_simd simd = WO_PORTABLE; simd <= wo_best_simd(); simd++) {
        for (size_t length = 1; length <= LONGEST; length++)
            check_against_every_tree(simd, length, &random, &arena);
        check_slopes(simd, 17 + simd, &random, &arena);
        for (size_t length = 2; length < 40; length += 6)
            check_rough_marginals(simd, length, 1 + (float)(length % 4), &random, &arena);
    }
    wo_arena_free(&arena);
}
