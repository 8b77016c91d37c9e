/* Finding the rules that match at a word, and scoring them. */
#pragma once

#include "flex/decoder/workspace.h"

/* A pattern that matches, with its floating children. */
typedef struct wo_flex_site {
    wo_flex_pattern pattern;
    uint32_t number; /* in the rule table, or WO_ABSENT for a word that has no rules */
    size_t floating_count;
    uint16_t floating[];
} wo_flex_site;

typedef struct wo_flex_match {
    const wo_flex_site *site;
    const wo_flex_rule *rule;
    const wo_flex_rule_symbol *symbols;
    float score; /* of the rule's own features */
} wo_flex_match;

/* Fills workspace->sites. */
void wo_flex_find_sites(wo_flex_workspace *workspace, size_t node);

/* Fills workspace->matches with the rules of the sites in one form, and workspace->ranking with
 * what each may score if its floating children are placed for free. There is always one. */
void wo_flex_match_rules(wo_flex_workspace *workspace, size_t node, wo_flex_form form);

/* Whether a rule and all its floating children can be translated as nothing. */
bool wo_flex_may_vanish(const wo_flex_workspace *workspace, const wo_flex_site *site,
                        const wo_flex_rule *rule);

/* Sets the features below WO_FLEX_FLOATING_FEATURE, but for the language model's. */
void wo_flex_rule_features(wo_flex_workspace *workspace, const wo_flex_match *match,
                           float *features);

/* The cell that fills a fixed non-terminal. */
static inline const wo_flex_cell *wo_flex_fixed_cell(const wo_flex_workspace *workspace,
                                                     const wo_flex_match *match, size_t symbol) {
    return &workspace
                ->cells[match->site->pattern.nodes[match->symbols[symbol].owner]][WO_FLEX_BARE];
}

/* Whether a symbol heads its owner's translation, and so gives its place to the order model. */
static inline bool wo_flex_heads_owner(wo_flex_rule_symbol symbol) {
    return symbol.stands_for >> symbol.owner & 1;
}

/* What each symbol is expected to add: its best filler, or its word after those just before it. */
void wo_flex_symbol_estimates(const wo_flex_workspace *workspace, const wo_flex_match *match,
                              float *estimates);
