/* A flex model: rules, insertion statistics, the selector, a language model and default weights. */
#pragma once

#include "core/model/kind.h"
#include "flex/lattice/statistics.h"
#include "flex/model/selection.h"
#include "lm/lm.h"

/* A target word. Its tag is the commonest that it had. */
typedef struct wo_flex_entry {
    const char *word, *tag;
    wo_flex_token token;
} wo_flex_entry;

typedef struct wo_flex {
    const wo_flex_entry *vocabulary;
    size_t word_count;
    wo_flex_statistics statistics;
    wo_flex_selector selector;
    wo_flex_rule_table rules;
    wo_lm lm;
    const double *default_weights;
    size_t weight_count;
} wo_flex;

extern const wo_kind wo_flex_kind;

wo_flex_entry wo_flex_entry_of(const char *word, const char *tag);

/* Refuses a model of another kind. */
wo_status wo_flex_of(const wo_model *model, const wo_flex **flex, wo_error *error);
