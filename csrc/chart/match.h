/* Finding the rules that match at a word, and scoring them. */
#pragma once

#include "chart/chart.h"

/* A pattern that matches, with its floating children. */
typedef struct wo_site {
    wo_pattern pattern;
    uint32_t number; /* in the rule table, or WO_ABSENT for a word that has no rules */
    size_t floating_count;
    uint16_t floating[];
} wo_site;

typedef struct wo_match {
    const wo_site *site;
    const wo_rule *rule;
    const wo_rule_symbol *symbols;
    float score; /* of the rule's own features */
} wo_match;

/* Fills chart->sites. */
void wo_find_sites(wo_chart *chart, size_t node);

/* Fills chart->matches with the rules of the sites in one form, and chart->ranking with what each
 * may score if its floating children are placed for free. There is always one. */
void wo_match_rules(wo_chart *chart, size_t node, wo_form form);

/* Whether a rule and all its floating children can be translated as nothing. */
bool wo_may_vanish(const wo_chart *chart, const wo_site *site, const wo_rule *rule);

/* Sets the features below WO_F_FLOATING, but for the language model's. */
void wo_rule_features(wo_chart *chart, const wo_match *match, float *features);

/* The cell that fills a fixed non-terminal. */
static inline const wo_cell *wo_fixed_cell(const wo_chart *chart, const wo_match *match,
                                           size_t symbol) {
    return &chart->cells[match->site->pattern.nodes[match->symbols[symbol].owner]][WO_BARE];
}

/* Whether a symbol heads its owner's translation, and so gives its place to the order model. */
static inline bool wo_heads_owner(wo_rule_symbol symbol) {
    return symbol.stands_for >> symbol.owner & 1;
}

/* What each symbol is expected to add: its best filler, or its word after those just before it. */
void wo_symbol_estimates(const wo_chart *chart, const wo_match *match, float *estimates);
