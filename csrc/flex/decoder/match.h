/* Finding the rules that match at a word, and scoring them. */
#pragma once

#include "flex/decoder/workspace.h"

/* A rule source side that matches the input tree, with the nodes that it leaves floating. All the
 * rules of that pattern share it. */
typedef struct wo_flex_source_match {
    wo_flex_pattern pattern;
    uint32_t number; /* in the rule table, or WO_ABSENT for a word that has no rules */
    size_t floating_count;
    uint16_t floating[];
} wo_flex_source_match;

/* One rule whose source side matches the input tree. */
typedef struct wo_flex_match {
    const wo_flex_source_match *source;
    const wo_flex_rule *rule;
    const wo_flex_rule_symbol *symbols;
    float score; /* of the rule's own features */
} wo_flex_match;

/* Fills workspace->source_matches with the stored patterns that match with their root at `node`. */
void wo_flex_find_source_matches(wo_flex_workspace *workspace, size_t node);

/* Fills workspace->matches with the rules that the source matches have in one form. It also queues
 * each in workspace->ranking by an estimate of its score that ignores where floating children go.
 * There is always a match, because a word with no rule gets one that copies it. */
void wo_flex_match_rules(wo_flex_workspace *workspace, size_t node, wo_flex_form form);

/* Returns whether a rule and all its floating children can be translated as nothing. */
bool wo_flex_is_nullable(const wo_flex_workspace *workspace, const wo_flex_source_match *source,
                         const wo_flex_rule *rule);

/* Sets the features that depend on the rule alone, which are those before WO_FLEX_FLOATING_FEATURE.
 * The language model's feature is set to 0. */
void wo_flex_rule_features(wo_flex_workspace *workspace, const wo_flex_match *match,
                           float *features);

/* Returns the cell whose items can fill the fixed non-terminal at index `symbol`. */
static inline const wo_flex_cell *wo_flex_fixed_cell(const wo_flex_workspace *workspace,
                                                     const wo_flex_match *match, size_t symbol) {
    return &workspace
                ->cells[match->source->pattern.nodes[match->symbols[symbol].owner]][WO_FLEX_BARE];
}

/* Returns whether a symbol is the head of its owner's translation. For the order model, a source
 * node stands where that symbol does. */
static inline bool wo_flex_heads_owner(wo_flex_rule_symbol symbol) {
    return symbol.head_of >> symbol.owner & 1;
}

/* Sets estimates[i] to the score that symbol i is expected to add. For a non-terminal that is the
 * score of its best filler. For a word it is the weighted language model score, given the rule's
 * words that directly precede it. */
void wo_flex_symbol_estimates(const wo_flex_workspace *workspace, const wo_flex_match *match,
                              float *estimates);
