/* Making a model's rule table. */
#pragma once

#include "core/base/progress.h"
#include "flex/rules/example.h"

/* Mines the examples and writes what wo_flex_load_rules reads. Any number of threads gives the same
 * table. */
wo_status wo_flex_collect_rules(const wo_flex_example *examples, size_t count,
                                const wo_lexicon *lexicon, const wo_flex_mining_options *options,
                                const wo_progress *progress, wo_buffer *payload, wo_error *error);
