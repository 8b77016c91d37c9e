#include "chart/augment.h"

#include <math.h>

#include "chart/search.h"

/* Equation 1 has zeros, and an event that was never seen must still be possible. */
static const float LEAST_PROBABILITY = 0.01f, LEAST_RELATIVE_POSITION = 1e-30f;

static float floored_log(float value, float least) { return logf(value > least ? value : least); }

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
    float best = -INFINITY, filler = wo_best_score(&chart->cells[child][WO_FULL]);
    for (size_t s = skeleton->step_count; s--;) {
        const wo_step *step = &skeleton->steps[s];
        if (step->allowed & wo_flexible_bit(j)) {
            take_logarithms(features[s]);
            float score = chart->weights[WO_F_FLOATING] +
                          wo_weighted(chart->weights + WO_F_EDGE, features[s], WO_EDGE_FEATURES) +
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

static const wo_cell *floating_cell(const wo_chart *chart, const wo_application *application,
                                    size_t j) {
    return &chart->cells[application->match.site->floating[j]][WO_FULL];
}

static float waiting_future(const wo_chart *chart, const wo_application *application,
                            wo_point point) {
    float sum = 0;
    WO_EACH_FLEXIBLE(j, point.vertex.waiting) {
        float future =
            application->futures[j * application->skeleton.step_count + point.vertex.step];
        sum += j < point.deletable
                   ? future
                   : fmaxf(future, wo_empty_score(floating_cell(chart, application, j)));
    }
    return sum;
}

float wo_future(const wo_chart *chart, const wo_application *application, wo_point point) {
    return application->rest[wo_symbol_at(application, point.vertex.step)] +
           waiting_future(chart, application, point);
}

wo_point wo_point_after(const wo_application *application, const wo_choice *choice) {
    const wo_skeleton *skeleton = &application->skeleton;
    if (choice->action != WO_DELETE)
        return (wo_point){wo_follow(skeleton, choice->at, choice->flexible), WO_MAX_FLEXIBLE};
    wo_vertex without = {choice->at.waiting ^ wo_flexible_bit(choice->flexible), choice->at.step};
    return (wo_point){wo_settle(skeleton, without), choice->flexible + 1u};
}

size_t wo_fillers(const wo_chart *chart, const wo_application *application, const wo_choice *choice,
                  wo_item *const **fillers) {
    if (choice->action == WO_END) return 0;
    const wo_cell *cell =
        choice->action == WO_FILL
            ? wo_fixed_cell(chart, &application->match, wo_step_of(application, choice)->symbol)
            : floating_cell(chart, application, choice->flexible);
    *fillers = choice->action == WO_DELETE ? &cell->empty : cell->items;
    return choice->action == WO_DELETE ? 1 : cell->count;
}

/* None passes over a child that has no words, since that child could never be placed. */
static size_t list_deletions(const wo_chart *chart, const wo_application *application,
                             wo_point point, wo_choice *choices) {
    size_t count = 0;
    for (size_t j = point.deletable; j < application->skeleton.shape.flexible_count; j++) {
        const wo_cell *cell = floating_cell(chart, application, j);
        if (!cell->empty) continue;
        wo_choice *choice = &choices[count++];
        *choice = (wo_choice){.at = point.vertex, .action = WO_DELETE, .flexible = (uint8_t)j};
        choice->estimate =
            cell->empty->score + wo_future(chart, application, wo_point_after(application, choice));
        if (!cell->count) break;
    }
    return count;
}

static wo_choice insertion(wo_chart *chart, const wo_application *application, wo_vertex at,
                           size_t j, float future) {
    size_t entry = j * application->skeleton.step_count + at.step;
    float score = application->scores[entry], weight = chart->weights[WO_F_SIBLING_ORDER];
    if (weight) score += weight * order_among_waiting(chart, application, at, j);
    future += wo_best_score(floating_cell(chart, application, j)) - application->futures[entry];
    return (wo_choice){at, WO_INSERT, (uint8_t)j, score, score + future};
}

size_t wo_list_choices(wo_chart *chart, const wo_application *application, wo_point point,
                       wo_choice *choices) {
    const wo_skeleton *skeleton = &application->skeleton;
    float rest = application->rest[wo_symbol_at(application, point.vertex.step)];
    size_t count = list_deletions(chart, application, point, choices);
    for (wo_vertex at = point.vertex; at.step < skeleton->step_count; at.step++) {
        const wo_step *step = &skeleton->steps[at.step];
        if (!step->allowed && wo_is_word(application->match.symbols[step->symbol])) continue;
        float future = rest + waiting_future(chart, application, (wo_point){at, WO_MAX_FLEXIBLE});
        if (future == -INFINITY) break;
        if (!step->allowed) {
            float score = chart->weights[WO_F_EDGE + WO_UNAMBIGUOUS];
            choices[count++] = (wo_choice){at, WO_FILL, 0, score, future};
            break;
        }
        WO_EACH_FLEXIBLE(j, wo_insertable(skeleton, at)) {
            choices[count++] = insertion(chart, application, at, j, future);
        }
        if (!wo_may_pass(skeleton, at)) break;
    }
    return count;
}

void wo_add_choice_features(wo_chart *chart, const wo_application *application,
                            const wo_choice *choice, float *features) {
    features[WO_F_EDGE + WO_UNAMBIGUOUS] += choice->action == WO_FILL;
    if (choice->action != WO_INSERT) return;
    size_t j = choice->flexible, entry = j * application->skeleton.step_count + choice->at.step;
    features[WO_F_FLOATING]++;
    for (size_t f = 0; f < WO_EDGE_FEATURES; f++)
        features[WO_F_EDGE + f] += application->features[entry][f];
    features[WO_F_SIBLING_ORDER] +=
        order_among_symbols(chart, &application->match, wo_step_of(application, choice),
                            application->match.site->floating[j]) +
        order_among_waiting(chart, application, choice->at, j);
}
