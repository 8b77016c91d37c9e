/* Estimating an n-gram model by interpolated modified Kneser-Ney (Chen and Goodman, 1998). */
#pragma once

#include "base/progress.h"
#include "formats/corpus.h"

/* The most that Moses takes when built with its defaults. */
#define WO_MAX_ESTIMATED_ORDER 6

typedef struct wo_ngrams wo_ngrams;

/* Leaves out empty sentences. The result does not refer to the corpus. */
wo_status wo_kneser_ney(const wo_corpus *corpus, size_t order, const wo_progress *progress,
                        wo_ngrams **ngrams, wo_error *error);
void wo_ngrams_free(wo_ngrams *ngrams);

/* Of all orders together. */
size_t wo_ngram_count(const wo_ngrams *ngrams);
/* Writes the n-grams [begin, end) with their headings, so that consecutive ranges make an ARPA
 * file. Words are escaped for Moses. */
void wo_put_arpa(const wo_ngrams *ngrams, size_t begin, size_t end, wo_buffer *buffer);
