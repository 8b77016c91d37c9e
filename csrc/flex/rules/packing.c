/* A pattern's bare rules come before its full ones. The first number is the size of the bare ones
 * plus 1, or 0 if one list serves both forms, as it mostly does. */
#include "flex/rules/packing.h"

#include <math.h>

/* A score is kept as the number of steps by which it is below 0. */
enum { STEPS_PER_UNIT = 16, MIN_RULE_BYTES = 2 + WO_FLEX_RULE_SCORES };
/* Where a symbol's fields lie in one number, above its kind. */
enum { OWNER_SHIFT = 2, HEAD_SHIFT = 5, HEAD_OF_SHIFT = 10 };

static void pack_rule(wo_buffer *buffer, const wo_flex_rule *rule,
                      const wo_flex_rule_symbol *symbols) {
    wo_put_packed(buffer, 2u * rule->length + rule->prefers_left);
    wo_put_packed(buffer, rule->count);
    for (size_t s = 0; s < WO_FLEX_RULE_SCORES; s++)
        wo_put_packed(buffer, (uint32_t)lrintf(fmaxf(-rule->scores[s], 0) * STEPS_PER_UNIT));
    for (size_t i = 0; i < rule->length; i++) {
        const wo_flex_rule_symbol *s = &symbols[rule->first_symbol + i];
        wo_put_packed(buffer,
                      (uint32_t)(s->kind | s->owner << OWNER_SHIFT | (s->head + 1) << HEAD_SHIFT |
                                 s->head_of << HEAD_OF_SHIFT));
        if (wo_flex_is_word(*s)) wo_put_packed(buffer, s->word);
    }
}

void wo_flex_pack_rules(wo_buffer *buffer, const wo_flex_rule_list forms[WO_FLEX_FORMS]) {
    wo_buffer lists[WO_FLEX_FORMS] = {0}, *bare = &lists[WO_FLEX_BARE],
              *full = &lists[WO_FLEX_FULL];
    for (size_t form = 0; form < WO_FLEX_FORMS; form++)
        for (size_t r = 0; r < forms[form].count; r++)
            pack_rule(&lists[form], &forms[form].rules[r], forms[form].symbols);
    bool same =
        bare->size == full->size && (!bare->size || !memcmp(bare->data, full->data, bare->size));
    wo_put_packed(buffer, same ? 0 : (uint32_t)bare->size + 1);
    wo_put(buffer, bare->data, bare->size);
    if (!same) wo_put(buffer, full->data, full->size);
    buffer->failed |= bare->failed || full->failed;
    wo_buffer_free(bare);
    wo_buffer_free(full);
}

/* Fills in all of the rule but `first_symbol`. Returns false if the rule is unsound. */
static bool unpack_rule(wo_packed *packed, size_t target_words, wo_flex_rule *rule,
                        wo_flex_rule_symbol *symbols) {
    uint32_t first = wo_next_packed(packed);
    if (first / 2 > WO_FLEX_MAX_RULE_LENGTH) return false;
    rule->length = (uint8_t)(first / 2);
    rule->prefers_left = first % 2;
    rule->count = (uint16_t)wo_next_packed(packed);
    for (size_t s = 0; s < WO_FLEX_RULE_SCORES; s++)
        rule->scores[s] = (float)-(uint16_t)wo_next_packed(packed) / STEPS_PER_UNIT;
    for (wo_flex_rule_symbol *s = symbols; s < symbols + rule->length; s++) {
        if (packed->at == packed->end) return false;
        uint32_t fields = wo_next_packed(packed);
        *s =
            (wo_flex_rule_symbol){.kind = fields % (1 << OWNER_SHIFT),
                                  .owner = fields % (1 << HEAD_SHIFT) >> OWNER_SHIFT,
                                  .head = (int8_t)(fields % (1 << HEAD_OF_SHIFT) >> HEAD_SHIFT) - 1,
                                  .head_of = (uint8_t)(fields >> HEAD_OF_SHIFT)};
        if (wo_flex_is_word(*s)) s->word = wo_next_packed(packed);
        if (s->word >= target_words) return false;
    }
    return true;
}

wo_flex_rule_list wo_flex_unpack_rules(wo_packed packed, wo_flex_form form, size_t target_words,
                                       wo_arena *arena) {
    uint32_t first = wo_next_packed(&packed);
    if (first) {
        wo_packed bare = wo_take_packed(&packed, first - 1);
        if (form == WO_FLEX_BARE) packed = bare;
    }
    size_t size = (size_t)(packed.end - packed.at), max_rules = size / MIN_RULE_BYTES, count = 0;
    if (!max_rules) return (wo_flex_rule_list){0};
    wo_flex_rule *rules = WO_TAKE(arena, wo_flex_rule, max_rules);
    wo_flex_rule_symbol *symbols = WO_TAKE(arena, wo_flex_rule_symbol, size);
    for (uint32_t used = 0; !arena->failed && count < max_rules && packed.at < packed.end;
         count++) {
        if (!unpack_rule(&packed, target_words, &rules[count], symbols + used)) break;
        rules[count].first_symbol = used;
        used += rules[count].length;
    }
    return (wo_flex_rule_list){rules, symbols, count};
}
