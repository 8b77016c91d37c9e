/* Building the automaton from n-grams, which must arrive shortest first. */
#pragma once

#include "lm/lm.h"

#define WO_LM_MAX_NGRAMS 2000000000

typedef struct wo_lm_builder {
    wo_lm *lm; /* the caller's to free, whatever happens */
    size_t word_capacity, context_capacity, ngram_count;
} wo_lm_builder;

/* `expected` is the number of n-grams of two words or more. */
wo_status wo_lm_begin_building(wo_lm_builder *builder, size_t order, size_t expected,
                               wo_error *error);
wo_status wo_lm_add(wo_lm_builder *builder, const wo_text *words, size_t length, float score,
                    float backoff, wo_error *error);
wo_status wo_lm_finish_building(wo_lm_builder *builder, wo_error *error);
