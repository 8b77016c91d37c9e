/* Each word's neighbours in a corpus, with counts. */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"

enum { WO_BEFORE, WO_AFTER, WO_SIDES };

typedef struct wo_neighbour {
    uint32_t word, count;
} wo_neighbour;

typedef struct wo_bigrams {
    /* This counts the corpus's distinct words, and one more for the sentence boundary. */
    size_t words;
    uint32_t *frequency;
    /* A word's neighbours on a side run from starts[side][word] to starts[side][word + 1]. */
    size_t *starts[WO_SIDES];
    wo_neighbour *neighbours[WO_SIDES];
} wo_bigrams;

/* Counts the corpus's bigrams into `bigrams`, whose arrays come from `arena`. */
wo_status wo_count_bigrams(const wo_corpus *corpus, const wo_progress *progress, wo_arena *arena,
                           wo_bigrams *bigrams, wo_error *error);
