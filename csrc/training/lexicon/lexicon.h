/* Word translation probabilities from links, and the lexical weights of Koehn, Och and Marcu
 * (2003). */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"

/* The partner of a word that has no link. Other words are the numbers of wo_corpus_word_ids. */
#define WO_NULL_WORD UINT32_MAX

typedef struct wo_lexicon wo_lexicon;

/* These are probabilities, not logarithms. */
typedef struct wo_lexical_scores {
    double source_given_target, target_given_source;
} wo_lexical_scores;

/* Counts the links of a bitext. The corpora must have the same number of sentences, and `source`
 * holds the links. Pairs with an empty side are left out. Any number of threads may read the
 * result. */
wo_status wo_lexicon_new(const wo_corpus *source, const wo_corpus *target,
                         const wo_progress *progress, wo_lexicon **lexicon, wo_error *error);
void wo_lexicon_free(wo_lexicon *lexicon);

/* Returns w(f|e) and w(e|f) for two words. Both are 0 if the words were never linked. */
wo_lexical_scores wo_word_translation(const wo_lexicon *lexicon, uint32_t source, uint32_t target);
/* Returns the lexical weights of a phrase pair, whose links count from the start of each side. A
 * weight is the product, over one side's words, of the word's mean probability given the words that
 * it is linked to. */
wo_lexical_scores wo_lexical_weights(const wo_lexicon *lexicon, const uint32_t *source,
                                     size_t source_length, const uint32_t *target,
                                     size_t target_length, const wo_link *links, size_t link_count);
