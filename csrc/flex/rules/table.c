#include "flex/rules/table.h"

#include <math.h>

#include "flex/lattice/skeleton.h"
#include "flex/rules/packing.h"

static bool is_valid(const wo_flex_rule_arrays *table, size_t target_words) {
    bool valid = table->start_count % WO_FLEX_FORMS == 1;
    for (size_t i = 0; i < table->symbol_count; i++) valid &= table->symbols[i].word < target_words;
    for (const wo_flex_rule *rule = table->rules; rule < table->rules + table->rule_count; rule++) {
        valid &= rule->length <= WO_FLEX_MAX_RULE_LENGTH &&
                 (size_t)rule->first_symbol + rule->length <= table->symbol_count;
        for (size_t s = 0; s < WO_FLEX_RULE_SCORES; s++) valid &= fabsf(rule->scores[s]) < 1e6f;
    }
    for (size_t i = 0; i < table->start_count; i++) valid &= table->starts[i] <= table->rule_count;
    return valid;
}

static wo_flex_rule_arrays load_arrays(wo_cursor *cursor, size_t target_words) {
    wo_flex_rule_arrays table;
    table.symbols = wo_load_array(cursor, &table.symbol_count, sizeof *table.symbols);
    table.rules = wo_load_array(cursor, &table.rule_count, sizeof *table.rules);
    table.starts = wo_load_array(cursor, &table.start_count, sizeof *table.starts);
    table.patterns = wo_load_map(cursor, (uint32_t)(table.start_count / WO_FLEX_FORMS));
    if (!cursor->failed && !is_valid(&table, target_words)) cursor->failed = true;
    return table;
}

wo_flex_rule_table wo_flex_load_rules(wo_cursor *cursor, uint32_t version, size_t target_words) {
    if (version == 1) return (wo_flex_rule_table){.arrays = load_arrays(cursor, target_words)};
    return (wo_flex_rule_table){.packed = wo_load_packed_map(cursor), .target_words = target_words};
}

uint32_t wo_flex_find_pattern(const wo_flex_rule_table *table, uint64_t key) {
    return table->packed.bucket_count ? wo_packed_map_find(&table->packed, key)
                                      : wo_map_get(&table->arrays.patterns, key);
}

wo_flex_rule_list wo_flex_rules_of(const wo_flex_rule_table *table, uint32_t number,
                                   wo_flex_form form, wo_arena *arena) {
    if (table->packed.bucket_count)
        return wo_flex_unpack_rules(wo_packed_map_value(&table->packed, number), form,
                                    table->target_words, arena);
    const uint32_t *starts = &table->arrays.starts[(size_t)number * WO_FLEX_FORMS + form];
    return (wo_flex_rule_list){table->arrays.rules + starts[0], table->arrays.symbols,
                               starts[1] > starts[0] ? starts[1] - starts[0] : 0};
}

bool wo_flex_rule_fits(const wo_flex_rule_symbol *symbols, size_t length,
                       const wo_flex_pattern *pattern) {
    int8_t heads[WO_FLEX_MAX_RULE_LENGTH];
    unsigned filled = 0, headed = 0;
    for (size_t i = 0; i < length; i++) {
        if (symbols[i].owner >= pattern->size) return false;
        heads[i] = symbols[i].head;
        headed |= symbols[i].head_of;
        if (wo_flex_is_word(symbols[i])) continue;
        if (filled >> symbols[i].owner & 1) return false;
        filled |= 1u << symbols[i].owner;
    }
    return filled == pattern->non_terminals && (!length || headed == (1u << pattern->size) - 1) &&
           wo_flex_is_projective(heads, length);
}
