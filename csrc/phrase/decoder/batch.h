/* Translating a batch of sentences, into Moses' output formats or into arrays for tuning. */
#pragma once

#include "core/formats/batch.h"
#include "phrase/decoder/decoder.h"

/* A column of the system's scores that is to be reported. */
typedef struct wo_phrase_reported_column {
    size_t index;
    const char *label; /* what precedes it in an n-best list: " LM0= ", or " " */
} wo_phrase_reported_column;

/* What the user asked to have written. The flags for segmentation and links add those fields to the
 * n-best entries or to the best translation, as Moses' flags do. */
typedef struct wo_phrase_request {
    size_t nbest; /* the length of each n-best list, or 0 for none */
    bool distinct;
    const wo_phrase_reported_column *columns;
    size_t column_count;
    bool pass_over_limit;
    bool nbest_segmentation, nbest_links;
    bool best_segmentation, best_links;
} wo_phrase_request;

/* Writes a line for each sentence to `best`, and the n-best lists to `nbest`, as Moses would.
 * Counts the sentences that were over the limit and copied in `passed`. */
wo_status wo_phrase_write_translations(wo_phrase_search *search, const wo_batch *batch,
                                       const wo_phrase_request *request, wo_buffer *best,
                                       wo_buffer *nbest, size_t *passed, wo_error *error);

/* Lists translations for tuning. Each entry of each sentence's n-best list adds a line to `texts`
 * and a row of floats to `scores`. `counts` gets the length of each sentence's list. */
wo_status wo_phrase_list_translations(wo_phrase_search *search, const wo_batch *batch,
                                      const wo_phrase_request *request, wo_buffer *texts,
                                      wo_buffer *scores, size_t *counts, wo_error *error);
