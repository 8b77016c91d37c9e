/* A flex model holds rules, insertion statistics, the selection and order models, a language model
 * and default weights. */
#pragma once

#include "core/model/kind.h"
#include "flex/lattice/statistics.h"
#include "flex/model/selection.h"
#include "lm/lm.h"

/* A word of the target vocabulary, with the tag that it had most often in training. */
typedef struct wo_flex_vocab_entry {
    const char *word, *tag;
    wo_flex_token token;
} wo_flex_vocab_entry;

typedef struct wo_flex {
    const wo_flex_vocab_entry *vocabulary;
    size_t word_count;
    wo_flex_statistics statistics;
    wo_flex_classifier classifier;
    wo_flex_rule_table rules;
    wo_lm lm;
    const double *default_weights;
    size_t weight_count;
} wo_flex;

extern const wo_kind wo_flex_kind;

/* Returns an entry that points to the two strings, without copying them, and holds their hashes. */
wo_flex_vocab_entry wo_flex_vocab_entry_of(const char *word, const char *tag);

/* Sets `flex` to the body of `model`, or fails if the model is of another kind. */
wo_status wo_flex_of(const wo_model *model, const wo_flex **flex, wo_error *error);
