/* Training a flex model. */
#pragma once

#include "core/formats/corpus.h"
#include "flex/rules/options.h"
#include "lm/lm.h"

/* Refuses a source side that lacks trees. */
wo_status wo_flex_check_source(const wo_corpus *source, wo_error *error);

/* The trained model stores its own copies of `lm` and `default_weights`. */
typedef struct wo_flex_options {
    wo_flex_mining_options mining;
    const wo_lm *lm;
    const double *default_weights;
    size_t weight_count;
} wo_flex_options;

/* Trains a model on a bitext whose source is parsed. The two corpora must have the same number of
 * sentences, and `source` must hold the word links. */
wo_status wo_flex_train(const wo_corpus *source, const wo_corpus *target,
                        const wo_flex_options *options, const wo_progress *progress,
                        wo_model **model, wo_error *error);

/* Returns the default weights that a flex model stores, and sets `count` to their number. */
const double *wo_flex_default_weights(const wo_model *model, size_t *count);

/* Returns how many words of a line end a context of the language model that is as long as it could
 * be there. All do if the model was estimated from the line. */
size_t wo_flex_count_known_ngrams(const wo_lm *lm, wo_text line);
