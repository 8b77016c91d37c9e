/* The rules of one pattern as packed numbers, which is how models store them since version 2. */
#pragma once

#include "flex/rules/table.h"

/* Appends a pattern's rules, of which there is a list for each form. Scores are rounded. */
void wo_flex_pack_rules(wo_buffer *buffer, const wo_flex_rule_list forms[WO_FLEX_FORMS]);
/* Returns the rules of one form, allocated in `arena`. The list ends before any rule that is too
 * long or has a word from `target_words` up, as only a damaged model can. */
wo_flex_rule_list wo_flex_unpack_rules(wo_packed packed, wo_flex_form form, size_t target_words,
                                       wo_arena *arena);
