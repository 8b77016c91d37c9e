#include "chart/match.h"

#include <math.h>

#include "chart/search.h"

/* Bounds the work at a word whose children are many and alike. */
enum { MAX_SITES = 1000 };

static size_t list_floating(const wo_node *nodes, const wo_pattern *pattern, uint16_t *floating) {
    size_t count = 0, member = 0;
    for (size_t node = pattern->nodes[0]; node < nodes[pattern->nodes[0]].end;) {
        if (member < pattern->size && node == pattern->nodes[member]) {
            node = wo_after_member(pattern, nodes, member++);
        } else {
            floating[count++] = (uint16_t)node;
            node = nodes[node].end;
        }
    }
    return count;
}

static const wo_site *new_site(wo_chart *chart, const wo_pattern *pattern, uint32_t number) {
    uint16_t floating[WO_MAX_PATTERN * WO_MAX_FLEXIBLE];
    size_t count = list_floating(chart->nodes, pattern, floating);
    if (count > WO_MAX_FLEXIBLE) return NULL;
    wo_site *site = wo_arena_take(&chart->arena, 1, sizeof *site + count * sizeof *floating);
    if (!site) return NULL;
    *site = (wo_site){*pattern, number, count};
    memcpy(site->floating, floating, count * sizeof *floating);
    return site;
}

static void try_pattern(wo_chart *chart, wo_pattern pattern) {
    uint32_t number = wo_map_get(&chart->decoder->flex->rules.patterns, pattern.key);
    const wo_site *site = number == WO_ABSENT ? NULL : new_site(chart, &pattern, number);
    if (site && !WO_PUSH(chart->sites, site)) chart->arena.failed = true;
}

void wo_find_sites(wo_chart *chart, size_t node) {
    const wo_node *nodes = chart->nodes;
    chart->sites.count = 0;
    try_pattern(chart, wo_word_pattern(nodes, node));
    for (size_t s = 0; s < chart->sites.count && chart->sites.count < MAX_SITES; s++) {
        const wo_pattern *pattern = &chart->sites.items[s]->pattern;
        if (pattern->size == WO_MAX_PATTERN) break;
        WO_EACH_NEXT_NODE(next, pattern, nodes) {
            if (!nodes[next].matchable) continue;
            try_pattern(chart, wo_grown_pattern(pattern, nodes, next, false));
            try_pattern(chart, wo_grown_pattern(pattern, nodes, next, true));
        }
    }
    try_pattern(chart, wo_wrapper_pattern(nodes, node));
}

/* Over the pairs of siblings, and of children with their heads, that the rule itself orders. */
static float rule_order(wo_chart *chart, const wo_match *match) {
    const wo_rule_symbol *symbols = match->symbols;
    const uint16_t *members = match->site->pattern.nodes;
    float score = 0;
    for (int b = 1; b < match->rule->length; b++)
        for (int a = 0; a < b && wo_heads_owner(symbols[b]); a++)
            if (wo_heads_owner(symbols[a]) && (symbols[a].head == symbols[b].head ||
                                               symbols[a].head == b || symbols[b].head == a))
                score +=
                    wo_order_score(chart, members[symbols[a].owner], members[symbols[b].owner]);
    return score;
}

void wo_rule_features(wo_chart *chart, const wo_match *match, float *features) {
    const wo_rule *rule = match->rule;
    const wo_pattern *pattern = &match->site->pattern;
    memset(features, 0, WO_F_FLOATING * sizeof *features);
    memcpy(features + WO_F_TRANSLATION, rule->scores, sizeof rule->scores);
    features[WO_F_RULES] = 1;
    features[WO_F_RARITY] = rule->count < 16 ? expf(1.0f - rule->count) : 0;
    features[WO_F_UNKNOWN] = match->site->number == WO_ABSENT;
    features[WO_F_WRAPPERS] = wo_is_non_terminal(pattern, 0);
    features[WO_F_RULE_ORDER] = rule_order(chart, match);
    unsigned translated = pattern->non_terminals;
    for (const wo_rule_symbol *s = match->symbols; s < match->symbols + rule->length; s++) {
        if (!wo_is_word(*s)) continue;
        features[WO_F_WORD_PENALTY]--;
        features[WO_F_UNLINKED_TARGET] += s->kind == WO_UNLINKED_WORD;
        if (s->kind == WO_LINKED_WORD) translated |= 1u << s->owner;
        if (match->site->number != WO_ABSENT)
            features[WO_F_SELECTION] +=
                wo_selection_score(chart, pattern->nodes[s->owner], s->word);
    }
    for (size_t member = 0; member < pattern->size; member++) {
        if (translated >> member & 1) continue;
        features[WO_F_UNLINKED_SOURCE]++;
        features[WO_F_SELECTION] += wo_selection_score(chart, pattern->nodes[member], WO_NO_LINK);
    }
}

void wo_symbol_estimates(const wo_chart *chart, const wo_match *match, float *estimates) {
    wo_lm_fragment run = {0};
    for (size_t i = 0; i < match->rule->length; i++) {
        if (wo_is_word(match->symbols[i])) {
            float forgiven = wo_forgiven(chart, &run);
            uint32_t word = wo_lm_word_at(chart, match->symbols[i].word);
            float score = WO_LN_10 * wo_lm_append_word(chart->decoder->lm, &run, word);
            estimates[i] = chart->weights[WO_F_LM] * score + wo_forgiven(chart, &run) - forgiven;
        } else {
            estimates[i] = wo_fixed_cell(chart, match, i)->items[0]->score;
            run = (wo_lm_fragment){0};
        }
    }
}

static void add_match(wo_chart *chart, wo_match match) {
    const wo_site *site = match.site;
    size_t fixed = (size_t)__builtin_popcount(site->pattern.non_terminals);
    float features[WO_F_FLOATING], estimates[WO_MAX_RULE_LENGTH];
    wo_rule_features(chart, &match, features);
    match.score = wo_weighted(chart->weights, features, WO_F_FLOATING);
    float estimate = match.score + (float)fixed * chart->weights[WO_F_EDGE + WO_UNAMBIGUOUS];
    wo_symbol_estimates(chart, &match, estimates);
    for (size_t i = 0; i < match.rule->length; i++) estimate += estimates[i];
    for (size_t j = 0; j < site->floating_count; j++) {
        const wo_cell *cell = &chart->cells[site->floating[j]][WO_FULL];
        estimate +=
            fmaxf(wo_best_score(cell) + chart->weights[WO_F_FLOATING], wo_empty_score(cell));
    }
    if (WO_PUSH(chart->matches, match))
        wo_enqueue(chart, &chart->ranking, estimate, chart->matches.count - 1);
    else
        chart->arena.failed = true;

    chart->counts.rules++;
    chart->counts.rules_with_flexible += site->floating_count > 0;
    chart->counts.flexible += site->floating_count;
    chart->counts.fixed += fixed;
}

static void pass_through(wo_chart *chart, size_t node) {
    static const wo_rule copying = {.length = 1, .count = 1};
    wo_pattern pattern = wo_word_pattern(chart->nodes, node);
    const wo_site *site = new_site(chart, &pattern, WO_ABSENT);
    wo_rule_symbol *symbol = WO_TAKE(&chart->arena, wo_rule_symbol, 1);
    if (chart->arena.failed) return;
    *symbol = (wo_rule_symbol){wo_copy_word(chart, node), WO_LINKED_WORD, 0, -1, 1};
    add_match(chart, (wo_match){site, &copying, symbol, 0});
}

/* A fixed non-terminal stands for words, so it cannot take an empty translation. */
static bool can_be_filled(const wo_chart *chart, const wo_pattern *pattern) {
    for (size_t member = 0; member < pattern->size; member++)
        if (wo_is_non_terminal(pattern, member) &&
            !chart->cells[pattern->nodes[member]][WO_BARE].count)
            return false;
    return true;
}

bool wo_may_vanish(const wo_chart *chart, const wo_site *site, const wo_rule *rule) {
    size_t j = 0;
    while (j < site->floating_count && chart->cells[site->floating[j]][WO_FULL].empty) j++;
    return !rule->length && j == site->floating_count;
}

void wo_match_rules(wo_chart *chart, size_t node, wo_form form) {
    const wo_rule_table *table = &chart->decoder->flex->rules;
    chart->matches.count = chart->ranking.count = 0;
    bool known = false, whole_sentence = !node && form == WO_FULL;
    for (size_t s = 0; s < chart->sites.count; s++) {
        const wo_site *site = chart->sites.items[s];
        if (!can_be_filled(chart, &site->pattern)) continue;
        const uint32_t *starts = &table->starts[site->number * WO_FORMS + form];
        for (size_t r = starts[0]; r < starts[1]; r++) {
            const wo_rule *rule = &table->rules[r];
            const wo_rule_symbol *symbols = &table->symbols[rule->first_symbol];
            if (!wo_rule_fits(symbols, rule->length, &site->pattern) ||
                (whole_sentence && wo_may_vanish(chart, site, rule)))
                continue;
            add_match(chart, (wo_match){site, rule, symbols, 0});
            known |= !wo_is_non_terminal(&site->pattern, 0);
        }
    }
    if (!known) pass_through(chart, node);
}
