#include "flex/decoder/augment.h"

#include <math.h>

#include "flex/decoder/search.h"

/* Equation 1 has zeros, and an event that was never seen must still be possible. */
static const float MIN_PROBABILITY = 0.01f, MIN_RELATIVE_POSITION = 1e-30f;

static float floored_log(float value, float least) { return logf(value > least ? value : least); }

/* Turns an edge's probabilities into the logarithms that the log-linear model uses. The preference
 * is set to 0 here, and is added once the filler is known. */
static void take_logarithms(wo_flex_edge_features features) {
    features[WO_PREFERENCE] = 0;
    for (size_t f = WO_WORDS_GIVEN_FE; f <= WO_TAGS_GIVEN_E; f++)
        features[f] = floored_log(features[f], MIN_PROBABILITY);
    features[WO_RELATIVE_POSITION] =
        floored_log(features[WO_RELATIVE_POSITION], MIN_RELATIVE_POSITION);
}

/* Returns the order model's score for putting a floating child at a position. The child is compared
 * with its head and with its siblings among the rule's own symbols. */
static float order_among_symbols(wo_flex_workspace *workspace, const wo_flex_match *match,
                                 const wo_flex_step *position, size_t child) {
    float score = 0;
    for (int t = 0; t < match->rule->length; t++) {
        wo_flex_rule_symbol symbol = match->symbols[t];
        if (!wo_flex_heads_owner(symbol) || (t != position->head && symbol.head != position->head))
            continue;
        size_t other = match->source->pattern.nodes[symbol.owner];
        score += position->symbol <= t ? wo_flex_order_score(workspace, child, other)
                                       : wo_flex_order_score(workspace, other, child);
    }
    return score;
}

/* Returns the order model's score for putting the j-th floating child before all the other floating
 * children of the same head that have yet to be inserted. */
static float order_among_waiting(wo_flex_workspace *workspace,
                                 const wo_flex_application *application, wo_flex_vertex at,
                                 size_t j) {
    const uint16_t *floating = application->match.source->floating;
    wo_flex_non_terminal_set later = application->skeleton.steps[at.step].allowed & at.waiting;
    float score = 0;
    WO_FLEX_EACH_NON_TERMINAL(k, later ^ wo_flex_non_terminal_bit(j)) {
        score += wo_flex_order_score(workspace, floating[j], floating[k]);
    }
    return score;
}

/* Returns the symbol that a floating child attaches to, or -1 if the rule has no symbols. */
static int8_t head_for(const wo_flex_workspace *workspace, const wo_flex_match *match,
                       size_t child) {
    size_t member = wo_flex_member_of(&match->source->pattern, workspace->nodes[child].parent);
    int symbol = match->rule->length - 1;
    while (symbol >= 0 && !(match->symbols[symbol].head_of >> member & 1)) symbol--;
    return (int8_t)symbol;
}

static bool build_skeleton(wo_flex_workspace *workspace, wo_flex_application *application) {
    const wo_flex_match *match = &application->match;
    size_t length = match->rule->length, count = match->source->floating_count;
    bool glue = workspace->decoder->settings.glue;
    int8_t *heads = WO_TAKE(&workspace->arena, int8_t, length + count);
    wo_flex_non_terminal_set *predecessors =
        glue ? WO_TAKE_ZEROED(&workspace->arena, wo_flex_non_terminal_set, count) : NULL;
    wo_flex_step *steps = WO_TAKE(&workspace->arena, wo_flex_step, WO_FLEX_MAX_STEPS(length));
    if (workspace->arena.failed) return false;
    int8_t *flexible_heads = heads + length;
    for (size_t i = 0; i < length; i++) heads[i] = match->symbols[i].head;
    for (size_t j = 0; j < count; j++) {
        flexible_heads[j] = head_for(workspace, match, match->source->floating[j]);
        for (size_t k = 0; glue && k < j; k++)
            if (flexible_heads[k] == flexible_heads[j])
                predecessors[j] |= wo_flex_non_terminal_bit(k);
    }
    wo_flex_rule_shape shape = {length, count, heads, flexible_heads, predecessors, glue};
    application->skeleton = wo_flex_skeleton_of(&shape, steps);
    return true;
}

/* Fills the j-th floating child's row of the application's three tables. */
static void score_positions(wo_flex_workspace *workspace, wo_flex_application *application,
                            const wo_flex_token *tokens, size_t j) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    size_t row = j * skeleton->step_count, child = application->match.source->floating[j];
    wo_flex_token token = {workspace->nodes[child].word, workspace->nodes[child].tag};
    wo_flex_edge_features *features = application->features + row;
    wo_flex_insertion_features(&workspace->decoder->flex->statistics, skeleton, tokens, j, token,
                               features);
    float best = -INFINITY, filler = wo_flex_best_score(&workspace->cells[child][WO_FLEX_FULL]);
    for (size_t s = skeleton->step_count; s--;) {
        const wo_flex_step *step = &skeleton->steps[s];
        if (step->allowed & wo_flex_non_terminal_bit(j)) {
            take_logarithms(features[s]);
            float score = workspace->weights[WO_FLEX_FLOATING_FEATURE] +
                          wo_flex_dot_product(workspace->weights + WO_FLEX_EDGE_FEATURE,
                                              features[s], WO_EDGE_FEATURES) +
                          workspace->weights[WO_FLEX_SIBLING_ORDER_FEATURE] *
                              order_among_symbols(workspace, &application->match, step, child);
            application->scores[row + s] = score;
            if (score > best) best = score;
        }
        application->futures[row + s] = best + filler;
    }
}

const wo_flex_application *wo_flex_augment(wo_flex_workspace *workspace,
                                           const wo_flex_match *match) {
    wo_arena *arena = &workspace->arena;
    wo_flex_application *application = WO_TAKE(arena, wo_flex_application, 1);
    if (!application) return NULL;
    const wo_flex_source_match *source = match->source;
    application->match = *match;
    application->non_terminals =
        source->floating_count + (size_t)__builtin_popcount(source->pattern.non_terminals);
    if (!build_skeleton(workspace, application)) return NULL;
    size_t length = match->rule->length;
    size_t size = source->floating_count * application->skeleton.step_count;
    application->features = WO_TAKE(arena, wo_flex_edge_features, size);
    application->scores = WO_TAKE(arena, float, size);
    application->futures = WO_TAKE(arena, float, size);
    float *suffix_scores = WO_TAKE(arena, float, length + 1);
    application->suffix_scores = suffix_scores;
    if (arena->failed) return NULL;

    wo_flex_token tokens[WO_FLEX_MAX_RULE_LENGTH];
    wo_flex_symbol_estimates(workspace, match, suffix_scores);
    suffix_scores[length] = 0;
    for (size_t i = length; i--;) {
        wo_flex_rule_symbol symbol = match->symbols[i];
        float edge_score = 0;
        if (wo_flex_is_word(symbol)) {
            tokens[i] = wo_flex_vocab_entry_at(workspace, symbol.word)->token;
        } else {
            size_t node = source->pattern.nodes[symbol.owner];
            tokens[i] = wo_flex_non_terminal_token(workspace->nodes[node].tag);
            edge_score = workspace->weights[WO_FLEX_EDGE_FEATURE + WO_UNAMBIGUOUS];
        }
        suffix_scores[i] += suffix_scores[i + 1] + edge_score;
    }
    for (size_t j = 0; j < source->floating_count; j++)
        score_positions(workspace, application, tokens, j);
    return application;
}

static const wo_flex_cell *floating_cell(const wo_flex_workspace *workspace,
                                         const wo_flex_application *application, size_t j) {
    return &workspace->cells[application->match.source->floating[j]][WO_FLEX_FULL];
}

/* Estimates the score of the floating children that still wait, each at its best remaining
 * position, or deleted if that is allowed and scores higher. */
static float waiting_future_score(const wo_flex_workspace *workspace,
                                  const wo_flex_application *application,
                                  wo_flex_path_state state) {
    float sum = 0;
    WO_FLEX_EACH_NON_TERMINAL(j, state.vertex.waiting) {
        float future =
            application->futures[j * application->skeleton.step_count + state.vertex.step];
        sum += j < state.deletable
                   ? future
                   : fmaxf(future, wo_flex_empty_score(floating_cell(workspace, application, j)));
    }
    return sum;
}

float wo_flex_future_score(const wo_flex_workspace *workspace,
                           const wo_flex_application *application, wo_flex_path_state state) {
    return application->suffix_scores[wo_flex_symbol_at(application, state.vertex.step)] +
           waiting_future_score(workspace, application, state);
}

wo_flex_path_state wo_flex_state_after(const wo_flex_application *application,
                                       const wo_flex_choice *choice) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    if (choice->action != WO_FLEX_DELETE)
        return (wo_flex_path_state){wo_flex_follow(skeleton, choice->at, choice->flexible),
                                    WO_MAX_FLEXIBLE};
    wo_flex_vertex without = {choice->at.waiting ^ wo_flex_non_terminal_bit(choice->flexible),
                              choice->at.step};
    return (wo_flex_path_state){wo_flex_canonical_vertex(skeleton, without), choice->flexible + 1u};
}

size_t wo_flex_fillers(const wo_flex_workspace *workspace, const wo_flex_application *application,
                       const wo_flex_choice *choice, wo_flex_item *const **fillers) {
    if (choice->action == WO_FLEX_END) return 0;
    const wo_flex_cell *cell =
        choice->action == WO_FLEX_FILL
            ? wo_flex_fixed_cell(workspace, &application->match,
                                 wo_flex_step_of(application, choice)->symbol)
            : floating_cell(workspace, application, choice->flexible);
    if (choice->action == WO_FLEX_DELETE) {
        *fillers = &cell->empty;
        return 1;
    }
    *fillers = cell->items;
    return cell->count;
}

/* Lists the choices that delete a floating child. Deletions go in order of index, so a child that
 * is skipped must be inserted later. The list therefore ends at the first child whose only
 * translation is the empty one. */
static size_t list_deletions(const wo_flex_workspace *workspace,
                             const wo_flex_application *application, wo_flex_path_state state,
                             wo_flex_choice *choices) {
    size_t count = 0;
    for (size_t j = state.deletable; j < application->skeleton.shape.flexible_count; j++) {
        const wo_flex_cell *cell = floating_cell(workspace, application, j);
        if (!cell->empty) continue;
        wo_flex_choice *choice = &choices[count++];
        *choice =
            (wo_flex_choice){.at = state.vertex, .action = WO_FLEX_DELETE, .flexible = (uint8_t)j};
        choice->estimate =
            cell->empty->score +
            wo_flex_future_score(workspace, application, wo_flex_state_after(application, choice));
        if (!cell->count) break;
    }
    return count;
}

static wo_flex_choice insertion(wo_flex_workspace *workspace,
                                const wo_flex_application *application, wo_flex_vertex at, size_t j,
                                float future) {
    size_t entry = j * application->skeleton.step_count + at.step;
    float score = application->scores[entry];
    float weight = workspace->weights[WO_FLEX_SIBLING_ORDER_FEATURE];
    if (weight) score += weight * order_among_waiting(workspace, application, at, j);
    future +=
        wo_flex_best_score(floating_cell(workspace, application, j)) - application->futures[entry];
    return (wo_flex_choice){at, WO_FLEX_INSERT, (uint8_t)j, score, score + future};
}

size_t wo_flex_list_choices(wo_flex_workspace *workspace, const wo_flex_application *application,
                            wo_flex_path_state state, wo_flex_choice *choices) {
    const wo_flex_skeleton *skeleton = &application->skeleton;
    float suffix_scores =
        application->suffix_scores[wo_flex_symbol_at(application, state.vertex.step)];
    size_t count = list_deletions(workspace, application, state, choices);
    for (wo_flex_vertex at = state.vertex; at.step < skeleton->step_count; at.step++) {
        const wo_flex_step *step = &skeleton->steps[at.step];
        if (!step->allowed && wo_flex_is_word(application->match.symbols[step->symbol])) continue;
        float future =
            suffix_scores +
            waiting_future_score(workspace, application, (wo_flex_path_state){at, WO_MAX_FLEXIBLE});
        if (future == -INFINITY) break;
        if (!step->allowed) {
            float score = workspace->weights[WO_FLEX_EDGE_FEATURE + WO_UNAMBIGUOUS];
            choices[count++] = (wo_flex_choice){at, WO_FLEX_FILL, 0, score, future};
            break;
        }
        WO_FLEX_EACH_NON_TERMINAL(j, wo_flex_insertable(skeleton, at)) {
            choices[count++] = insertion(workspace, application, at, j, future);
        }
        if (!wo_flex_may_pass(skeleton, at)) break;
    }
    return count;
}

void wo_flex_add_choice_features(wo_flex_workspace *workspace,
                                 const wo_flex_application *application,
                                 const wo_flex_choice *choice, float *features) {
    features[WO_FLEX_EDGE_FEATURE + WO_UNAMBIGUOUS] += choice->action == WO_FLEX_FILL;
    if (choice->action != WO_FLEX_INSERT) return;
    size_t j = choice->flexible, entry = j * application->skeleton.step_count + choice->at.step;
    features[WO_FLEX_FLOATING_FEATURE]++;
    for (size_t f = 0; f < WO_EDGE_FEATURES; f++)
        features[WO_FLEX_EDGE_FEATURE + f] += application->features[entry][f];
    features[WO_FLEX_SIBLING_ORDER_FEATURE] +=
        order_among_symbols(workspace, &application->match, wo_flex_step_of(application, choice),
                            application->match.source->floating[j]) +
        order_among_waiting(workspace, application, choice->at, j);
}
