/* The candidates that all rounds of tuning have found, without repeats. */
#pragma once

#include "core/base/error.h"
#include "training/mira/bleu.h"

typedef struct wo_mira_pool wo_mira_pool;

/* A view of one sentence's candidates, which is valid until more are added. */
typedef struct wo_mira_pooled_list {
    const float *features; /* a row for each candidate */
    const wo_bleu_counts *counts;
    size_t count;
    wo_bleu_counts empty; /* those of a translation with no words */
} wo_mira_pooled_list;

/* Makes an empty pool for candidates that have `columns` features each. Returns NULL when memory
 * runs out. */
wo_mira_pool *wo_mira_pool_new(size_t sentences, size_t columns);
void wo_mira_pool_free(wo_mira_pool *pool);

/* Merges a sentence's n-best list into the pool. The list is `count` lines of `texts`, each with a
 * row of `features`, and `references` has a line for each reference. The BLEU statistics of its
 * first candidate are added to `best`, for which an empty list counts as an empty translation. */
wo_status wo_mira_pool_add(wo_mira_pool *pool, size_t sentence, wo_text references, wo_text texts,
                           const float *features, size_t count, wo_bleu_sum *best, wo_error *error);

size_t wo_mira_pool_sentences(const wo_mira_pool *pool);
size_t wo_mira_pool_columns(const wo_mira_pool *pool);
size_t wo_mira_pool_candidates(const wo_mira_pool *pool);
wo_mira_pooled_list wo_mira_pool_list(const wo_mira_pool *pool, size_t sentence);
