/* A span's eight roles are the eight lanes of one vector. Spans go through each step a run at a
 * time, so that the steps of one span never wait for each other. */
#include "reorder/btg/spans.h"

enum { MAX_PARTS = BTG_ANCHORS + 2, RUN = 32 };

/* A node swaps many pairs, so their scores must learn more slowly than the others. */
static const float NETWORK_SCALE[BTG_ROLES] = {1, 1, 1, 1, 1, 1, [BTG_SWAP] = 0.3f, 1};
static const float LINEAR_SCALE[BTG_ROLES] = {1, 1, 1, 1, 1, 1, [BTG_SWAP] = 0.1f, 1};

bool wo_btg_begin_forward_pass(btg_forward_pass *pass, const btg_network *network,
                               const wo_sentence *sentence, wo_arena *arena) {
    *pass =
        (btg_forward_pass){.network = network,
                           .words = wo_btg_words(network, sentence, arena),
                           .encoding = wo_btg_encoding(network, sentence, arena),
                           .groups = WO_TAKE(arena, btg_feature_group,
                                             btg_feature_group_count(network, sentence->length)),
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

/* Scores two spans, which share the loads of the weights. */
WO_INLINE void role_scores(const btg_weights *weights, float hidden[2][BTG_HIDDEN],
                           float scores[2][BTG_ROLES]) {
    wo_floats sums[2][4] = {0};
#pragma GCC unroll 1
    for (int h = 0; h < BTG_HIDDEN; h += 4)
        for (int i = 0; i < 4; i++)
            for (int s = 0; s < 2; s++)
                sums[s][i] += hidden[s][h + i] * WO_AT(weights->roles[h + i]);
    for (int s = 0; s < 2; s++)
        WO_AT(scores[s]) = (sums[s][0] + sums[s][1]) + (sums[s][2] + sums[s][3]);
}

/* A cursor goes through the spans by first word and then by last, as their syntax and their feature
 * groups do. */
typedef struct cursor {
    size_t first, last;
} cursor;

WO_INLINE void advance(cursor *at, size_t length) {
    bool row_ends = ++at->last == length;
    at->first += row_ends;
    at->last = row_ends ? at->first : at->last;
}

/* Computes the hidden layers of `count` spans, and pads them with zeros to whole blocks. */
WO_INLINE void hidden_layers(const btg_forward_pass *pass, cursor at, const btg_syntax *syntax,
                             size_t count, bool tree, float hidden[RUN][BTG_HIDDEN]) {
    const btg_weights *weights = pass->network->weights;
    btg_anchors *anchors = pass->encoding.anchors;
    for (size_t s = 0, length = pass->scores.length; s < count; s++, advance(&at, length))
        hidden_layer(parts_of(weights, anchors, at.first, at.last, tree ? syntax + s : NULL),
                     hidden[s]);
    for (size_t s = count; s % BTG_ROW_BLOCK; s++) memset(hidden[s], 0, sizeof *hidden);
}

WO_INLINE void score_spans(btg_forward_pass *pass, bool tree) {
    btg_chart chart = pass->scores;
    size_t short_width = btg_short_span(pass->network),
           spans = chart.length * (chart.length + 1) / 2;
    const btg_feature_group *starts = pass->groups, *ends = starts + chart.length,
                            *short_span = ends + chart.length;
    cursor at = {0};
    for (size_t done = 0; done < spans; done += RUN) {
        size_t count = spans - done < RUN ? spans - done : RUN;
        _Alignas(64) float hidden[RUN][BTG_HIDDEN], roles[RUN][BTG_ROLES];
        hidden_layers(pass, at, tree ? pass->syntax + done : NULL, count, tree, hidden);
        for (size_t s = 0; s < count; s += 2)
            role_scores(pass->network->weights, hidden + s, roles + s);
        for (size_t s = 0; s < count; s++, advance(&at, chart.length)) {
            wo_floats linear = WO_AT(starts[at.first].scores) + WO_AT(ends[at.last].scores);
            if (at.last - at.first < short_width) linear += WO_AT(short_span++->scores);
            wo_floats scores =
                WO_AT(NETWORK_SCALE) * WO_AT(roles[s]) + WO_AT(LINEAR_SCALE) * linear;
            for (int role = 0; role < BTG_ROLES; role++)
                chart.roles[role][btg_cell(&chart, at.first, at.last + 1 - at.first)] =
                    scores[role];
        }
    }
}

WO_KERNEL(wo_btg_score_spans, (btg_forward_pass * pass), (pass)) {
    const btg_network *network = pass->network;
    size_t length = pass->scores.length;
    wo_btg_find_slots(network, pass->words, pass->syntax, length, pass->groups);
    wo_btg_score_feature_groups(network->simd, network, pass->groups,
                                btg_feature_group_count(network, length));
    if (pass->syntax)
        score_spans(pass, true);
    else
        score_spans(pass, false);
}

/* Backpropagates a run's scores to its hidden layers. `d_roles` has a row for each role. */
static void roles_backwards(wo_simd simd, btg_backprop backprop, size_t count,
                            float hidden[RUN][BTG_HIDDEN], float d_scores[RUN][BTG_ROLES],
                            float d_roles[BTG_ROLES][BTG_HIDDEN], float d_hidden[RUN][BTG_HIDDEN]) {
    static const float zeros[BTG_HIDDEN];
    size_t rows = count;
    for (; rows % BTG_ROW_BLOCK; rows++) memset(d_scores[rows], 0, sizeof *d_scores);
    wo_btg_multiply(simd, &(btg_product){{(float *)d_roles, BTG_HIDDEN},
                                         NULL,
                                         {(float *)d_scores, 1, BTG_ROLES},
                                         (float *)hidden,
                                         BTG_HIDDEN,
                                         BTG_ROLES,
                                         count,
                                         BTG_HIDDEN});
    wo_btg_multiply(simd, &(btg_product){{(float *)d_hidden, BTG_HIDDEN},
                                         zeros,
                                         {(float *)d_scores, BTG_ROLES, 1},
                                         (const float *)backprop.transposed_roles,
                                         BTG_HIDDEN,
                                         rows,
                                         BTG_ROLES,
                                         BTG_HIDDEN});
}

WO_INLINE void hidden_layer_backwards(const float hidden[BTG_HIDDEN],
                                      const float d_hidden[BTG_HIDDEN], parts d_parts) {
    for (int c = 0; c < BTG_HIDDEN; c += WO_LANES) {
        wo_floats d_sum = wo_where_above(WO_AT(hidden + c), 0, WO_AT(d_hidden + c));
        for (int i = 0; i < d_parts.count; i++) WO_AT(d_parts.of[i] + c) += d_sum;
    }
}

WO_INLINE void spans_backwards(const btg_forward_pass *pass, btg_backprop backprop, btg_chart chart,
                               btg_anchors *d_anchors, bool tree) {
    _Alignas(64) float d_roles[BTG_ROLES][BTG_HIDDEN] = {0};
    memset(d_anchors, 0, pass->encoding.rows * sizeof *d_anchors);
    size_t short_width = btg_short_span(pass->network),
           spans = chart.length * (chart.length + 1) / 2;
    btg_feature_group *starts = pass->groups, *ends = starts + chart.length,
                      *short_span = ends + chart.length;
    for (btg_feature_group *group = starts; group < short_span; group++)
        WO_AT(group->scores) = (wo_floats){0};
    cursor at = {0};
    for (size_t done = 0; done < spans; done += RUN) {
        size_t count = spans - done < RUN ? spans - done : RUN;
        const btg_syntax *syntax = tree ? pass->syntax + done : NULL;
        _Alignas(64) float hidden[RUN][BTG_HIDDEN], d_hidden[RUN][BTG_HIDDEN],
            d_scores[RUN][BTG_ROLES];
        hidden_layers(pass, at, syntax, count, tree, hidden);
        cursor from = at;
        for (size_t s = 0; s < count; s++, advance(&at, chart.length)) {
            wo_floats d_span = {0};
            for (int role = 0; role < BTG_ROLES; role++)
                d_span[role] =
                    chart.roles[role][btg_cell(&chart, at.first, at.last + 1 - at.first)];
            wo_floats d_linear = WO_AT(LINEAR_SCALE) * d_span;
            WO_AT(starts[at.first].scores) += d_linear;
            WO_AT(ends[at.last].scores) += d_linear;
            if (at.last - at.first < short_width) WO_AT(short_span++->scores) = d_linear;
            WO_AT(d_scores[s]) = WO_AT(NETWORK_SCALE) * d_span;
        }
        roles_backwards(pass->network->simd, backprop, count, hidden, d_scores, d_roles, d_hidden);
        for (size_t s = 0; s < count; s++, advance(&from, chart.length))
            hidden_layer_backwards(hidden[s], d_hidden[s],
                                   parts_of(backprop.gradient, d_anchors, from.first, from.last,
                                            tree ? syntax + s : NULL));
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
