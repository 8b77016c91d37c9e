/* Training a flex model. */
#pragma once

#include "formats/corpus.h"
#include "lm/lm.h"
#include "rules/options.h"

/* Refuses a bitext that lacks trees on either side. */
wo_status wo_check_flex_bitext(const wo_corpus *source, const wo_corpus *target, wo_error *error);

/* The corpora are of one size, and `source` holds the links. The model gets a copy of `lm`. */
wo_status wo_train_flex(const wo_corpus *source, const wo_corpus *target, const wo_lm *lm,
                        const wo_mining_options *options, const wo_progress *progress,
                        wo_model **model, wo_error *error);
