/* Making a model's rule table. */
#pragma once

#include "core/base/progress.h"
#include "flex/rules/example.h"

/* Extracts and scores the rules of the examples, and appends them to `payload` in the form that
 * wo_flex_load_rules reads. The table is the same for any number of threads. */
wo_status wo_flex_collect_rules(const wo_flex_example *examples, size_t count,
                                const wo_lexicon *lexicon, const wo_flex_mining_options *options,
                                const wo_progress *progress, wo_buffer *payload, wo_error *error);
