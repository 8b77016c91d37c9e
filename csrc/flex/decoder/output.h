/* Translating a batch into text. */
#pragma once

#include "core/formats/sentence_writer.h"
#include "flex/decoder/decoder.h"

/* The options that say what wo_flex_translate_batch writes. */
typedef struct wo_flex_run {
    wo_layout layout;
    size_t nbest;
    /* If this is NULL, translations are written without their scores. Otherwise they are written as
     * in Moses' n-best lists, and this holds each feature's name. An empty name continues the
     * previous feature's values, and a NULL one leaves the feature out. */
    const char *const *labels;
    bool pass_over_limit;
} wo_flex_run;

/* Translates each sentence of `batch`, and appends the results to `out`. With `pass_over_limit`, a
 * sentence that is over a limit is copied out unchanged and counted in `passed`. */
wo_status wo_flex_translate_batch(wo_flex_workspace *workspace, const wo_batch *batch,
                                  const wo_flex_run *run, wo_buffer *out, size_t *passed,
                                  wo_error *error);

/* Appends each translation to `texts` as a line, and its feature values to `features` as a row of
 * floats. Tuning reads these. */
void wo_flex_put_candidates(const wo_flex_translation *translations, size_t count, wo_buffer *texts,
                            wo_buffer *features);
