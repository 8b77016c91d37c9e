/* Estimating an n-gram model by interpolated modified Kneser-Ney (Chen and Goodman, 1998). */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"

/* This is the highest order that Moses accepts when it is built with its defaults. */
#define WO_LM_MAX_ESTIMATED_ORDER 6

typedef struct wo_lm_ngrams wo_lm_ngrams;

/* Estimates a model of the given `order` from the sentences of `corpus` that are not empty. The
 * result does not refer to the corpus, so that may be freed. */
wo_status wo_lm_kneser_ney(const wo_corpus *corpus, size_t order, const wo_progress *progress,
                           wo_lm_ngrams **ngrams, wo_error *error);
void wo_lm_ngrams_free(wo_lm_ngrams *ngrams);

/* Returns the number of n-grams of all orders together. */
size_t wo_lm_ngrams_count(const wo_lm_ngrams *ngrams);
/* Writes the n-grams [begin, end) with their headings, so that consecutive ranges make an ARPA
 * file. Words are escaped for Moses. */
void wo_lm_put_arpa(const wo_lm_ngrams *ngrams, size_t begin, size_t end, wo_buffer *buffer);
