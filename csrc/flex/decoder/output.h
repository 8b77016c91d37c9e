/* Translating a batch into text. */
#pragma once

#include "core/formats/sentence_writer.h"
#include "flex/decoder/decoder.h"

typedef struct wo_flex_run {
    wo_layout layout;
    size_t nbest;
    /* NULL for one plain entry a sentence. Otherwise entries are as in Moses' n-best lists, and
     * this has each feature's name: "" where it goes on from the last, and NULL to leave it out. */
    const char *const *labels;
    bool pass_over_limit;
} wo_flex_run;

/* Adds the sentences that it passed through to `passed`. */
wo_status wo_flex_translate_batch(wo_flex_workspace *workspace, const wo_batch *batch,
                                  const wo_flex_run *run, wo_buffer *out, size_t *passed,
                                  wo_error *error);

/* For tuning: each translation as a line of `texts`, and as a row of floats in `features`. */
void wo_flex_put_candidates(const wo_flex_translation *translations, size_t count, wo_buffer *texts,
                            wo_buffer *features);
