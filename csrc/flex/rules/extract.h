/* The target side that a pattern has in one training pair. */
#pragma once

#include "flex/rules/example.h"

typedef struct wo_flex_target_side {
    wo_flex_rule_symbol symbols[WO_FLEX_MAX_RULE_LENGTH];
    size_t length;
} wo_flex_target_side;

/* The words of floating children are left out. Every non-terminal must have a translation. False
 * if the result is too long. */
bool wo_flex_extract_side(const wo_flex_example *example, const wo_flex_pattern *pattern,
                          wo_flex_form form, wo_flex_target_side *side);

/* Whether the translation of a subtree precedes its head. A root's counts as following. */
bool wo_flex_attaches_left(const wo_flex_example *example, size_t node);

/* Sets the rule's two lexical weights. */
void wo_flex_weigh_lexically(const wo_lexicon *lexicon, const wo_flex_example *example,
                             const wo_flex_pattern *pattern, const wo_flex_target_side *side,
                             wo_flex_rule *rule);
