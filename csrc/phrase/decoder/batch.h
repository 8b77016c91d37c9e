/* Translating a batch of sentences, into Moses' output formats or into arrays for tuning. */
#pragma once

#include "core/formats/batch.h"
#include "phrase/decoder/decoder.h"

/* A column of the system's scores that is to be reported. */
typedef struct wo_phrase_reported_column {
    size_t index;
    const char *label; /* what precedes it in an n-best list: " LM0= ", or " " */
} wo_phrase_reported_column;

typedef struct wo_phrase_request {
    size_t nbest; /* 0 for no list */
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

/* For each entry of each sentence's n-best list, a line in `texts` and a row of floats in `scores`.
 * `counts` gets the length of each list. */
wo_status wo_phrase_list_translations(wo_phrase_search *search, const wo_batch *batch,
                                      const wo_phrase_request *request, wo_buffer *texts,
                                      wo_buffer *scores, size_t *counts, wo_error *error);
