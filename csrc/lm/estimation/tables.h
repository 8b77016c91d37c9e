/* What counting, smoothing and writing share. */
#pragma once

#include "core/base/array.h"
#include "lm/estimation/ngrams.h"

enum { WO_LM_UNKNOWN_UNIGRAM, WO_LM_BEGIN_UNIGRAM, WO_LM_END_UNIGRAM };

/* `context` lacks the last word and `suffix` the first; both index the order below. */
typedef struct wo_lm_counted_ngram {
    uint32_t context, suffix, word;
    /* This is Kneser-Ney's adjusted count. At the highest order or after <s> it is the number of
     * occurrences, and otherwise the number of distinct words seen before the n-gram. */
    uint32_t count;
    float probability, backoff;
} wo_lm_counted_ngram;

typedef WO_ARRAY(wo_lm_counted_ngram) wo_lm_ngram_table;

/* tables[n] holds the n-grams. A unigram's index is its word, and tables[0] is the empty context.
 */
struct wo_lm_ngrams {
    size_t order;
    wo_vocab words;
    wo_lm_ngram_table tables[WO_LM_MAX_ESTIMATED_ORDER + 1];
};

/* Fills the vocabulary and the tables of `ngrams`, whose order is already set, with adjusted
 * counts. */
wo_status wo_lm_count_ngrams(const wo_corpus *corpus, const wo_progress *progress,
                             wo_lm_ngrams *ngrams, wo_error *error);
