#include "flex/rules/table.h"

#include <math.h>

#include "flex/lattice/skeleton.h"

void wo_flex_store_rules(wo_buffer *payload, const wo_flex_rule_table *table) {
    wo_store_array(payload, table->symbols, table->symbol_count, sizeof *table->symbols);
    wo_store_array(payload, table->rules, table->rule_count, sizeof *table->rules);
    wo_store_array(payload, table->starts, table->start_count, sizeof *table->starts);
    wo_store_map(payload, &table->patterns);
}

static bool is_valid(const wo_flex_rule_table *table, size_t target_words) {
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

wo_flex_rule_table wo_flex_load_rules(wo_cursor *cursor, size_t target_words) {
    wo_flex_rule_table table;
    table.symbols = wo_load_array(cursor, &table.symbol_count, sizeof *table.symbols);
    table.rules = wo_load_array(cursor, &table.rule_count, sizeof *table.rules);
    table.starts = wo_load_array(cursor, &table.start_count, sizeof *table.starts);
    table.patterns = wo_load_map(cursor, (uint32_t)(table.start_count / WO_FLEX_FORMS));
    if (!cursor->failed && !is_valid(&table, target_words)) cursor->failed = true;
    return table;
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
