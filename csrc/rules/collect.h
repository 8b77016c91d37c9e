/* Making a model's rule table. */
#pragma once

#include "base/progress.h"
#include "rules/example.h"

/* Mines the examples and writes what wo_load_rules reads. Any number of threads gives the same
 * table. */
wo_status wo_collect_rules(const wo_example *examples, size_t count, const wo_lexicon *lexicon,
                           const wo_mining_options *options, const wo_progress *progress,
                           wo_buffer *payload, wo_error *error);
