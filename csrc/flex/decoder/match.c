#include "flex/decoder/match.h"

#include <math.h>

#include "flex/decoder/search.h"

/* This bounds the work at a word whose children are many and alike. */
enum { MAX_SOURCE_MATCHES = 1000 };

static size_t list_floating(const wo_flex_node *nodes, const wo_flex_pattern *pattern,
                            uint16_t *floating) {
    size_t count = 0, member = 0;
    for (size_t node = pattern->nodes[0]; node < nodes[pattern->nodes[0]].end;) {
        if (member < pattern->size && node == pattern->nodes[member]) {
            node = wo_flex_after_member(pattern, nodes, member++);
        } else {
            floating[count++] = (uint16_t)node;
            node = nodes[node].end;
        }
    }
    return count;
}

static const wo_flex_source_match *
new_source_match(wo_flex_workspace *workspace, const wo_flex_pattern *pattern, uint32_t number) {
    uint16_t floating[WO_FLEX_MAX_PATTERN * WO_MAX_FLEXIBLE];
    size_t count = list_floating(workspace->nodes, pattern, floating);
    if (count > WO_MAX_FLEXIBLE) return NULL;
    wo_flex_source_match *source =
        wo_arena_take(&workspace->arena, 1, sizeof *source + count * sizeof *floating);
    if (!source) return NULL;
    *source = (wo_flex_source_match){*pattern, number, count};
    memcpy(source->floating, floating, count * sizeof *floating);
    return source;
}

static void try_pattern(wo_flex_workspace *workspace, wo_flex_pattern pattern) {
    uint32_t number = wo_flex_find_pattern(&workspace->decoder->flex->rules, pattern.key);
    const wo_flex_source_match *source =
        number == WO_ABSENT ? NULL : new_source_match(workspace, &pattern, number);
    if (source && !WO_PUSH(workspace->source_matches, source)) workspace->arena.failed = true;
}

void wo_flex_find_source_matches(wo_flex_workspace *workspace, size_t node) {
    const wo_flex_node *nodes = workspace->nodes;
    workspace->source_matches.count = 0;
    try_pattern(workspace, wo_flex_word_pattern(nodes, node));
    for (size_t s = 0; s < workspace->source_matches.count &&
                       workspace->source_matches.count < MAX_SOURCE_MATCHES;
         s++) {
        const wo_flex_pattern *pattern = &workspace->source_matches.items[s]->pattern;
        if (pattern->size == WO_FLEX_MAX_PATTERN) break;
        WO_FLEX_EACH_NEXT_NODE(next, pattern, nodes) {
            if (!nodes[next].matchable) continue;
            try_pattern(workspace, wo_flex_extended_pattern(pattern, nodes, next, false));
            try_pattern(workspace, wo_flex_extended_pattern(pattern, nodes, next, true));
        }
    }
    try_pattern(workspace, wo_flex_wrapper_pattern(nodes, node));
}

/* Sums the order model's scores over the pairs whose order the rule fixes: two siblings, or a child
 * and its head. */
static float rule_order(wo_flex_workspace *workspace, const wo_flex_match *match) {
    const wo_flex_rule_symbol *symbols = match->symbols;
    const uint16_t *members = match->source->pattern.nodes;
    float score = 0;
    for (int b = 1; b < match->rule->length; b++) {
        if (!wo_flex_heads_owner(symbols[b])) continue;
        for (int a = 0; a < b; a++) {
            if (!wo_flex_heads_owner(symbols[a])) continue;
            bool siblings = symbols[a].head == symbols[b].head;
            bool head_and_child = symbols[a].head == b || symbols[b].head == a;
            if (siblings || head_and_child)
                score += wo_flex_order_score(workspace, members[symbols[a].owner],
                                             members[symbols[b].owner]);
        }
    }
    return score;
}

void wo_flex_rule_features(wo_flex_workspace *workspace, const wo_flex_match *match,
                           float *features) {
    const wo_flex_rule *rule = match->rule;
    const wo_flex_pattern *pattern = &match->source->pattern;
    memset(features, 0, WO_FLEX_FLOATING_FEATURE * sizeof *features);
    memcpy(features + WO_FLEX_TRANSLATION_FEATURE, rule->scores, sizeof rule->scores);
    features[WO_FLEX_RULES_FEATURE] = 1;
    features[WO_FLEX_RARITY_FEATURE] = rule->count < 16 ? expf(1.0f - rule->count) : 0;
    features[WO_FLEX_UNKNOWN_FEATURE] = match->source->number == WO_ABSENT;
    features[WO_FLEX_WRAPPERS_FEATURE] = wo_flex_is_non_terminal(pattern, 0);
    features[WO_FLEX_RULE_ORDER_FEATURE] = rule_order(workspace, match);
    unsigned translated = pattern->non_terminals;
    for (const wo_flex_rule_symbol *s = match->symbols; s < match->symbols + rule->length; s++) {
        if (!wo_flex_is_word(*s)) continue;
        features[WO_FLEX_WORD_PENALTY_FEATURE]--;
        features[WO_FLEX_UNLINKED_TARGET_FEATURE] += s->kind == WO_FLEX_UNLINKED_WORD;
        if (s->kind == WO_FLEX_LINKED_WORD) translated |= 1u << s->owner;
        if (match->source->number != WO_ABSENT)
            features[WO_FLEX_SELECTION_FEATURE] +=
                wo_flex_selection_score(workspace, pattern->nodes[s->owner], s->word);
    }
    for (size_t member = 0; member < pattern->size; member++) {
        if (translated >> member & 1) continue;
        features[WO_FLEX_UNLINKED_SOURCE_FEATURE]++;
        features[WO_FLEX_SELECTION_FEATURE] +=
            wo_flex_selection_score(workspace, pattern->nodes[member], WO_FLEX_NO_LINK);
    }
}

void wo_flex_symbol_estimates(const wo_flex_workspace *workspace, const wo_flex_match *match,
                              float *estimates) {
    wo_lm_fragment run = {0};
    for (size_t i = 0; i < match->rule->length; i++) {
        if (wo_flex_is_word(match->symbols[i])) {
            float previous_rest_cost = wo_flex_lm_rest_cost(workspace, &run);
            uint32_t word = wo_flex_lm_word_at(workspace, match->symbols[i].word);
            float score = WO_LN_10 * wo_lm_append_word(workspace->decoder->lm, &run, word);
            estimates[i] = workspace->weights[WO_FLEX_LM_FEATURE] * score +
                           wo_flex_lm_rest_cost(workspace, &run) - previous_rest_cost;
        } else {
            estimates[i] = wo_flex_fixed_cell(workspace, match, i)->items[0]->score;
            run = (wo_lm_fragment){0};
        }
    }
}

static void add_match(wo_flex_workspace *workspace, wo_flex_match match) {
    const wo_flex_source_match *source = match.source;
    size_t fixed = (size_t)__builtin_popcount(source->pattern.non_terminals);
    float features[WO_FLEX_FLOATING_FEATURE], estimates[WO_FLEX_MAX_RULE_LENGTH];
    wo_flex_rule_features(workspace, &match, features);
    match.score = wo_flex_dot_product(workspace->weights, features, WO_FLEX_FLOATING_FEATURE);
    float estimate =
        match.score + (float)fixed * workspace->weights[WO_FLEX_EDGE_FEATURE + WO_UNAMBIGUOUS];
    wo_flex_symbol_estimates(workspace, &match, estimates);
    for (size_t i = 0; i < match.rule->length; i++) estimate += estimates[i];
    for (size_t j = 0; j < source->floating_count; j++) {
        const wo_flex_cell *cell = &workspace->cells[source->floating[j]][WO_FLEX_FULL];
        estimate += fmaxf(wo_flex_best_score(cell) + workspace->weights[WO_FLEX_FLOATING_FEATURE],
                          wo_flex_empty_score(cell));
    }
    if (WO_PUSH(workspace->matches, match))
        wo_flex_enqueue(workspace, &workspace->ranking, estimate, workspace->matches.count - 1);
    else
        workspace->arena.failed = true;

    workspace->counts.rules++;
    workspace->counts.rules_with_flexible += source->floating_count > 0;
    workspace->counts.flexible += source->floating_count;
    workspace->counts.fixed += fixed;
}

static void pass_through(wo_flex_workspace *workspace, size_t node) {
    static const wo_flex_rule copying = {.length = 1, .count = 1};
    wo_flex_pattern pattern = wo_flex_word_pattern(workspace->nodes, node);
    const wo_flex_source_match *source = new_source_match(workspace, &pattern, WO_ABSENT);
    wo_flex_rule_symbol *symbol = WO_TAKE(&workspace->arena, wo_flex_rule_symbol, 1);
    if (workspace->arena.failed) return;
    *symbol = (wo_flex_rule_symbol){.word = wo_flex_copy_word(workspace, node),
                                    .kind = WO_FLEX_LINKED_WORD,
                                    .head = -1,
                                    .head_of = 1};
    add_match(workspace, (wo_flex_match){source, &copying, symbol, 0});
}

/* A fixed non-terminal stands for words, so it cannot take an empty translation. */
static bool can_be_filled(const wo_flex_workspace *workspace, const wo_flex_pattern *pattern) {
    for (size_t member = 0; member < pattern->size; member++)
        if (wo_flex_is_non_terminal(pattern, member) &&
            !workspace->cells[pattern->nodes[member]][WO_FLEX_BARE].count)
            return false;
    return true;
}

bool wo_flex_is_nullable(const wo_flex_workspace *workspace, const wo_flex_source_match *source,
                         const wo_flex_rule *rule) {
    size_t j = 0;
    while (j < source->floating_count && workspace->cells[source->floating[j]][WO_FLEX_FULL].empty)
        j++;
    return !rule->length && j == source->floating_count;
}

void wo_flex_match_rules(wo_flex_workspace *workspace, size_t node, wo_flex_form form) {
    const wo_flex_rule_table *table = &workspace->decoder->flex->rules;
    workspace->matches.count = workspace->ranking.count = 0;
    bool known = false, whole_sentence = !node && form == WO_FLEX_FULL;
    for (size_t s = 0; s < workspace->source_matches.count; s++) {
        const wo_flex_source_match *source = workspace->source_matches.items[s];
        if (!can_be_filled(workspace, &source->pattern)) continue;
        wo_flex_rule_list list = wo_flex_rules_of(table, source->number, form, &workspace->arena);
        for (size_t r = 0; r < list.count; r++) {
            const wo_flex_rule *rule = &list.rules[r];
            const wo_flex_rule_symbol *symbols = &list.symbols[rule->first_symbol];
            if (!wo_flex_rule_fits(symbols, rule->length, &source->pattern) ||
                (whole_sentence && wo_flex_is_nullable(workspace, source, rule)))
                continue;
            add_match(workspace, (wo_flex_match){source, rule, symbols, 0});
            known |= !wo_flex_is_non_terminal(&source->pattern, 0);
        }
    }
    if (!known) pass_through(workspace, node);
}
