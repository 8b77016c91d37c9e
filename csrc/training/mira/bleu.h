/* BLEU's sufficient statistics, for tuning. Reported scores come from sacreBLEU. */
#pragma once

#include "core/base/arena.h"

#define WO_BLEU_ORDER 4

/* One candidate's length in words, its clipped n-gram matches for each order, and the length of the
 * reference that is closest to its own. */
typedef struct wo_bleu_counts {
    uint32_t length, matches[WO_BLEU_ORDER], reference_length;
} wo_bleu_counts;

/* The statistics of many sentences together. A zeroed sum is that of no sentences. */
typedef struct wo_bleu_sum {
    double matches[WO_BLEU_ORDER], totals[WO_BLEU_ORDER], reference_length;
} wo_bleu_sum;

/* The hashes of a sentence's words, the same whether or not they are escaped. */
typedef struct wo_mira_hashed_words {
    const uint64_t *hashes;
    size_t length;
} wo_mira_hashed_words;

/* Splits a line at spaces and hashes its words. If memory runs out, `arena->failed` is set. */
wo_mira_hashed_words wo_mira_hash_words(wo_text line, wo_arena *arena);
/* Stores in `counts` the matches of each of `count` candidates against one or more references.
 * Returns false when memory runs out. */
bool wo_mira_count_matches(const wo_mira_hashed_words *references, size_t reference_count,
                           const wo_mira_hashed_words *candidates, size_t count, wo_arena *arena,
                           wo_bleu_counts *counts);

/* Adds one sentence's statistics to `sum`. */
void wo_bleu_add(wo_bleu_sum *sum, const wo_bleu_counts *counts);
/* Returns BLEU on a scale from 0 to 1, without smoothing. */
double wo_bleu(const wo_bleu_sum *sum);
