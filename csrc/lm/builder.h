/* Building the automaton from n-grams, which must arrive shortest first. */
#pragma once

#include "lm/lm.h"

#define WO_LM_MAX_NGRAMS 2000000000

typedef struct wo_lm_builder {
    wo_lm *lm; /* the caller's to free, whatever happens */
    size_t word_capacity, context_capacity, ngram_count, expected;
} wo_lm_builder;

typedef struct wo_lm_entry {
    uint32_t words[WO_LM_MAX_ORDER];
    float score, backoff;
    wo_lm_state context; /* for the builder's use */
} wo_lm_entry;

/* Starts a model of the given `order`. `expected` is the number of n-grams of two words or more,
 * and only sets the size of the tables. */
wo_status wo_lm_begin_building(wo_lm_builder *builder, size_t order, size_t expected,
                               wo_error *error);
/* Adds a unigram, with its log10 probability and back-off weight. */
wo_status wo_lm_add_word(wo_lm_builder *builder, wo_text word, float score, float backoff,
                         wo_error *error);
/* Adds `count` n-grams of one `length`, which is 2 or more. They come in batches so that their
 * cache misses overlap. On failure, `*failed_index` is the index of the entry that caused it. */
wo_status wo_lm_add_ngrams(wo_lm_builder *builder, wo_lm_entry *entries, size_t count,
                           size_t length, size_t *failed_index, wo_error *error);
/* Checks that the model has <s> and </s>, and minimises its states. */
wo_status wo_lm_finish_building(wo_lm_builder *builder, wo_error *error);
