#include "chart/augment.h"

#include <math.h>

#include "chart/search.h"

/* Equation 1 has zeros, and an event that was never seen must still be possible. */
static const float LEAST_PROBABILITY = 0.01f, LEAST_RELATIVE_POSITION = 1e-30f;

static float floored_log(float value, float least) { return logf(value > least ? value : least); }

float wo_preference_feature(const wo_step *step, bool prefers_left) {
    return step->allowed ? wo_preference(step, prefers_left) - 1 : 0;
}

/* From the paper's values to the log-linear model's. The preference comes later. */
static void take_logarithms(wo_edge_features features) {
    features[WO_PREFERENCE] = 0;
    for (size_t f = WO_WORDS_GIVEN_FE; f <= WO_TAGS_GIVEN_E; f++)
        features[f] = floored_log(features[f], LEAST_PROBABILITY);
    features[WO_RELATIVE_POSITION] =
        floored_log(features[WO_RELATIVE_POSITION], LEAST_RELATIVE_POSITION);
}

/* The order model's score of a floating child at a position, against the rule's own symbols. */
static float order_among_symbols(wo_chart *chart, const wo_match *match, const wo_step *position,
                                 size_t child) {
    float score = 0;
    for (int t = 0; t < match->rule->length; t++) {
        wo_rule_symbol symbol = match->symbols[t];
        if (!wo_heads_owner(symbol) || (t != position->head && symbol.head != position->head))
            continue;
        size_t other = match->site->pattern.nodes[symbol.owner];
        score += position->symbol <= t ? wo_order_score(chart, child, other)
                                       : wo_order_score(chart, other, child);
    }
    return score;
}

/* And against the floating children of the same head that will follow it. */
static float order_among_waiting(wo_chart *chart, const wo_application *application, wo_vertex at,
                                 size_t j) {
    const uint16_t *floating = application->match.site->floating;
    wo_flexibles later = application->skeleton.steps[at.step].allowed & at.waiting;
    float score = 0;
    WO_EACH_FLEXIBLE(k, later ^ wo_flexible_bit(j)) {
        score += wo_order_score(chart, floating[j], floating[k]);
    }
    return score;
}

static int8_t head_for(const wo_chart *chart, const wo_match *match, size_t child) {
    size_t member = wo_member_of(&match->site->pattern, chart->nodes[child].parent);
    int symbol = match->rule->length - 1;
    while (symbol >= 0 && !(match->symbols[symbol].stands_for >> member & 1)) symbol--;
    return (int8_t)symbol;
}

static bool lay_out(wo_chart *chart, wo_application *application) {
    const wo_match *match = &application->match;
    size_t length = match->rule->length, count = match->site->floating_count;
    bool glue = chart->decoder->settings.glue;
    int8_t *heads = WO_TAKE(&chart->arena, int8_t, length + count);
    wo_flexibles *predecessors = glue ? WO_TAKE_ZEROED(&chart->arena, wo_flexibles, count) : NULL;
    wo_step *steps = WO_TAKE(&chart->arena, wo_step, WO_MOST_STEPS(length));
    if (chart->arena.failed) return false;
    int8_t *flexible_heads = heads + length;
    for (size_t i = 0; i < length; i++) heads[i] = match->symbols[i].head;
    for (size_t j = 0; j < count; j++) {
        flexible_heads[j] = head_for(chart, match, match->site->floating[j]);
        for (size_t k = 0; glue && k < j; k++)
            if (flexible_heads[k] == flexible_heads[j]) predecessors[j] |= wo_flexible_bit(k);
    }
    wo_rule_shape shape = {length, count, heads, flexible_heads, predecessors, glue};
    application->skeleton = wo_skeleton_of(&shape, steps);
    return true;
}

static void score_positions(wo_chart *chart, wo_application *application, const wo_token *tokens,
                            size_t j) {
    const wo_skeleton *skeleton = &application->skeleton;
    size_t row = j * skeleton->step_count, child = application->match.site->floating[j];
    wo_token token = {chart->nodes[child].word, chart->nodes[child].tag};
    wo_edge_features *features = application->features + row;
    wo_insertion_features(&chart->decoder->flex->statistics, skeleton, tokens, j, token, features);
    float best = -INFINITY, filler = chart->cells[child][WO_FULL].items[0]->score;
    for (size_t s = skeleton->step_count; s--;) {
        const wo_step *step = &skeleton->steps[s];
        if (step->allowed & wo_flexible_bit(j)) {
            take_logarithms(features[s]);
            float score = wo_weighted(chart->weights + WO_F_EDGE, features[s], WO_EDGE_FEATURES) +
                          chart->weights[WO_F_SIBLING_ORDER] *
                              order_among_symbols(chart, &application->match, step, child);
            application->scores[row + s] = score;
            if (score > best) best = score;
        }
        application->futures[row + s] = best + filler;
    }
}

const wo_application *wo_augment(wo_chart *chart, const wo_match *match) {
    wo_arena *arena = &chart->arena;
    wo_application *application = WO_TAKE(arena, wo_application, 1);
    if (!application) return NULL;
    const wo_site *site = match->site;
    application->match = *match;
    application->non_terminals =
        site->floating_count + (size_t)__builtin_popcount(site->pattern.non_terminals);
    if (!lay_out(chart, application)) return NULL;
    size_t length = match->rule->length;
    size_t size = site->floating_count * application->skeleton.step_count;
    application->features = WO_TAKE(arena, wo_edge_features, size);
    application->scores = WO_TAKE(arena, float, size);
    application->futures = WO_TAKE(arena, float, size);
    float *rest = application->rest = WO_TAKE(arena, float, length + 1);
    if (arena->failed) return NULL;

    wo_token tokens[WO_MAX_RULE_LENGTH];
    wo_symbol_estimates(chart, match, rest);
    rest[length] = 0;
    for (size_t i = length; i--;) {
        wo_rule_symbol symbol = match->symbols[i];
        rest[i] +=
            rest[i + 1] + (wo_is_word(symbol) ? 0 : chart->weights[WO_F_EDGE + WO_UNAMBIGUOUS]);
        tokens[i] =
            wo_is_word(symbol)
                ? wo_entry_at(chart, symbol.word)->token
                : wo_non_terminal_token(chart->nodes[site->pattern.nodes[symbol.owner]].tag);
    }
    for (size_t j = 0; j < site->floating_count; j++)
        score_positions(chart, application, tokens, j);
    return application;
}

static float waiting_future(const wo_application *application, wo_vertex vertex) {
    float future = 0;
    WO_EACH_FLEXIBLE(j, vertex.waiting) {
        future += application->futures[j * application->skeleton.step_count + vertex.step];
    }
    return future;
}

float wo_future(const wo_application *application, wo_vertex vertex) {
    return application->rest[wo_symbol_at(application, vertex.step)] +
           waiting_future(application, vertex);
}

size_t wo_list_choices(wo_chart *chart, const wo_application *application, wo_vertex vertex,
                       wo_choice *choices) {
    const wo_skeleton *skeleton = &application->skeleton;
    float rest = application->rest[wo_symbol_at(application, vertex.step)];
    float sibling_weight = chart->weights[WO_F_SIBLING_ORDER];
    size_t count = 0;
    for (wo_vertex at = vertex; at.step < skeleton->step_count; at.step++) {
        const wo_step *step = &skeleton->steps[at.step];
        if (!step->allowed && wo_is_word(application->match.symbols[step->symbol])) continue;
        float estimate = rest + waiting_future(application, at);
        if (!step->allowed) {
            choices[count++] =
                (wo_choice){at, 0, chart->weights[WO_F_EDGE + WO_UNAMBIGUOUS], estimate};
            break;
        }
        WO_EACH_FLEXIBLE(j, wo_insertable(skeleton, at)) {
            size_t entry = j * skeleton->step_count + at.step;
            wo_choice *choice = &choices[count++];
            *choice = (wo_choice){at, (uint8_t)j, application->scores[entry], 0};
            if (sibling_weight)
                choice->score += sibling_weight * order_among_waiting(chart, application, at, j);
            choice->estimate = estimate - application->futures[entry] + choice->score +
                               wo_chosen_cell(chart, application, choice)->items[0]->score;
        }
        if (!wo_may_pass(skeleton, at)) break;
    }
    return count;
}

void wo_add_choice_features(wo_chart *chart, const wo_application *application,
                            const wo_choice *choice, float *features) {
    const wo_step *step = wo_step_of(application, choice);
    if (!step->allowed) {
        features[WO_F_EDGE + WO_UNAMBIGUOUS]++;
        return;
    }
    size_t j = choice->flexible, entry = j * application->skeleton.step_count + choice->at.step;
    for (size_t f = 0; f < WO_EDGE_FEATURES; f++)
        features[WO_F_EDGE + f] += application->features[entry][f];
    features[WO_F_SIBLING_ORDER] += order_among_symbols(chart, &application->match, step,
                                                        application->match.site->floating[j]) +
                                    order_among_waiting(chart, application, choice->at, j);
}
