/* A span's eight roles are the eight lanes of one vector, and its hidden layer fits in registers.
 */
#include "reorder/btg/spans.h"

enum { MAX_PARTS = BTG_ANCHORS + 2 };

/* A node swaps many pairs, so their scores must learn more slowly than the others. */
static const float NETWORK_SCALE[BTG_ROLES] = {1, 1, 1, 1, 1, 1, [BTG_SWAP] = 0.3f, 1};
static const float LINEAR_SCALE[BTG_ROLES] = {1, 1, 1, 1, 1, 1, [BTG_SWAP] = 0.1f, 1};

bool wo_btg_begin_forward_pass(btg_forward_pass *pass, const btg_network *network,
                               const wo_sentence *sentence, wo_arena *arena) {
    *pass = (btg_forward_pass){
        .network = network,
        .words = wo_btg_words(network, sentence, arena),
        .encoding = wo_btg_encoding(network, sentence, arena),
        .groups = WO_TAKE(arena, btg_feature_group, btg_feature_group_count(sentence->length)),
        .scores = wo_btg_chart(sentence->length, arena)};
    if (pass->encoding.heads)
        pass->syntax = wo_btg_syntax(sentence->heads, sentence->length, arena);
    return !arena->failed;
}

WO_INLINE size_t length_bucket(size_t width) {
    static const uint8_t classes[] = {0,  0,  1,  2,  3,  4,  5,  6,  7,  8,  8,  9,
                                      9,  10, 10, 10, 11, 11, 11, 11, 12, 12, 12, 12,
                                      12, 13, 13, 13, 13, 13, 13, 14, 14, 14, 14, 14};
    return width < sizeof classes ? classes[width] : BTG_SPAN_SIZES - 1;
}

/* The vectors that a span adds up, or their gradients. */
typedef struct parts {
    const float *of[MAX_PARTS];
    int count;
} parts;

WO_INLINE parts parts_of(const btg_weights *weights, btg_anchors *anchors, size_t first,
                         size_t last, const btg_syntax *syntax) {
    parts p = {{anchors[first][BTG_FIRST], anchors[last][BTG_LAST],
                weights->sizes[length_bucket(last + 1 - first)]},
               3};
    if (syntax) {
        p.of[p.count++] = anchors[syntax->ancestor][BTG_ANCESTOR];
        p.of[p.count++] = anchors[syntax->towards_first][BTG_TOWARDS_FIRST];
        p.of[p.count++] = anchors[syntax->towards_last][BTG_TOWARDS_LAST];
        p.of[p.count++] = weights->shapes[syntax->shape];
    }
    return p;
}

WO_INLINE void hidden_layer(parts p, float hidden[BTG_HIDDEN]) {
    for (int c = 0; c < BTG_HIDDEN; c += WO_LANES) {
        wo_floats sum = WO_AT(p.of[0] + c);
        for (int i = 1; i < p.count; i++) sum += WO_AT(p.of[i] + c);
        WO_AT(hidden + c) = wo_where_above(sum, 0, sum);
    }
}

WO_INLINE wo_floats role_scores(const btg_weights *weights, const float hidden[BTG_HIDDEN]) {
    wo_floats sums[4] = {0};
    for (int h = 0; h < BTG_HIDDEN; h += 4)
        for (int i = 0; i < 4; i++) sums[i] += hidden[h + i] * WO_AT(weights->roles[h + i]);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

WO_INLINE void score_spans(btg_forward_pass *pass, bool tree) {
    const btg_weights *weights = pass->network->weights;
    const btg_syntax *syntax = pass->syntax;
    btg_chart chart = pass->scores;
    const btg_feature_group *starts = pass->groups, *ends = starts + chart.length,
                            *short_span = ends + chart.length;
    for (size_t first = 0; first < chart.length; first++)
        for (size_t last = first; last < chart.length; last++) {
            float hidden[BTG_HIDDEN];
            hidden_layer(
                parts_of(weights, pass->encoding.anchors, first, last, tree ? syntax++ : NULL),
                hidden);
            wo_floats linear = WO_AT(starts[first].scores) + WO_AT(ends[last].scores);
            if (last - first < BTG_SHORT_SPAN) linear += WO_AT(short_span++->scores);
            wo_floats scores =
                WO_AT(NETWORK_SCALE) * role_scores(weights, hidden) + WO_AT(LINEAR_SCALE) * linear;
            for (int role = 0; role < BTG_ROLES; role++)
                chart.roles[role][btg_cell(&chart, first, last + 1 - first)] = scores[role];
        }
}

WO_KERNEL(wo_btg_score_spans, (btg_forward_pass * pass), (pass)) {
    const btg_network *network = pass->network;
    size_t length = pass->scores.length;
    wo_btg_find_slots(network, pass->words, pass->syntax, length, pass->groups);
    wo_btg_score_feature_groups(network->simd, network, pass->groups,
                                btg_feature_group_count(length));
    if (pass->syntax)
        score_spans(pass, true);
    else
        score_spans(pass, false);
}

/* Backpropagates one span's scores through the hidden layer. `d_roles` and `transposed` have a row
 * for each role. */
WO_INLINE void span_backwards(parts p, parts d_parts, const float d_scores[BTG_ROLES],
                              const float *transposed, float d_roles[BTG_ROLES][BTG_HIDDEN]) {
    float hidden[BTG_HIDDEN];
    hidden_layer(p, hidden);
    for (int c = 0; c < BTG_HIDDEN; c += WO_LANES) {
        wo_floats value = WO_AT(hidden + c), d_value = {0};
        for (int role = 0; role < BTG_ROLES; role++) {
            d_value += d_scores[role] * WO_AT(transposed + role * BTG_HIDDEN + c);
            WO_AT(d_roles[role] + c) += d_scores[role] * value;
        }
        d_value = wo_where_above(value, 0, d_value);
        for (int i = 0; i < d_parts.count; i++) WO_AT(d_parts.of[i] + c) += d_value;
    }
}

WO_INLINE void spans_backwards(const btg_forward_pass *pass, btg_backprop backprop, btg_chart chart,
                               btg_anchors *d_anchors, bool tree) {
    float d_roles[BTG_ROLES][BTG_HIDDEN] = {0};
    const btg_syntax *next_syntax = pass->syntax;
    btg_feature_group *starts = pass->groups, *ends = starts + chart.length,
                      *short_span = ends + chart.length;
    for (btg_feature_group *group = starts; group < short_span; group++)
        WO_AT(group->scores) = (wo_floats){0};
    for (size_t first = 0; first < chart.length; first++)
        for (size_t last = first; last < chart.length; last++) {
            const btg_syntax *syntax = tree ? next_syntax++ : NULL;
            float d_scores[BTG_ROLES];
            for (int role = 0; role < BTG_ROLES; role++)
                d_scores[role] = chart.roles[role][btg_cell(&chart, first, last + 1 - first)];
            wo_floats d_linear = WO_AT(LINEAR_SCALE) * WO_AT(d_scores);
            WO_AT(starts[first].scores) += d_linear;
            WO_AT(ends[last].scores) += d_linear;
            if (last - first < BTG_SHORT_SPAN) WO_AT(short_span++->scores) = d_linear;
            WO_AT(d_scores) *= WO_AT(NETWORK_SCALE);
            span_backwards(
                parts_of(pass->network->weights, pass->encoding.anchors, first, last, syntax),
                parts_of(backprop.gradient, d_anchors, first, last, syntax), d_scores,
                (const float *)backprop.transposed->roles, d_roles);
        }
    for (int h = 0; h < BTG_HIDDEN; h++)
        for (int role = 0; role < BTG_ROLES; role++)
            backprop.gradient->roles[h][role] += d_roles[role][h];
}

WO_KERNEL(wo_btg_score_spans_backwards,
          (const btg_forward_pass *pass, btg_backprop backprop, const btg_chart *d_scores,
           btg_anchors *d_anchors),
          (pass, backprop, d_scores, d_anchors)) {
    if (pass->syntax)
        spans_backwards(pass, backprop, *d_scores, d_anchors, true);
    else
        spans_backwards(pass, backprop, *d_scores, d_anchors, false);
}
