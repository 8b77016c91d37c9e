/* The target side that a pattern has in one training pair. */
#pragma once

#include "flex/rules/example.h"

typedef struct wo_flex_target_side {
    wo_flex_rule_symbol symbols[WO_FLEX_MAX_RULE_LENGTH];
    size_t length;
} wo_flex_target_side;

/* Sets `side` to the target side of `pattern` in the given form, leaving out the words of floating
 * children. Every non-terminal of the pattern must have a translation. Returns false if the side
 * would have more than WO_FLEX_MAX_RULE_LENGTH symbols. */
bool wo_flex_extract_target_side(const wo_flex_example *example, const wo_flex_pattern *pattern,
                                 wo_flex_form form, wo_flex_target_side *side);

/* Returns whether the translation of the subtree at `node` precedes its head in the target tree.
 * The result is false for the root, and for a subtree with no translation. */
bool wo_flex_attaches_left(const wo_flex_example *example, size_t node);

/* Sets the rule's two lexical weights. */
void wo_flex_set_lexical_weights(const wo_lexicon *lexicon, const wo_flex_example *example,
                                 const wo_flex_pattern *pattern, const wo_flex_target_side *side,
                                 wo_flex_rule *rule);
