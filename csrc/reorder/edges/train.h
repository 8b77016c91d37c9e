#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"

/* Learns the reordering structures of the corpus's sentences that have links. */
wo_status wo_edges_train(const wo_corpus *corpus, size_t passes, uint64_t seed,
                         const wo_progress *progress, wo_model **model, wo_error *error);
