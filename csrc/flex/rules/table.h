/* The rules of a model, by source pattern. */
#pragma once

#include "core/base/packed_map.h"
#include "flex/rules/pattern.h"

#define WO_FLEX_MAX_RULE_LENGTH 16

/* A subtree is translated in two forms. The full one has the unlinked function words at its edges,
 * and fills flexible non-terminals: `本 を` floats beside `読む`. The bare one leaves them to the
 * rule above, and fills fixed non-terminals: `本` goes into `X を 読む`. */
typedef enum wo_flex_form { WO_FLEX_BARE, WO_FLEX_FULL, WO_FLEX_FORMS } wo_flex_form;

enum { WO_FLEX_NON_TERMINAL, WO_FLEX_LINKED_WORD, WO_FLEX_UNLINKED_WORD };

/* One terminal or fixed non-terminal of a rule's target side. */
typedef struct wo_flex_rule_symbol {
    uint32_t word; /* in the target vocabulary */
    uint8_t kind;
    uint8_t owner;   /* the member of the pattern that it translates or accompanies */
    int8_t head;     /* a symbol, or -1 for the root */
    uint8_t head_of; /* a bit for each member whose floating children attach to it */
} wo_flex_rule_symbol;

static inline bool wo_flex_is_word(wo_flex_rule_symbol symbol) {
    return symbol.kind != WO_FLEX_NON_TERMINAL;
}

/* A rule's scores are natural logarithms, in the order of a Moses phrase table. The backward
 * probability is p(f|e), and the forward one is p(e|f). */
enum {
    WO_FLEX_BACKWARD,
    WO_FLEX_LEXICAL_BACKWARD,
    WO_FLEX_FORWARD,
    WO_FLEX_LEXICAL_FORWARD,
    WO_FLEX_RULE_SCORES
};

typedef struct wo_flex_rule {
    uint32_t first_symbol;
    uint8_t length;
    uint8_t prefers_left;
    uint16_t count; /* stops at UINT16_MAX */
    float scores[WO_FLEX_RULE_SCORES];
} wo_flex_rule;

/* The rules of one pattern in one form. Their `first_symbol` indexes `symbols`. */
typedef struct wo_flex_rule_list {
    const wo_flex_rule *rules;
    const wo_flex_rule_symbol *symbols;
    size_t count;
} wo_flex_rule_list;

/* Version 1 of the model stored whole structs. */
typedef struct wo_flex_rule_arrays {
    wo_map patterns;        /* from a key to the pattern's number */
    const uint32_t *starts; /* its rules of a form start at starts[number * WO_FLEX_FORMS + form] */
    const wo_flex_rule *rules;
    const wo_flex_rule_symbol *symbols;
    size_t start_count, rule_count, symbol_count;
} wo_flex_rule_arrays;

/* One of `packed` and `arrays` is empty. */
typedef struct wo_flex_rule_table {
    wo_packed_map packed;
    wo_flex_rule_arrays arrays;
    size_t target_words;
} wo_flex_rule_table;

/* Returns a table that points into the payload of a model of the given `version`. Whether each rule
 * fits its pattern is checked later, by wo_flex_rule_fits. */
wo_flex_rule_table wo_flex_load_rules(wo_cursor *cursor, uint32_t version, size_t target_words);

/* Returns the number of the pattern that has this key, or WO_ABSENT if there is none. */
uint32_t wo_flex_find_pattern(const wo_flex_rule_table *table, uint64_t key);
/* Returns a pattern's rules, which may be allocated in `arena`. */
wo_flex_rule_list wo_flex_rules_of(const wo_flex_rule_table *table, uint32_t number,
                                   wo_flex_form form, wo_arena *arena);

/* Returns whether the symbols are a well-formed target side for the pattern: they form a projective
 * tree, use each non-terminal once, and, unless there are none, give every member a head. A file
 * holds only the hash of a pattern, so this cannot be checked until the pattern has matched. */
bool wo_flex_rule_fits(const wo_flex_rule_symbol *symbols, size_t length,
                       const wo_flex_pattern *pattern);
