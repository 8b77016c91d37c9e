/* Training a flex model. */
#pragma once

#include "core/formats/corpus.h"
#include "flex/rules/options.h"
#include "lm/lm.h"

/* Refuses a bitext that lacks trees on either side. */
wo_status wo_flex_check_bitext(const wo_corpus *source, const wo_corpus *target, wo_error *error);

/* The model gets copies of `lm` and of the weights. */
typedef struct wo_flex_options {
    wo_flex_mining_options mining;
    const wo_lm *lm;
    const double *default_weights;
    size_t weight_count;
} wo_flex_options;

/* The corpora are of one size, and `source` holds the links. */
wo_status wo_flex_train(const wo_corpus *source, const wo_corpus *target,
                        const wo_flex_options *options, const wo_progress *progress,
                        wo_model **model, wo_error *error);

/* Those that a flex model was trained with. */
const double *wo_flex_default_weights(const wo_model *model, size_t *count);
