/* What counting, smoothing and writing share. */
#pragma once

#include "base/array.h"
#include "kneser_ney/ngrams.h"

enum { WO_UNKNOWN_UNIGRAM, WO_BEGIN_UNIGRAM, WO_END_UNIGRAM };

/* `context` lacks the last word and `suffix` the first; both index the order below. */
typedef struct wo_ngram {
    uint32_t context, suffix, word;
    /* Occurrences at the highest order or after <s>; else the distinct words seen before it. */
    uint32_t count;
    float probability, backoff;
} wo_ngram;

typedef WO_ARRAY(wo_ngram) wo_ngram_table;

/* tables[n] holds the n-grams. A unigram's index is its word, and tables[0] is the empty context.
 */
struct wo_ngrams {
    size_t order;
    wo_vocab words;
    wo_ngram_table tables[WO_MAX_ESTIMATED_ORDER + 1];
};

wo_status wo_count_ngrams(const wo_corpus *corpus, const wo_progress *progress, wo_ngrams *ngrams,
                          wo_error *error);
