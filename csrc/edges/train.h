#pragma once

#include "base/progress.h"
#include "formats/corpus.h"

/* Learns the reordering structures of the corpus's sentences that have links. */
wo_status wo_train_edges(const wo_corpus *corpus, size_t passes, uint64_t seed,
                         const wo_progress *progress, wo_model **model, wo_error *error);
